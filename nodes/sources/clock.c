// The beat is a product of the time and the tempo, not a sum of steps, so it does not drift. An
// offset takes up each change of tempo. Both are in frames × bpm, where a whole tempo is exact.
#include "nodes/common.h"

static void emit_clock(Expansion *node) {
  const Term bpm = signal_of(node, "bpm"), frames = state(node, 0);
  define(frames, add(frames, 1));
  const Term running = previous(node, literal(1)), last_bpm = previous(node, bpm);
  const Term last_offset = state(node, 0);
  const Term offset = add(last_offset, mul(running, mul(sub(last_bpm, bpm), frames)));
  define(last_offset, offset);
  output(node, NULL, divide(add(mul(frames, bpm), offset), 60 * node->rate));
}

const NodeType clock_node = {
    .name = "clock",
    .category = "Musical time",
    .summary = "Beats since the start.",
    .help =
        "It does not drift, runs even while no output needs it, and keeps its place through any "
        "edit. A new tempo goes on from the beat that the old one had reached.",
    .example = "local beat = clock(100)\nreturn 0.3 * sine(440) * (1 - beat % 1) ^ 8",
    PARAMETERS({.name = "bpm", .unit = "beats a minute", .help = "the tempo; 0 stops the clock"}),
    .emit = emit_clock,
};
