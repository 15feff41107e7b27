// The beat is the sum of the tempo over the frames. The tempo is split into whole 256ths, whose sum
// is exact for a month, and a rest that is too small for its rounding to matter. So it does not
// drift.
#include "nodes/common.h"

static Term sum_before(Expansion *node, Term step, Term start) {
  const Term kept = state(node, 0), sum = add(kept, start);
  define(kept, add(sum, step));
  return sum;
}

static void emit_clock(Expansion *node) {
  const double minute = 60 * node->rate;
  const Term bpm = signal_of(node, "bpm"), speed = divide(bpm, minute), is_new = state(node, 1);
  define(is_new, literal(0));
  const Term start = choose(is_new, mul(beat_so_far(node, speed), minute), 0);
  const Term coarse = mul(apply(OP_FLOOR, mul(bpm, 256)), 1.0 / 256);
  const Term coarse_sum = sum_before(node, coarse, start);
  const Term fine_sum = sum_before(node, sub(bpm, coarse), literal(0));
  const Term beat = divide(add(coarse_sum, fine_sum), minute);
  declare_clock(node, beat, speed);
  output(node, NULL, beat);
}

const NodeType clock_node = {
    .name = "clock",
    .category = "Musical time",
    .summary = "Beats since the start.",
    .help =
        "It does not drift, runs even while no output needs it, and keeps its place through any "
        "edit. A new tempo goes on from the beat that the old one had reached. A clock that an "
        "edit adds starts in step with the patch's first, in the ratio of their tempos.",
    .example = "local beat = clock(100)\nreturn 0.3 * sine(440) * (1 - beat % 1) ^ 8",
    PARAMETERS({.name = "bpm", .unit = "beats a minute", .help = "the tempo; 0 stops the clock"}),
    .emit = emit_clock,
};
