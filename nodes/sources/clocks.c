// Sources that keep time. They are not band-limited, and their events fall on exact samples.
#include "nodes/sources/position.h"

// Advances a phase by `step` cycles, and returns the cycles that this completes. The rounding that
// a period has gathered is dropped at its end, so a whole period stays whole for ever.
static Term advance(Term phase, Term step) {
  const Term slack = minimum(mul(absolute(step), 0.25), 1e-9);
  const Position next = position_of(add(phase, step), slack);
  define(phase, next.fraction);
  return next.whole;
}

static void emit_phasor(Expansion *node) {
  const Term phase = state(node, 0);
  advance(phase, divide(signal_of(node, "freq"), node->rate));
  output(node, NULL, phase);
}

static void emit_metro(Expansion *node) {
  const Term phase = state(node, 0), tick = state(node, 1);
  const Term step = absolute(divide(signal_of(node, "freq"), node->rate));
  define(tick, greater(advance(phase, step), 0));
  output(node, NULL, tick);
}

static void emit_impulse(Expansion *node) {
  const Term first = state(node, 1);
  define(first, literal(0));
  output(node, NULL, first);
}

const NodeType phasor_node = {
    .name = "phasor",
    .category = "Sources and control",
    .summary = "A ramp from 0 up to 1, over and over.",
    .help = "It starts at 0, and is not band-limited: for a sound, use `saw`.",
    .example = "return 0.3 * sine(220 * 2 ^ phasor(0.5))",
    PARAMETERS({.name = "freq", .unit = "Hz", .help = "a negative frequency runs backwards"}),
    .emit = emit_phasor,
};

const NodeType metro_node = {
    .name = "metro",
    .category = "Sources and control",
    .summary = "1 for a sample in each period, starting with the first.",
    .help =
        "A tick falls on the first sample that is not before its time, so ticks do not drift, and "
        "a period of a whole number of samples is exact.",
    .example = "return 0.3 * sine(880) * decay(metro(2), 0.2)",
    PARAMETERS({.name = "freq", .unit = "Hz", .help = "ticks a second; its sign does not matter"}),
    .emit = emit_metro,
};

const NodeType impulse_node = {
    .name = "impulse",
    .category = "Sources and control",
    .summary = "1 on the first sample, then 0.",
    .help = "One that a reload keeps does not fire again; one that it adds does.",
    .example = "return 10 * svf(impulse(), 440, 500).bp",
    .emit = emit_impulse,
};
