// A kernel's code on its way to C.
#pragma once

#include "engine/export/exporter.h"

// After these, stages alternate: a Newton group's iteration, then the work that follows it.
enum { STAGE_CONSTANT, STAGE_UPDATE, STAGE_RUN };

typedef enum { BINDS_AS_SUM, BINDS_AS_PRODUCT, BINDS_AS_SIGN, BINDS_AS_NAME } Precedence;

typedef struct {
  const char *text;
  Precedence precedence;
  uint32_t stage, reads;
  bool outlives_stage;
  const char *role;  // in Newton's method, which needs it by name
} Expression;

typedef struct {
  Exporter *exporter;
  const Part *part;
  const Kernel *kernel;
  Expression *values;
  uint32_t first_cell, names;
  Location noted;  // in the last comment
  int indent;
  FILE *out;
} Writer;

#define FORMAT(...) export_format(writer->exporter, __VA_ARGS__)

static inline const Equation *code_at(const Writer *writer, Value v) {
  return equation(&writer->kernel->code, v);
}

static inline const char *text_at(const Writer *writer, Value v) { return writer->values[v].text; }

// The patch's value for an item of one of the shape's lists.
static inline Value origin_of(const Writer *writer, const Indices *list, uint32_t index) {
  return writer->part->origin[list->items[index]];
}

static inline const Node *node_at(const Writer *writer, Value member) {
  const Exporter *exporter = writer->exporter;
  const Part *part = writer->part;
  const Value value = part->origin[member < part->shape->member_count ? member : 0];
  return &exporter->graph->nodes.items[equation(exporter->equations, value)->node];
}

PRINTF_LIKE(2) void writer_say(const Writer *writer, const char *format, ...);  // one line

const char *writer_name(Writer *writer, Value v);  // a new one

// Defines the values of one stage, from `begin` up to `end`.
void writer_stage(Writer *writer, uint32_t stage, Value begin, Value end);
