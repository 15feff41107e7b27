// The order of work. Equations are cut into parts, and those that differ only in their numbers have
// one shape and share its kernel. Parts are then gathered into tasks, each of which runs over a
// whole block before the next begins.
#pragma once

#include "engine/equations/equations.h"

typedef enum {
  PART_MAP,     // has no state
  PART_LOOP,    // needs its own results
  PART_LINEAR,  // has state, and is linear, and time-invariant while its controls rest
  PART_MOVE,    // one equation that only moves samples: into memory, or to another rate
} PartKind;

typedef struct Kernel Kernel;
typedef struct Method Method;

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
  Method *method;      // chosen when first needed
} Shape;

typedef struct {
  Shape *shape;
  const Value *origin;  // for each value of the shape's body, the patch's own
  uint8_t clock;
  uint32_t task, slot;  // its place among the task's parts
} Part;

// Parts that run in one loop: one after another, or side by side in the lanes of a vector.
typedef struct {
  Span parts;
  uint32_t lanes;  // 1, or WIDTH, which `parts` need not fill
  bool circles;    // it reads what it has written to memory within the block
} Task;

typedef struct {
  const Equations *equations;
  LIST(Part) parts;   // each after those whose values it needs
  Digraph needs;      // between parts, but for those that meet only in memory
  uint32_t *part_of;  // by value; NONE for constants, tables, inputs and controls
  LIST(Task) tasks;   // in running order
  // By value; NONE for one that stays within its task. Only buffers of samples are reused.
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

// The passes, in order. Gathering fails, with an error, on a loop that spans two rates.
Clusters schedule_partition(Arena *scratch, const Equations *equations);
void schedule_shapes(Schedule *schedule, Arena *arena, Arena *scratch, const Clusters *clusters);
bool schedule_tasks(Schedule *schedule, Arena *arena, Arena *scratch, bool lanes,
                    const Graph *graph, Report *report);
void schedule_buffers(Schedule *schedule, Arena *arena, Arena *scratch);

// The least age, in samples, at which an equation reads its line.
double least_age(const Equations *equations, const Equation *reader);

static inline bool shape_has_kernel(const Shape *shape) { return shape->kind <= PART_LINEAR; }

static inline const Part *task_part(const Schedule *schedule, const Task *task, uint32_t slot) {
  // Spare lanes repeat the first.
  return &schedule->parts.items[task->parts.items[slot < task->parts.count ? slot : 0]];
}

// The line of the patch behind a value of the part's body.
Location part_location(const Schedule *schedule, const Graph *graph, const Part *part, Value local);
