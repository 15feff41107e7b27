// A point of the patch to look at.
#include "nodes/common.h"

static void emit_probe(Expansion *node) {
  const Term x = signal_of(node, "x");
  declare_probe(node, argument_of(node, "name")->text, x);
  output(node, NULL, x);
}

const NodeType probe_node = {
    .name = "probe",
    .category = "Effects",
    .summary = "Stands for x, and shows it on the panel.",
    .help = "With no panel it costs nothing.",
    .example = "return 0.3 * lowpass(saw(110), probe(900 + 700 * sine(0.5), \"cutoff\"))",
    PARAMETERS(SIGNAL_INPUT, {.name = "name", .takes = TAKES_TEXT, .help = "its label"}),
    .emit = emit_probe,
};
