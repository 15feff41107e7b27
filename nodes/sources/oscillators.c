// Oscillators. Only the phase has memory; each wave is a function of the phase and the frequency.
//
// A wave with edges is its ideal shape after a low-pass filter in continuous time. That filter
// changes the shape only within REACH samples of an edge, so the wave is drawn from the edges on
// either side of the phase, each a polynomial. At pitches where a third edge would be in reach no
// overtone is left to hear, and the wave gives way to its fundamental.
#include "nodes/common.h"

#define REACH 5.0

// The filter turns sign(u) into u·P(2u² − 1), for u from −1 to 1 over twice the reach. P, lowest
// power first, is the minimax fit for the deepest stopband from 2/3 of the rate up (77.9 dB) with
// P(1) = 1 and a gain within +0.05 and −0.3 dB up to 1/3 of the rate.
static const double edge_polynomial[] = {
    1.4500383153, -0.7412069526, 0.2625803520, 0.3062561684,  -0.3256612513, -0.5246104506,
    1.5876304129, -1.8447307432, 1.3074984920, -0.8877196766, 0.6256199636,  -0.2156946299,
};

typedef struct {
  Term step;   // cycles a sample, never negative
  Term reach;  // of an edge, in cycles; at most 1
  Term phase;  // in cycles, not wrapped
} Cycle;

static Cycle cycle_of(Expansion *node) {
  const Term step = divide(signal_of(node, "freq"), node->rate), phase = state(node, 0);
  // The sum and the wrap do not wait for each other, so the state may be a cycle or two ahead.
  define(phase, sub(add(phase, apply(OP_FRACT, step)), apply(OP_FLOOR, phase)));
  const Term size = absolute(step);
  return (Cycle){size, clamp(mul(size, REACH), 1e-9, 1), phase};
}

static Cycle shifted_cycle_of(Expansion *node) {
  Cycle cycle = cycle_of(node);
  cycle.phase = add(cycle.phase, divide(signal_of(node, "phase"), 2 * PI));
  return cycle;
}

static Term wrapped(Term phase, double shift) { return apply(OP_FRACT, add(phase, shift)); }
static Term sine_at(Term phase) { return apply(OP_SIN, mul(wrapped(phase, 0), 2 * PI)); }

static Term within_reach(Cycle cycle, Term distance) {
  return minimum(mul(distance, divide(1, cycle.reach)), 1);
}

// sign(distance), filtered. A distance is in cycles, and never negative.
static Term edge(Cycle cycle, Term distance) {
  const Term u = within_reach(cycle, distance), v = sub(mul(2, square(u)), 1);
  Term sum = literal(0);
  for (size_t k = COUNT_OF(edge_polynomial); k--;) sum = add(mul(sum, v), edge_polynomial[k]);
  return mul(u, sum);
}

// What the filter adds to |distance|, in reaches: the integral of `edge`, less that of the sign.
static Term corner(Cycle cycle, Term distance) {
  const Term u = within_reach(cycle, distance), v = sub(mul(2, square(u)), 1);
  Term sum = literal(0);
  double at_reach = 0;
  for (size_t k = COUNT_OF(edge_polynomial); k--;) {
    const double coefficient = edge_polynomial[k] / (4 * (double)(k + 1));
    sum = mul(add(sum, coefficient), v);
    at_reach += coefficient;
  }
  return sub(add(sum, 1 - at_reach), u);
}

// 1 up to `from` cycles a sample, and 0 from `to` on.
static Term fade_out(Cycle cycle, double from, double to) {
  return clamp(mul(sub(to, cycle.step), 1 / (to - from)), 0, 1);
}

// The third harmonic must be gone when it reaches 2/3 of the rate, and the first at one half.
static Term band_limited(Cycle cycle, Term wave, Term fundamental) {
  const Term drawn = fade_out(cycle, 1 / REACH, 2.0 / 9);
  const Term plain = sub(fade_out(cycle, 0.46, 0.5), drawn);
  const Term overtones = mul(drawn, wave);
  return add(overtones, mul(plain, fundamental));
}

