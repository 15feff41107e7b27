// White noise is a scrambled counter, so that it has no recursion to wait for. Every node counts
// along one line, and its seed says where it starts.
#include "nodes/common.h"

// Sums of this step are exact between -1 and 1, which is room for 2^54 samples.
#define STEP 0x1p-53

// Nodes without a seed start below zero, 2^34 samples apart; seeds are scattered above it.
static double start_of(Expansion *node) {
  if (!is_given(node, "seed")) return -(node->ordinal + 1.0) * 0x1p34 * STEP;
  const double seed = number_of(node, "seed");
  return (double)(hash_number(0, seed == 0 ? 0 : seed) >> 12) * STEP;
}

static void emit_noise(Expansion *node) {
  const Term counter = state(node, start_of(node));
  define(counter, add(counter, STEP));
  output(node, NULL, apply(OP_SCRAMBLE, counter));
}

const NodeType noise_node = {
    .name = "noise",
    .category = "Sources and control",
    .summary = "White noise, uniform in ±1.",
    .help = "It is the same from run to run, and independent from node to node.",
    .example = "return 0.1 * noise(), 0.1 * noise()",
    PARAMETERS({.name = "seed",
                .takes = TAKES_NUMBER,
                .presence = SWITCH,
                .reshapes = true,
                .help = "nodes with one seed give the same samples, in any patch"}),
    .emit = emit_noise,
};
