// Levels, pitches, sums and panning.
#include "nodes/common.h"

// On a plain number pow is worth its cost: db(20) is exactly 10. On a signal exp is far faster.
static Term exponential(double base, Term x) {
  double number;
  return term_constant(x, &number) ? power(base, x) : apply(OP_EXP, mul(x, log(base)));
}

static void emit_db(Expansion *node) {
  output(node, NULL, exponential(10, divide(signal_of(node, "x"), 20)));
}

const NodeType db_node = {
    .name = "db",
    .category = "Arithmetic",
    .summary = "Decibels to gain.",
    .help = "10^(x/20).",
    .example = "return db(-12) * saw(110)",
    PARAMETERS({.name = "x", .unit = "dB", .help = "the level"}),
    .pure = true,
    .emit = emit_db,
};

static void emit_mtof(Expansion *node) {
  output(node, NULL, mul(440, exponential(2, divide(sub(signal_of(node, "note"), 69), 12))));
}

const NodeType mtof_node = {
    .name = "mtof",
    .category = "Arithmetic",
    .summary = "MIDI note number to Hz.",
    .help = "440·2^((note − 69)/12).",
    .example = "return 0.3 * sine(mtof(60 + 0.3 * sine(5)))",
    PARAMETERS({.name = "note", .help = "60 is middle C; fractions lie between the keys"}),
    .pure = true,
    .emit = emit_mtof,
};

// A balanced tree has less rounding error than a chain, and its additions can overlap.
static Term sum(Expansion *node, uint32_t first, uint32_t count) {
  if (count <= 1) return count ? signal_at(node, "list", first) : literal(0);
  const Term left = sum(node, first, count / 2);
  return add(left, sum(node, first + count / 2, count - count / 2));
}

static void emit_mix(Expansion *node) {
  output(node, NULL, sum(node, 0, argument_of(node, "list")->count));
}

const NodeType mix_node = {
    .name = "mix",
    .category = "Arithmetic",
    .summary = "The sum of a list.",
    .help = "An empty list gives 0.",
    .example =
        "local partials = {}\n"
        "for n = 1, 8 do partials[n] = sine(110 * n) / n end\n"
        "return 0.2 * mix(partials)",
    PARAMETERS({.name = "list", .takes = TAKES_SIGNALS, .help = "what to add up"}),
    .pure = true,
    .emit = emit_mix,
};

// Two sines, not a sine and a cosine, so that each end is exactly silent on the far side.
static void emit_pan(Expansion *node) {
  const Term x = signal_of(node, "x"), position = signal_of(node, "position");
  output(node, "left", mul(x, apply(OP_SIN, mul(sub(1, position), PI / 4))));
  output(node, "right", mul(x, apply(OP_SIN, mul(add(1, position), PI / 4))));
}

const NodeType pan_node = {
    .name = "pan",
    .category = "Arithmetic",
    .summary = "Equal-power panner.",
    .help = "With θ = (position + 1)·π/4, left = x·cos θ and right = x·sin θ.",
    .example = "return pan(0.3 * saw(110), sine(0.5))",
    PARAMETERS(SIGNAL_INPUT,
               {.name = "position", .low = -1, .high = 1, .help = "−1 is left and 1 is right"}),
    OUTPUTS({"left", "the left channel"}, {"right", "the right channel"}),
    .pure = true,
    .spread = true,
    .emit = emit_pan,
};
