// How a shape's kernel advances through time. Only the last method waits for each sample in turn.
#pragma once

#include "engine/solve/kernel.h"

typedef enum {
  METHOD_MAP,     // it has no state, so a vector of frames goes through at once
  METHOD_SHIFT,   // its one state is a signal, a frame later
  METHOD_SCAN,    // its one state follows s ← gain·s + drive, perhaps wrapped into [0, 1)
  METHOD_MATRIX,  // it is linear: a matrix steps it, while its controls rest
  METHOD_FRAMES,  // frame by frame, alone or in lanes
} MethodKind;

struct Method {
  MethodKind kind;
  uint32_t weight;  // the operations in a step, roughly
  // For a scan: the kernel's code, followed by these.
  Equations code;
  Value gain, drive;
  Op join;     // OP_ADD; or OP_MAX, for a peak that decays
  Value wrap;  // the operation that gives the next state, if it wraps; else NONE
};

const Method *method_of(Arena *arena, Shape *shape);

// The operations that an equation expands to, roughly.
uint32_t op_weight(Op op);
