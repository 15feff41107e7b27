// The parts that virtual analog filters are built from.
#pragma once

#include "nodes/common.h"

#define ANALOG_FILTERS "Virtual analog filters"

#define QUALITY(...) \
  { .name = "q", .low = 0.01, .high = 10000, __VA_ARGS__ }

#define SHAPE_OPTION                                                  \
  {                                                                   \
    .name = "shape", CHOICES("tanh", "softsign"), .presence = OPTION, \
    .help = "the saturator f of the nonlinear models"                 \
  }

// f(x), by the node's SHAPE_OPTION.
Term saturate(const Expansion *node, Term x);

// g = tan(π·cutoff/rate).
Term prewarped_gain(const Expansion *node, Term cutoff);

// R = 1/(2q).
Term damping_of_quality(Term q);

// The trapezoidal integrator: y = g·x + s, then s ← y + g·x.
Term integrate(Expansion *node, Term x, Term g);

// lp = ∫(x − lp).
Term one_pole(Expansion *node, Term x, Term g);

// ap = lp − hp, of `one_pole`.
Term one_pole_allpass(Expansion *node, Term x, Term g);

// s², s and 1 over s² + 2R·s + 1.
typedef struct {
  Term hp, bp, lp;
} Modes;

// The state-variable filter: hp = x − 2R·bp − lp, bp = ∫hp, lp = ∫bp.
Modes two_pole(Expansion *node, Term x, Term g, Term R);
