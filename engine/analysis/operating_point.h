// The values about which a patch is linearised: where it rests, as solve/steady.h describes.
#pragma once

#include "engine/equations/equations.h"

typedef struct {
  const Equations *equations;
  double *values;  // by equation
  bool *driven;    // by equation: it depends on the first input
  bool *restless;  // by equation: its loop has no rest, and stays at its first sample
} OperatingPoint;

// `controls` holds a value for each control.
OperatingPoint operating_point(Arena *arena, const Equations *equations, const Graph *graph,
                               const double *controls);

// The derivative of an arithmetic equation by one operand, which is first moved by `nudge`.
double operating_slope(const OperatingPoint *point, Value value, uint32_t operand, double nudge);
