// What the writers of the header, the source and the parts share.
//
// Exported code runs a frame at a time, with a function for each part of the schedule and the
// patch's numbers written in. Work that depends only on params is done only while one moves.
#pragma once

#include "engine/export/export.h"
#include "engine/solve/kernel.h"

// A place in the state's array of signals: one sample, or with oversampling those of a frame.
typedef struct {
  const char *name;
  uint32_t offset;
} Slot;

typedef struct {
  uint32_t cell;
  double value;
} Preset;

typedef struct {
  Arena *arena;
  const Graph *graph;
  const Schedule *schedule;
  const Equations *equations;
  const ExportOptions *options;
  const char *prefix, *macro_prefix;
  const char **params;  // by control: its identifier, or NULL for one that is hidden
  uint32_t *line_sizes;
  // Gathered while the parts are written:
  const char **signals;  // by value: the C that names it
  bool *table_is_read;
  LIST(Slot) slots;
  LIST(Preset) presets;
  LIST(const char *) updates, runs;  // the functions' names, in order
  uint32_t signal_count, cell_count, work_count;
} Exporter;

// Text. All of it lives in the exporter's arena.
PRINTF_LIKE(2) char *export_format(Exporter *exporter, const char *format, ...);
const char *export_number(Exporter *exporter, double number);  // reads back exactly
const char *export_upper(Exporter *exporter, const char *identifier);

// A name from the user in letters, digits and single underscores; it may be empty.
const char *export_identifier(Exporter *exporter, const char *name);

// A name from the user, in characters that can neither end a comment nor look like a call.
const char *export_comment(Exporter *exporter, const char *name);
const char *export_file_name(Exporter *exporter, const char *path);

// Writes a template in which $ stands for the prefix and @ for that of macros.
void export_expand(const Exporter *exporter, const char *text, FILE *out);

// A new slot of that many samples, named after a node; returns the name.
const char *export_slot(Exporter *exporter, const Node *node, uint32_t samples);

// The C for a value of the patch. With oversampling, `sample` picks one within the frame.
const char *export_signal(Exporter *exporter, Value value, const char *sample);

// The arguments by which a helper finds the present sample of a delay line.
const char *export_line(Exporter *exporter, Value line);
const char *export_write(Exporter *exporter, Value line, const char *sample);  // a statement

// What an operation is called in exported code, and its definition if libm has none.
const char *export_function(Exporter *exporter, Op op);
void export_helpers(Exporter *exporter, const char *code, FILE *out);  // those that `code` calls

void export_kernel(Exporter *exporter, const Part *part, FILE *out);
bool export_source(Exporter *exporter, FILE *out);  // false if there is no memory
void export_header(Exporter *exporter, FILE *out);  // after the source, which sizes the state
