// The functions that device models need.
#include "nodes/common.h"

// The solver lets an exponential rise freely to 1, and holds it back from there. Scaled so, that
// is at about the current at which a junction comes to dominate an audio circuit.
#define KNEE_CURRENT 1e-3

static void emit_junction(Expansion *node) {
  const Term saturation = signal_of(node, "is");
  // With its sign known, the solver watches for the knee on one side only.
  const Term per_volt = absolute(divide(1, signal_of(node, "vt")));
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

static void emit_gentle(Expansion *node) {
  output(node, NULL, apply2(OP_GENTLE, signal_of(node, "v"), signal_of(node, "volts")));
}

// v, as the voltage of a device that is smooth over that many volts; see OP_GENTLE.
const NodeType gentle_node = {
    .name = "gentle",
    .hidden = true,
    .pure = true,
    PARAMETERS({.name = "v"}, {.name = "volts"}),
    .emit = emit_gentle,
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