// Rises from −1 to 1, and drops where the phase is whole.
static Term ramp(Cycle cycle, Term phase) {
  const Term since = wrapped(phase, 0), until = sub(1, since);
  const Term behind = edge(cycle, since), ahead = edge(cycle, until);
  return band_limited(cycle, add(sub(since, until), sub(ahead, behind)),
                      mul(sine_at(phase), -2 / PI));
}

// The corners on either side of a phase, where they fall on whole numbers.
static Term corners(Cycle cycle, Term since) {
  const Term behind = corner(cycle, since);
  return add(behind, corner(cycle, sub(1, since)));
}

static void emit_sine(Expansion *node) {
  output(node, NULL, sine_at(shifted_cycle_of(node).phase));
}

static void emit_saw(Expansion *node) {
  const Cycle cycle = shifted_cycle_of(node);
  output(node, NULL, ramp(cycle, add(cycle.phase, 0.5)));
}

static void emit_pulse(Expansion *node) {
  const Cycle cycle = cycle_of(node);
  const Term width = signal_of(node, "width");
  const Term rise = ramp(cycle, cycle.phase), fall = ramp(cycle, sub(cycle.phase, width));
  output(node, NULL, add(sub(fall, rise), sub(mul(2, width), 1)));
}

static void emit_triangle(Expansion *node) {
  const Cycle cycle = shifted_cycle_of(node);
  const Term since_crest = wrapped(cycle.phase, -0.25), since_trough = wrapped(cycle.phase, 0.25);
  const Term ideal = sub(absolute(sub(mul(4, since_crest), 2)), 1);
  const Term crests = corners(cycle, since_crest), troughs = corners(cycle, since_trough);
  const Term wave = add(ideal, mul(mul(4, cycle.reach), sub(troughs, crests)));
  output(node, NULL, band_limited(cycle, wave, mul(sine_at(cycle.phase), 8 / (PI * PI))));
}

#define PITCH \
  { .name = "freq", .unit = "Hz", .help = "a negative frequency runs backwards" }

#define PHASE \
  { .name = "phase", .presence = OPTION, .unit = "radians", .help = "added to the phase" }

#define BAND_LIMITED                                                                            \
  " At a steady pitch its harmonics are within 0.3 dB of the ideal up to a third of the rate, " \
  "and "                                                                                        \
  "aliases there are 70 dB under the fundamental. It fades out as the pitch nears half the rate."

const NodeType sine_node = {
    .name = "sine",
    .category = "Sources and control",
    .summary = "Sine wave.",
    .help = "sin(θ + phase), where θ starts at 0 and advances by 2π·freq/rate after each sample.",
    .example = "return 0.3 * sine(220, { phase = 2 * sine(440) * sine(0.2) })",
    PARAMETERS(PITCH, PHASE),
    .emit = emit_sine,
};

const NodeType saw_node = {
    .name = "saw",
    .category = "Sources and control",
    .summary = "Band-limited sawtooth wave.",
    .help = "It rises from −1 to 1, through 0 where `sine` does." BAND_LIMITED,
    .example = "return 0.15 * (saw(110) + saw(110.6))",
    PARAMETERS(PITCH, PHASE),
    .emit = emit_saw,
};

const NodeType pulse_node = {
    .name = "pulse",
    .category = "Sources and control",
    .summary = "Band-limited pulse wave.",
    .help = "It is 1 for the first `width` of each period, then −1." BAND_LIMITED,
    .example = "return 0.2 * pulse(110, 0.5 + 0.4 * sine(0.3))",
    PARAMETERS(PITCH, {.name = "width",
                       .presence = DEFAULTED,
                       .fallback = 0.5,
                       .high = 1,
                       .help = "the share of the period that is high"}),
    .emit = emit_pulse,
};

const NodeType triangle_node = {
    .name = "triangle",
    .category = "Sources and control",
    .summary = "Band-limited triangle wave.",
    .help = "It runs between −1 and 1, in phase with `sine`." BAND_LIMITED,
    .example = "return 0.3 * triangle(220 + 4 * triangle(5))",
    PARAMETERS(PITCH, PHASE),
    .emit = emit_triangle,
};
