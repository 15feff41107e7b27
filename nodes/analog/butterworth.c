// The Butterworth filter: poles spread evenly over a half circle, a section for each pair.
#include "nodes/analog/parts.h"

static Term cascade(Expansion *node, Term x, Term g, int order, bool high) {
  if (order % 2) {
    const Term lp = one_pole(node, x, g);
    x = high ? sub(x, lp) : lp;
  }
  // The most damped pair comes first, so that no signal on the way has a resonant peak.
  for (int pair = order / 2; pair > 0; pair--) {
    const Term R = absolute(data(node, sin(PI * (pair - 0.5) / order)));
    const Modes modes = two_pole(node, x, g, R);
    x = high ? modes.hp : modes.lp;
  }
  return x;
}

static void emit_butterworth(Expansion *node) {
  const Term x = signal_of(node, "x"), g = prewarped_gain(node, signal_of(node, "cutoff"));
  const int order = (int)number_of(node, "order");
  output(node, "lp", cascade(node, x, g, order, false));
  output(node, "hp", cascade(node, x, g, order, true));
}

const NodeType butterworth_node = {
    .name = "butterworth",
    .category = ANALOG_FILTERS,
    .summary = "The flattest low-pass or high-pass of any order.",
    .help =
        "|H|² = 1/(1 + ω²ⁿ) for the low-pass of order n, as a cascade of `svf` and `rc` sections.",
    .example = "return 0.3 * butterworth(saw(110), 1200 + 900 * sine(0.5), 8)",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", "where the gain is −3 dB"),
               {.name = "order",
                .takes = TAKES_INTEGER,
                .low = 1,
                .high = 64,
                .reshapes = true,
                .help = "the number of poles; each adds 6 dB an octave"}),
    OUTPUTS({"lp", "low-pass"}, {"hp", "high-pass"}),
    .emit = emit_butterworth,
};
