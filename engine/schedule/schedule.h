// The order of work. Equations are cut into parts, each of which runs over a whole block before
// the next begins. Parts that differ only in their numbers have one shape and share its kernel;
// independent loops of one shape run together, as the lanes of one task.
#pragma once

#include "engine/equations/equations.h"

typedef enum {
  PART_MAP,         // has no memory of its own, so it runs on a vector of samples at a time
  PART_LOOP,        // needs its own results, so it runs sample by sample
  PART_LINEAR,      // a loop that is linear, and time-invariant while its controls rest
  PART_WRITE,       // fills a delay line
  PART_INTERLEAVE,  // doubles the rate
  PART_DECIMATE,    // halves it
} PartKind;

typedef struct Kernel Kernel;

// How a shape is solved. Each is slower than the one before, and is tried if that one fails.
typedef enum {
  CAUTION_NONE,     // constant pivots are taken to be well above zero
  CAUTION_PIVOT,    // rows are exchanged wherever signs do not prove it needless
  CAUTION_ITERATE,  // and a nonlinear group leaves no inner loop to elimination
} Caution;

typedef struct Shape {
  PartKind kind;
  // The members come first. The rest stand for what they read: inputs, numbers and memories.
  Equations body;
  uint32_t member_count;
  Indices inputs, numbers, memories, states, outputs;  // values of `body`, by their `index`
  Caution caution;
  struct Shape *more_cautious;
  Kernel *kernels[2];  // for one lane and for several; solved when first needed
} Shape;

typedef struct {
  Shape *shape;
  const Value *origin;  // for each value of the shape's body, the patch's own
  uint8_t clock;
  uint32_t task, lane;
} Part;

typedef struct {
  Span parts;
  uint32_t lanes;  // 1, or the width of a vector, which `parts` need not fill
} Task;

typedef struct {
  const Equations *equations;
  LIST(Part) parts;   // each after those that it needs
  Digraph needs;      // between parts
  uint32_t *part_of;  // by value; NONE for constants, tables, inputs and controls
  LIST(Task) tasks;   // in running order
  // By value. Buffers of samples are reused; those of constants, controls and inputs are not.
  uint32_t *buffer_of;
  uint32_t buffer_count;
} Schedule;

// Sets of equations, each after those that it needs.
typedef struct {
  uint32_t count;
  uint32_t *of;  // by value, or NONE
  Digraph members, needs;
  PartKind *kinds;
} Clusters;

// The passes, in order. Partitioning fails, with an error, on a loop that spans two rates.
bool schedule_partition(Clusters *clusters, Arena *scratch, const Equations *equations,
                        const Graph *graph, Report *report);
void schedule_shapes(Schedule *schedule, Arena *arena, Arena *scratch, const Clusters *clusters);
void schedule_order(Schedule *schedule, Arena *arena, Arena *scratch, uint32_t lanes);
void schedule_buffers(Schedule *schedule, Arena *arena, Arena *scratch);

// Whether a tap may read what was written within the same block.
bool line_is_short(const Equations *equations, Value line);

static inline bool shape_has_kernel(const Shape *shape) { return shape->kind <= PART_LINEAR; }

static inline const Part *task_part(const Schedule *schedule, const Task *task, uint32_t lane) {
  return &schedule->parts.items[task->parts.items[lane < task->parts.count ? lane : 0]];
}

// The line of the patch behind a value of the part's body.
Location part_location(const Schedule *schedule, const Graph *graph, const Part *part, Value local);
