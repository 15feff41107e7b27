// The argument principle, as in Nyquist's criterion. The loops' determinant is a polynomial in 1/z
// whose roots are the poles. As z goes half way round the unit circle, the determinant's phase
// loses half a turn for each pole outside.
//
// Its logarithm changes at about the reciprocal of the distance to the nearest root, so steps that
// keep that change small slow down before each root and cannot pass one unseen.
#include "engine/analysis/winding.h"

#include "engine/analysis/transfer.h"

enum { MOST_WORK = 60000000 };  // steps times links

#define MARGIN 1e-10  // the path runs this far outside the circle, clear of poles on it
#define LARGEST_CHANGE 0.6

// No less than the polynomial's degree.
static double loop_order(Arena *arena, const System *system) {
  uint32_t *depth = NEW(arena, uint32_t, system->count);
  double order = 0;
  for (uint32_t v = 0; v < system->count; v++) {
    const Span needs = digraph_edges(&system->edges, v);
    for (uint32_t k = 0; k < needs.count; k++) {
      const uint32_t from = needs.items[k], delay = system_links(system, v)[k].delay;
      if (system->loops.of[from] != system->loops.of[v] || delay <= depth[from]) continue;
      order += delay - depth[from];
      depth[from] = delay;
    }
  }
  return order;
}

Winding system_winding(Arena *arena, const System *system) {
  Transfer *transfer = transfer_create(arena, system, 2 * PI);
  const uint32_t most_steps = (uint32_t)(MOST_WORK / (transfer_cost(transfer) + 1));
  const double longest_step = 0.75 / (loop_order(arena, system) + 1);
  if (PI / longest_step > most_steps) return (Winding){0};

  double angle = 0, step = MARGIN / 4, phase = 0, sharpest = 0;
  double complex last = transfer_log_determinant(transfer, 0, MARGIN);
  for (uint32_t steps = 0; steps < most_steps && isfinite(creal(last)); steps++) {
    step = fmin(fmin(step, longest_step), PI - angle);
    const double complex next = transfer_log_determinant(transfer, angle + step, MARGIN);
    const double turn = remainder(cimag(next - last), 2 * PI);
    const double change = hypot(creal(next - last), turn);
    if (!(change <= LARGEST_CHANGE)) {
      step /= 3;
      continue;
    }
    angle += step;
    phase += turn;
    last = next;
    if (step > MARGIN / 100) sharpest = fmax(sharpest, change / step);
    if (angle >= PI)
      return (Winding){true, (uint32_t)fabs(round(phase / PI)), sharpest > 0.3 / MARGIN};
    step *= 0.7 / fmax(change / LARGEST_CHANGE, 0.35);
  }
  return (Winding){0};
}
