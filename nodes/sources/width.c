// The edge is drawn ahead of time, from the speed at which the phase nears the width. That speed is
// unsure where the width bends, so the edge is drawn for a higher one there, up to the highest that
// the modulation reaches. Too soft an edge loses some treble; too sharp a one aliases.
#include "nodes/sources/width.h"

#define MEMORY 256       // samples over which the modulation is measured
#define FORESIGHT 4      // samples of bending that the speed allows for
#define HEADROOM 1.15    // over the peak speed of a sine, for other shapes
#define SLOW_SWEEP 1e-3  // cycles a sample; a width that is slower counts as still

// The square of the amplitude, if x is a sine.
static Term peak_squared(Expansion *node, Term x) {
  const Term mean = state(node, 0);
  define(mean, add(mul(1 - 1.0 / MEMORY, mean), mul(2.0 / MEMORY, square(x))));
  return mean;
}

// The width's change in a sample. A lone jump is no motion; no sine passes this bound.
static Term motion_of(Expansion *node, Term width) {
  const Term change = sub(width, previous(node, width));
  const Term last = previous(node, absolute(change)), earlier = previous(node, last);
  const Term bound = mul(2, add(last, earlier));
  return clamp(change, negate(bound), bound);
}

Term step_past_width(Expansion *node, Term step, Term width) {
  const Term still = absolute(step);
  if (term_pace(width) != PACE_SAMPLE) return still;
  const Term motion = motion_of(node, width), bend = sub(motion, previous(node, motion));
  const Term peak = apply(OP_SQRT, peak_squared(node, motion));
  const Term doubt = mul(FORESIGHT * FORESIGHT, peak_squared(node, bend));
  const Term likely = apply(OP_SQRT, add(square(sub(step, motion)), doubt));
  const Term speed = minimum(likely, add(still, mul(HEADROOM, peak)));
  const Term fast = clamp(sub(mul(peak, 1 / SLOW_SWEEP), 1), 0, 1);
  return add(still, mul(fast, sub(speed, still)));
}
