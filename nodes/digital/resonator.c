// Filters tuned by a frequency and a bandwidth, which place a pole or a zero at R·e^(±jθ).
#include "nodes/analog/parts.h"
#include "nodes/digital/direct.h"

enum { RESONANCE, PEAK, UNSCALED };

#define TUNING                                       \
  FREQUENCY("freq", "the tuning: θ = 2π·freq/rate"), \
      FREQUENCY("bandwidth", "the width at 3 dB: R = exp(−π·bandwidth/rate)")

static Term angle_of(Expansion *node) { return mul(signal_of(node, "freq"), 2 * PI / node->rate); }

static Term radius_of(Expansion *node) {
  return apply(OP_EXP, mul(signal_of(node, "bandwidth"), -PI / node->rate));
}

// |1 − R·e^(jφ)| from sin(φ/2), in a form that keeps its digits near 0 and stays above it.
static Term distance_to_pole(Term R, Term half_sine) {
  return apply(OP_SQRT, add(add(square(sub(1, R)), 1e-40), mul(mul(4, R), square(half_sine))));
}

// b·(1 − ρ·z⁻²)/A. The difference equation bursts when its tuning jumps, and can blow up under
// fast modulation, so this is the state-variable filter with the same poles and zeros.
static Term resonate(Expansion *node, Term R, Term b, Term rho) {
  const Term x = signal_of(node, "x"), half_angle = mul(angle_of(node), 0.5);
  const Term from_dc = distance_to_pole(R, apply(OP_SIN, half_angle));
  const Term from_nyquist = distance_to_pole(R, apply(OP_COS, half_angle));
  const Term g = divide(from_dc, from_nyquist), scale = divide(1, mul(from_dc, from_nyquist));
  const Term damping = mul(absolute(sub(1, square(R))), scale);
  const Term drive = mul(mul(mul(2, b), add(1, rho)), scale);
  const Modes modes = two_pole(node, mul(drive, x), g, damping);
  const Term skirts = divide(sub(1, rho), mul(2, add(1, rho)));
  return add(modes.bp, add(mul(divide(skirts, g), modes.lp), mul(mul(skirts, g), modes.hp)));
}

static void emit_resonator(Expansion *node) {
  const Term R = radius_of(node), one = literal(1);
  switch (choice_of(node, "norm")) {
    case RESONANCE: output(node, NULL, resonate(node, R, sub(1, R), R)); break;
    case PEAK: output(node, NULL, resonate(node, R, mul(0.5, sub(1, square(R))), one)); break;
    default: output(node, NULL, resonate(node, R, one, literal(0)));
  }
}

const NodeType resonator_node = {
    .name = "resonator",
    .category = DIGITAL_SECTIONS,
    .summary = "Two-pole resonator whose gain holds as it is swept.",
    .help =
        "With A = 1 − 2R·cos θ·z⁻¹ + R²·z⁻²: `resonance` is (1−R)(1 − R·z⁻²)/A, whose gain at "
        "`freq` is exactly 1. `peak` is ½(1−R²)(1 − z⁻²)/A, whose highest gain is exactly 1. "
        "`none` is 1/A. It rings down 60 dB in 2.2/bandwidth seconds. It runs as an `svf` of the "
        "same response, so it stays stable however fast its tuning moves.",
    .example = "return 3 * resonator(noise(), 900 + 600 * sine(0.3), 30)",
    PARAMETERS(SIGNAL_INPUT, TUNING,
               {.name = "norm",
                CHOICES("resonance", "peak", "none"),
                .presence = OPTION,
                .reshapes = true,
                .help = "which gain is held at 1"}),
    .emit = emit_resonator,
};

static void emit_antiresonator(Expansion *node) {
  const Term x = signal_of(node, "x"), R = radius_of(node), cosine = apply(OP_COS, angle_of(node));
  const Term A[] = {literal(1), mul(mul(-2, R), cosine), square(R)};
  output(node, NULL, direct_form(node, DF1, x, (Coefficients){A, 2}, (Coefficients){A, 0}));
}

const NodeType antiresonator_node = {
    .name = "antiresonator",
    .category = DIGITAL_SECTIONS,
    .summary = "Two-zero notch: the inverse of a resonator.",
    .help = "H = 1 − 2R·cos θ·z⁻¹ + R²·z⁻².",
    .example = "return 0.1 * antiresonator(noise(), 9000 + 6000 * sine(0.3), 50)",
    PARAMETERS(SIGNAL_INPUT, TUNING),
    .emit = emit_antiresonator,
};

typedef struct {
  Term re, im;
} Phasor;

static Phasor polar(Term radius, Term angle) {
  const Term re = mul(radius, apply(OP_COS, angle));
  return (Phasor){re, mul(radius, apply(OP_SIN, angle))};
}

static void emit_complex_resonator(Expansion *node) {
  const Term x = signal_of(node, "x"), R = radius_of(node), gain = signal_of(node, "gain");
  const Phasor pole = polar(R, angle_of(node)), drive = polar(gain, signal_of(node, "phase"));
  const Term last_re = state(node, 0), last_im = state(node, 0);
  const Term re = sub(add(mul(drive.re, x), mul(pole.re, last_re)), mul(pole.im, last_im));
  const Term im = add(add(mul(drive.im, x), mul(pole.im, last_re)), mul(pole.re, last_im));
  define(last_re, re);
  define(last_im, im);
  output(node, "re", re);
  output(node, "im", im);
}

const NodeType complex_resonator_node = {
    .name = "complex_resonator",
    .category = DIGITAL_SECTIONS,
    .summary = "One complex pole: a struck mode, or a quadrature oscillator.",
    .help =
        "y = gain·e^(j·phase)·x + R·e^(jθ)·y[n−1]. An impulse makes it ring at the amplitude "
        "`gain`, whatever the tuning. With a bandwidth of 0 it rings for ever.",
    .example = "return complex_resonator(metro(1), 660, 2, { gain = 0.3 }).im",
    PARAMETERS(SIGNAL_INPUT, TUNING,
               {.name = "gain", .presence = OPTION, .fallback = 1, .help = "of the input"},
               {.name = "phase",
                .presence = OPTION,
                .unit = "radians",
                .help = "where the ringing starts"}),
    OUTPUTS({"re", "the real part: a cosine"}, {"im", "the imaginary part: a sine"}),
    .emit = emit_complex_resonator,
};
