// Equalisers: the input plus K times one of its bands, where 1 + K is the gain in that band.
#include "nodes/analog/parts.h"

enum { LOW, HIGH };

#define DECIBELS(text) \
  { .name = "db", .low = -120, .high = 60, .unit = "dB", .help = (text) }

// √(1 + K): the gain at half the dB.
static Term half_gain(Expansion *node) {
  return apply(OP_EXP, mul(signal_of(node, "db"), log(10) / 40));
}

static void emit_shelf(Expansion *node) {
  const bool high = node->type->variant == HIGH;
  const Term x = signal_of(node, "x"), g = prewarped_gain(node, signal_of(node, "cutoff"));
  const Term half = half_gain(node), K = sub(square(half), 1);
  const Term lp = one_pole(node, x, high ? mul(g, half) : divide(g, half));
  output(node, NULL, add(x, mul(K, high ? sub(x, lp) : lp)));
}

const NodeType lowshelf_node = {
    .name = "lowshelf",
    .category = ANALOG_FILTERS,
    .summary = "Raises or lowers the bass.",
    .help = "x + K·lp, where 1 + K = db(db) and lp is `rc`'s with g divided by √(1+K).",
    .example = "return 0.15 * lowshelf(saw(55), 200, 12 * sine(0.5))",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", "where the gain is half the dB"),
               DECIBELS("the gain at 0 Hz")),
    .variant = LOW,
    .emit = emit_shelf,
};

const NodeType highshelf_node = {
    .name = "highshelf",
    .category = ANALOG_FILTERS,
    .summary = "Raises or lowers the treble.",
    .help = "x + K·hp, where 1 + K = db(db) and hp is `rc`'s with g multiplied by √(1+K).",
    .example = "return 0.1 * highshelf(saw(110), 2000, 12 * sine(0.5))",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", "where the gain is half the dB"),
               DECIBELS("the gain at half the rate")),
    .variant = HIGH,
    .emit = emit_shelf,
};

static void emit_bell(Expansion *node) {
  const Term x = signal_of(node, "x"), g = prewarped_gain(node, signal_of(node, "freq"));
  const Term half = half_gain(node), K = sub(square(half), 1);
  const Term width = apply(OP_SINH, mul(signal_of(node, "octaves"), log(2) / 2));
  const Term R = divide(absolute(width), half), bp = two_pole(node, x, g, R).bp;
  output(node, NULL, add(x, mul(mul(K, mul(2, R)), bp)));
}

const NodeType bell_node = {
    .name = "bell",
    .category = ANALOG_FILTERS,
    .summary = "Raises or lowers one band.",
    .help =
        "x + K·bp1, where 1 + K = db(db) and bp1 is `svf`'s with "
        "R = (2^(octaves/2) − 2^(−octaves/2)) / (2√(1+K)).",
    .example = "return 0.1 * bell(saw(110), 1200 + 800 * sine(0.5), 18, 0.5)",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("freq", "the centre of the band"),
               DECIBELS("the gain at the centre"),
               {.name = "octaves",
                .presence = DEFAULTED,
                .fallback = 1,
                .low = 0.001,
                .high = 16,
                .unit = "octaves",
                .help = "the width of the band at half the dB"}),
    .emit = emit_bell,
};
