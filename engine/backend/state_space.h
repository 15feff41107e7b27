// A linear part as a matrix that advances its states several samples at a step. A recursion's cost
// is its latency, and this pays it once a step. The states are the kernel's own cells, so a part
// can change between the two forms at any block, and a reload sees no difference.
//
// The matrix has a column for the constant 1, for each frame of each signal input, and for each
// state. Its rows are the next states, padded to whole vectors, then each output's frames. It is
// stored in panels of rows, each without the columns in which it is zero: a long chain's matrix is
// a band, and so costs in proportion to its length.
#pragma once

#include "engine/backend/binding.h"
#include "engine/solve/kernel.h"

typedef struct {
  uint32_t inputs, outputs, states;
  uint32_t width, panel;   // doubles in a vector, and vectors in a panel
  uint32_t rows, columns;  // padded: the rows to panels, and the states' columns to pairs
  bool small;   // it has one input, one output and one panel, from which nothing is left out
  bool decays;  // it is known to be stable
  int *layout;
  Binding binding;  // for the routine that applies the matrix; it has no control inputs
  Binding probe;
} StateSpace;

// For a kernel of one lane, bound as in `binding`. NULL if the matrix would take too long to find.
StateSpace *state_space_create(Arena *arena, const Kernel *kernel, const Binding *binding,
                               uint32_t vector_width);
size_t state_space_work(const Kernel *kernel);  // the doubles that it needs in Binding.work

// Works out the matrix at the controls' present values. False if it would lose accuracy or speed.
bool state_space_update(StateSpace *system, const Kernel *kernel);

// `routine` takes whole steps, and the interpreter any frames that are left over.
void state_space_run(StateSpace *system, const Kernel *kernel, Routine *routine,
                     const Binding *binding, const Moment *moment);
