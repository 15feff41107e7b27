// A linear part as matrices that advance its states several samples at a step. A recursion's cost
// is its latency, and this pays it once a step. The states are the kernel's own cells, so a part
// can change between the two forms at any block, and a reload sees no difference.
#pragma once

#include "engine/backend/binding.h"
#include "engine/solve/kernel.h"

enum { STEP_FRAMES = 8 };

// Both matrices are stored by columns: a constant 1, then the signal inputs, then the states.
// Their rows are the outputs, then the next states.
typedef struct {
  uint32_t inputs, outputs, states;
  uint32_t rows;    // of `block`, which pads the states to whole vectors
  double *single;   // for one frame
  double *block;    // for STEP_FRAMES; each input and output has that many columns or rows
  Binding binding;  // for the routine that applies `block`; it has no control inputs
  Binding probe;
} StateSpace;

// For a kernel of one lane, bound as in `binding`.
StateSpace *state_space_create(Arena *arena, const Kernel *kernel, const Binding *binding,
                               uint32_t vector_width);
size_t state_space_work(const Kernel *kernel);  // the doubles that the others need in Binding.work

// Works out the matrices at the controls' present values. False if they would lose accuracy.
bool state_space_update(StateSpace *system, const Kernel *kernel, double *work);

// `routine` takes whole steps, and any frames left over are done singly.
void state_space_run(StateSpace *system, Routine *routine, const Moment *moment);
