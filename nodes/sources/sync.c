// Near a cut, the filter of edges.h reaches across it. A wave that runs free has counted its own
// continuation there, so that tail is taken away, and the tail of what is really there is added.
#include "nodes/sources/sync.h"

// The filter's weight beyond a distance of u reaches.
static Term beyond(Term u) { return mul(0.5, sub(1, edge(u))); }

// The part of a filtered wave that lies beyond a cut. The cut is u reaches away and falls at
// `phase`, which runs in the direction `way` from there.
typedef Term Tail(Term reach, Term u, Term way, Term phase);

// The level at the cut, and the first drop after it. The slope is left out: all tails share it.
static Term ramp_tail(Term reach, Term u, Term way, Term phase) {
  const Term p = apply(OP_FRACT, mul(way, phase)), drop = add(u, divide(sub(1, p), reach));
  const Term level = mul(sub(mul(2, p), 1), beyond(u));
  return mul(way, sub(level, mul(2, beyond(drop))));
}

// Of (2p − 1)²: its level and slope at the cut, and the first corner after it.
static Term parabola_tail(Term reach, Term u, Term way, Term phase) {
  const Term p = apply(OP_FRACT, mul(way, phase)), crest = add(u, divide(sub(1, p), reach));
  const Term x = sub(mul(2, p), 1), level = mul(square(x), beyond(u));
  const Term slope = mul(x, corner(u));
  return add(level, mul(mul(2, reach), sub(slope, mul(2, corner(crest)))));
}

static Term swap_tails(const Cycle *cycle, Term phase, Tail *tail) {
  Term sum = literal(0);
  for (uint32_t i = 0; i < cycle->cut_count; i++) {
    const Cut *cut = &cycle->cuts[i];
    const Term reach = reach_of(cycle);
    const Term cycles = mul(cut->distance, maximum(cycle->step, divide(reach, REACH)));
    const Term u = minimum(divide(cycles, reach), 1), own = add(phase, mul(cut->way, cycles));
    const Term real = tail(reach, u, cut->way, add(own, cut->jump));
    sum = add(sum, sub(real, tail(reach, u, cut->way, own)));
  }
  return sum;
}

Term sync_ramp(const Cycle *cycle, Term phase) { return swap_tails(cycle, phase, ramp_tail); }

// A triangle is the difference of two parabolas, half a cycle apart.
Term sync_triangle(const Cycle *cycle, Term phase) {
  const Term crests = swap_tails(cycle, phase, parabola_tail);
  return sub(crests, swap_tails(cycle, add(phase, 0.5), parabola_tail));
}

// A sine's tail is no polynomial, so an edge fades it into the sine across the cut. That moves the
// edge's spectrum up by the pitch, and the edge is made slower by as much.
Term sync_sine(const Cycle *cycle, Term phase) {
  Term sum = literal(0);
  for (uint32_t i = 0; i < cycle->cut_count; i++) {
    const Cut *cut = &cycle->cuts[i];
    const Term room = sub(STOPBAND, minimum(cycle->step, 0.5));
    const Term weight = beyond(mul(cut->distance, mul(room, 1 / (STOPBAND * REACH))));
    const Term across = sine_at(add(phase, cut->jump));
    sum = add(sum, mul(weight, sub(across, sine_at(phase))));
  }
  return sum;
}
