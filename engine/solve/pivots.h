// Chooses, by a circuit's numbers, which residual determines which unknown and in what order.
// Kernels then eliminate in that order and exchange no rows: static pivoting.
#pragma once

#include "engine/equations/equations.h"

typedef struct {
  Value wire;
  Value equation;  // the wire whose residual it is solved from
  double scale;    // makes the pivot 1 at the operating point, or -1 where that is unstable
} Pivot;

typedef struct {
  LIST(Pivot) order;
  Indices culprits;  // if the circuit is singular: the wires that it leaves open, or contradicts
} Pivots;

// For the wires among the members of a zero-delay group, which come in ascending order. `place` is
// by equation; it holds NONE throughout, before and after.
Pivots pivots_choose(Arena *arena, const Equations *equations, const double *values, Span members,
                     uint32_t *place);
