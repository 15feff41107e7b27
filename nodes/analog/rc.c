// The one-pole filter, a resistor into a capacitor, and its transpose.
#include "nodes/analog/parts.h"

static void emit_rc(Expansion *node) {
  const Term x = signal_of(node, "x"), g = prewarped_gain(node, signal_of(node, "cutoff"));
  const Term lp = one_pole(node, x, g), hp = sub(x, lp);
  output(node, "lp", lp);
  output(node, "hp", hp);
  output(node, "ap", sub(lp, hp));
}

const NodeType rc_node = {
    .name = "rc",
    .category = ANALOG_FILTERS,
    .summary = "One-pole filter, 6 dB an octave.",
    .help = "lp = ∫(x − lp), hp = x − lp, ap = lp − hp.",
    .example = "return 0.3 * rc(saw(110), 400)",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", "where the gain is −3 dB")),
    OUTPUTS({"lp", "low-pass"}, {"hp", "high-pass"}, {"ap", "all-pass"}),
    .emit = emit_rc,
};

static void emit_rc_transposed(Expansion *node) {
  const Term low = signal_of(node, "low"), high = signal_of(node, "high");
  const Term g = prewarped_gain(node, signal_of(node, "cutoff")), y = unknown(node);
  define(y, add(high, integrate(node, sub(low, y), g)));
  output(node, NULL, y);
}

const NodeType rc_transposed_node = {
    .name = "rc_transposed",
    .category = ANALOG_FILTERS,
    .summary = "One pole with two inputs: the lows of one plus the highs of the other.",
    .help = "y = high + ∫(low − y).",
    .example = "return rc_transposed(0.3 * saw(110), 0.05 * noise(), 800)",
    PARAMETERS({.name = "low", .help = "the input that is low-passed"},
               {.name = "high", .help = "the input that is high-passed"},
               FREQUENCY("cutoff", "where both gains are −3 dB")),
    .emit = emit_rc_transposed,
};

static void emit_warp(Expansion *node) {
  const Term x = signal_of(node, "x"), alpha = absolute(signal_of(node, "alpha"));
  output(node, NULL, one_pole_allpass(node, x, alpha));
}

const NodeType warp_node = {
    .name = "warp",
    .category = ANALOG_FILTERS,
    .summary = "Stands in for `z1` to scale a digital filter's frequencies.",
    .help =
        "H = ((α−1) + (α+1)z⁻¹)/((α+1) + (α−1)z⁻¹), which is `rc`'s all-pass with g = α. What "
        "the filter did at f it now does where tan(π·f/rate) is α times as large. Unlike `z1` it "
        "passes part of its input at once, so a loop through it is a zero-delay loop.",
    .example =
        "local alpha = 2 ^ (2 * sine(0.3) - 2)\n"
        "return feedback(function(y) return 0.1 * saw(110) - 0.9 * y:warp(alpha):warp(alpha) end)",
    PARAMETERS(SIGNAL_INPUT, {.name = "alpha",
                              .low = 0.0001,
                              .high = 10000,
                              .help = "the factor α on frequencies; at 1 it is `z1`"}),
    .emit = emit_warp,
};
