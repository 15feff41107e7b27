// The lowered program: routines, the calls that run them, and the memory that they start with. It
// is the same on every processor, and all that the interpreter, native code and `export` know.
#pragma once

#include "engine/limits.h"
#include "engine/lower/recipe.h"

typedef struct {
  const Schedule *schedule;
  LIST(const Routine *) routines;
  Call *calls;             // by task
  const Recipe **recipes;  // likewise
  bool *glides;            // likewise: a control that it follows can be on its way to a value
  LIST(int) places;
  KnobPlan *knob_plans;  // by control
  // Machine.memory: the cells, then the data, then the buffers.
  double *memory;
  uint32_t cell_count, first_buffer, memory_size;
  uint32_t stride;  // from one buffer to the next
  uint32_t tiles, scratch, seam_count;
  int *inputs;                     // by channel: its buffer, or -1
  int elapsed[FASTEST_CLOCK + 1];  // by clock, likewise
  uint8_t fastest_clock;
} Lowered;

// Machine.memories has two entries for each line, and then two for each table. Reads go through the
// first and writes through the second, so that either can be turned aside.
static inline uint32_t line_memory(uint32_t line) { return 2 * line; }

static inline uint32_t table_memory(const Equations *equations, uint32_t table) {
  return 2 * (equations->lines.count + table);
}

// The samples in a line's ring, not counting its padding: a power of two.
uint32_t ring_size(uint32_t longest, uint8_t clock);

// False after reporting a routine that the verifier refused.
bool lower(Lowered *lowered, const Schedule *schedule, const Graph *graph, Arena *arena,
           Report *report);

static inline int lowered_buffer(const Lowered *lowered, Value value) {
  return (int)(lowered->first_buffer + lowered->schedule->buffer_of[value] * lowered->stride);
}

// The cells of a part are `lanes` apart; spare lanes repeat the first.
const Kernel *lowered_kernel(const Lowered *lowered, const Part *part);  // NULL if it has none
double *lowered_cell(const Lowered *lowered, const Part *part, uint32_t cell);
void lowered_set_cell(const Lowered *lowered, const Part *part, uint32_t cell, double value);
void lowered_reset_cells(const Lowered *lowered, const Part *part);

// Every call, and then every routine, for people.
void lowered_dump(const Lowered *lowered, const Graph *graph, FILE *stream);
