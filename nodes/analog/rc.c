// The one-pole filter: a resistor into a capacitor.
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
    .category = "Virtual analog filters",
    .summary = "One-pole filter, 6 dB an octave.",
    .help = "lp = ∫(x − lp), hp = x − lp, ap = lp − hp.",
    .example = "return 0.3 * rc(saw(110), 400)",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", "where the gain is −3 dB")),
    OUTPUTS({"lp", "low-pass"}, {"hp", "high-pass"}, {"ap", "all-pass"}),
    .emit = emit_rc,
};
