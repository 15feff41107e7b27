// The parts that virtual analog filters are built from.
#pragma once

#include "nodes/common.h"

// g = tan(π·cutoff/rate).
Term prewarped_gain(const Expansion *node, Term cutoff);

// The trapezoidal integrator: y = g·x + s, then s ← y + g·x.
Term integrate(Expansion *node, Term x, Term g);

// lp = ∫(x − lp).
Term one_pole(Expansion *node, Term x, Term g);
