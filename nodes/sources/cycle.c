#include "nodes/sources/cycle.h"

#define SLOWEST_STEP 1e-15  // stands in for 0 under a division

Term shifted(Expansion *node, Term phase) {
  return is_given(node, "phase") ? add(phase, divide(signal_of(node, "phase"), 2 * PI)) : phase;
}

Cycle free_cycle(Expansion *node) {
  const Term step = divide(signal_of(node, "freq"), node->rate), kept = state(node, 0);
  const Term phase = choose(restarts(node), 0, kept);
  define(kept, apply(OP_FRACT, add(phase, apply(OP_FRACT, step))));
  return (Cycle){.step = absolute(step), .phase = shifted(node, phase), .level = literal(1)};
}

// A second phase, the master, keeps the time of the cuts.
static Cycle synced_cycle(Expansion *node) {
  const Term step = divide(signal_of(node, "freq"), node->rate), kept = state(node, 0);
  const Term restart = restarts(node), kept_master = state(node, 0), kept_lost = state(node, 0);
  const Term phase = choose(restart, 0, kept), master = choose(restart, 0, kept_master);
  const Term lost = choose(restart, 0, kept_lost);  // the phase at which the last cut fell

  const Term master_step = absolute(divide(signal_of(node, "sync"), node->rate));
  const Term period = divide(1, maximum(master_step, SLOWEST_STEP));
  const Term since = mul(master, period), until = sub(period, since);
  const Term reached = add(phase, mul(step, until));

  const Term ahead = add(master, master_step), cut = apply(OP_FLOOR, ahead);
  define(kept_master, sub(ahead, cut));
  define(kept_lost, choose(cut, reached, lost));
  define(kept, apply(OP_FRACT, choose(cut, mul(step, sub(1, until)), add(phase, step))));

  const Term way = choose(step, 1, -1);
  return (Cycle){.step = absolute(step),
                 .phase = shifted(node, phase),
                 .cut_count = 2,
                 .cuts = {{since, negate(way), lost}, {until, way, negate(reached)}},
                 .level = fade_out(master_step, 0.2, 0.25)};
}

Cycle cycle_of(Expansion *node) {
  return is_given(node, "sync") ? synced_cycle(node) : free_cycle(node);
}
