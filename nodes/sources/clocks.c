// Sources that keep time. They are not band-limited, and their events fall on exact samples.
#include "nodes/sources/cycle.h"
#include "nodes/sources/position.h"

// A phase after `step` more cycles. The rounding that a period has gathered is dropped at its end,
// so a whole period stays whole for ever, and no phase rounds up to 1.
static Position advanced(Term phase, Term step) {
  const Term slack = clamp(mul(absolute(step), 0.25), 1e-13, 1e-9), sum = add(phase, step);
  return (Position){apply(OP_FLOOR, add(sum, slack)), apply2(OP_WRAP, sum, slack)};
}

static void emit_phasor(Expansion *node) {
  const Term kept = state(node, 0);
  Term phase = choose(restarts(node), 0, kept);
  define(kept, advanced(phase, divide(signal_of(node, "freq"), node->rate)).fraction);
  if (is_given(node, "phase")) phase = apply2(OP_WRAP, shifted(node, phase), 1e-12);
  output(node, NULL, phase);
}

static void emit_metro(Expansion *node) {
  const Term phase = state(node, 0), tick = state(node, 1), restart = restarts(node);
  const Term step = absolute(divide(signal_of(node, "freq"), node->rate));
  const Position next = advanced(choose(restart, 0, phase), step);
  define(phase, next.fraction);
  define(tick, greater(next.whole, 0));
  output(node, NULL, choose(restart, 1, tick));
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
    .help = "It starts at 0, stays under 1, and is not band-limited: for a sound, use `saw`.",
    .example = "return 0.3 * sine(220 * 2 ^ phasor(0.5))",
    PARAMETERS(PITCH, PHASE, RESET),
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
    PARAMETERS({.name = "freq", .unit = "Hz", .help = "ticks a second; its sign does not matter"},
               RESET),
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
