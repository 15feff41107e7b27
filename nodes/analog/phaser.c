// The phaser: a chain of all-passes against the dry signal, with a notch wherever they cancel.
#include "nodes/analog/parts.h"
#include "nodes/analog/phasing.h"

static Term two_pole_allpass(Expansion *node, Term x, Term g, Term R) {
  const Term bp = two_pole(node, x, g, R).bp;
  return sub(x, mul(mul(4, R), bp));
}

static void emit_phaser(Expansion *node) {
  const bool resonant = is_given(node, "q");
  const Term g = prewarped_gain(node, signal_of(node, "cutoff"));
  const Term R = resonant ? damping_of_quality(signal_of(node, "q")) : literal(0);
  const Term u = phasing_input(node);
  Term wet = u;
  for (int left = (int)number_of(node, "stages"); left > 0; left--)
    wet = resonant ? two_pole_allpass(node, wet, g, R) : one_pole_allpass(node, wet, g);
  phasing_output(node, u, wet);
}

const NodeType phaser_node = {
    .name = "phaser",
    .category = ANALOG_FILTERS,
    .summary = "Moving notches from a chain of all-passes.",
    .help =
        "wet is u through `stages` all-passes, u = x + feedback·wet, and "
        "y = (1 − mix)·u ± mix·wet.",
    .example = "return 0.2 * phaser(saw(110), 900 * 2 ^ (2 * sine(0.3)), { feedback = 0.6 })",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", "of each all-pass"),
               {.name = "stages",
                .takes = TAKES_INTEGER,
                .presence = OPTION,
                .fallback = 4,
                .low = 1,
                .high = 1000,
                .help = "the number of all-passes; every two poles make a notch"},
               QUALITY(.presence = SWITCH,
                       .help = "makes the all-passes `svf`'s in place of `rc`'s; a higher q draws "
                               "the notches together"),
               PHASING_OPTIONS),
    .emit = emit_phaser,
};
