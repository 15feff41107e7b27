// The functions that device models need.
#include "nodes/common.h"

// The solver lets an exponential rise freely to 1, and holds it back from there. Scaled so, that
// is at about the current at which a junction comes to dominate an audio circuit.
#define KNEE_CURRENT 1e-3

static void emit_junction(Expansion *node) {
  const Term saturation = signal_of(node, "is"), per_volt = divide(1, signal_of(node, "vt"));
  const Term offset = apply(OP_LOG, divide(saturation, KNEE_CURRENT));
  const Term growth = apply(OP_EXP, add(mul(signal_of(node, "v"), per_volt), offset));
  output(node, NULL, sub(mul(KNEE_CURRENT, growth), saturation));
}

// Shockley's equation: is·(exp(v/vt) − 1).
const NodeType junction_node = {
    .name = "junction",
    .hidden = true,
    PARAMETERS({.name = "v"}, {.name = "is"}, {.name = "vt"}),
    .emit = emit_junction,
};

static void emit_arctangent(Expansion *node) {
  output(node, NULL, apply(OP_ATAN, signal_of(node, "x")));
}

const NodeType arctangent_node = {
    .name = "arctangent",
    .hidden = true,
    .pure = true,
    PARAMETERS(SIGNAL_INPUT),
    .emit = emit_arctangent,
};
