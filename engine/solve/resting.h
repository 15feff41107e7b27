// The equations as they read at rest, where each memory holds what it is given.
#pragma once

#include "engine/equations/equations.h"

typedef struct {
  const Equations *equations;
  const double *controls;
  double *values;      // by equation
  const Rest **rests;  // by equation, or NULL
  bool *keeps_time;    // by node
  bool first_sample;   // memories are still as they start
} Resting;

Resting resting_create(Arena *arena, const Equations *equations, const Graph *graph,
                       const double *controls);

// What an equation depends on at rest.
Span resting_operands(const Resting *resting, Value value);

// Whether it is a wire or a memory whose value has to be solved for, if it lies in a cycle.
bool resting_is_free(const Resting *resting, Value value);

// What the equation gives if its operands have always had their present values, and its slope by
// one of `resting_operands`.
double resting_value(const Resting *resting, Value value);
double resting_slope(const Resting *resting, Value value, uint32_t operand);

// The derivative of an arithmetic equation by one operand, which is first moved by `nudge`.
double slope_at(const Equations *equations, const double *values, Value value, uint32_t operand,
                double nudge);
