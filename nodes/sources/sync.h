// What hard sync adds to a wave that runs free. Each is 0 for a cycle with no cuts.
#pragma once

#include "nodes/sources/cycle.h"
#include "nodes/sources/edges.h"

// An edge's reach in cycles. It is at most 1, so that only the nearest on each side counts.
static inline Term reach_of(const Cycle *cycle) { return clamp(mul(cycle->step, REACH), 1e-9, 1); }

static inline Term sine_at(Term phase) {
  return apply(OP_SIN, mul(apply(OP_FRACT, phase), 2 * PI));
}

// For sin 2πp, where p is the fraction of `phase`.
Term sync_sine(const Cycle *cycle, Term phase);

// For 2p − 1, filtered.
Term sync_ramp(const Cycle *cycle, Term phase);

// For the triangle that is 1 where p is 0, filtered.
Term sync_triangle(const Cycle *cycle, Term phase);
