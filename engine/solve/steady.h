// Where a patch comes to rest. Inputs are silent and controls stand still. Filters, delays, loops
// and circuits settle where those put them. What keeps time, and so never settles (oscillators,
// envelopes, sequencers), stays at its first sample.
#pragma once

#include "engine/equations/equations.h"

typedef struct {
  double *values;  // by equation
  bool *restless;  // by equation: its loop has no rest, and stays at its first sample
} Steady;

// `controls` holds a value for each control. Only the `roots` and what they need are worked out,
// or with no roots everything.
Steady steady_state(Arena *arena, const Equations *equations, const Graph *graph,
                    const double *controls, Span roots);
