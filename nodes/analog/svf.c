// The state-variable filter: two integrators in a loop, damped by the first one's output.
#include "nodes/analog/parts.h"

enum { LINEAR, SATURATING, DAMPED };

#define MOST_DAMPING 50  // the lowest q
#define SUDDEN_FALL 16   // of g, as a ratio from one sample to the next

#define DEFAULTED_QUALITY                                         \
  QUALITY(.presence = DEFAULTED, .fallback = 0.70710678118654752, \
          .help = "the resonance: the cutoff over the bandwidth")

static Modes saturating(Expansion *node, Term x, Term g, Term R) {
  const Term hp = unknown(node), s = state(node, 0), v = mul(g, hp);
  const Term bp = saturate(node, add(v, s));
  define(s, add(bp, v));
  const Term lp = integrate(node, bp, g);
  define(hp, sub(sub(x, mul(mul(2, R), bp)), lp));
  return (Modes){hp, bp, lp};
}

// The damping grows with the level, through the inverse of f. That has no value beyond ±1, so bp
// is the unknown, and its equation is f(bp) = ∫hp.
static Modes damped(Expansion *node, Term x, Term cutoff_gain, Term R) {
  const Term g = maximum(cutoff_gain, 1e-9);  // at 0, nothing would settle a saturated bp
  const Term bp = unknown(node), f_bp = saturate(node, bp), s = state(node, 0);
  const Term lp = integrate(node, f_bp, g);
  const Term hp = sub(sub(sub(x, mul(2, bp)), mul(mul(2, sub(R, 1)), f_bp)), lp), v = mul(g, hp);

  // s holds half a step at the last sample's g, which may take it past the reach of f. After a
  // sudden fall of g only a vast hp could undo that, so the half step is cut short then.
  const Term last_level = previous(node, absolute(f_bp)), last_push = previous(node, absolute(hp));
  const Term reach = maximum(add(last_level, mul(mul(SUDDEN_FALL, g), last_push)), 0.9);
  const Term integral = add(v, clamp(s, negate(reach), reach));
  define(s, add(integral, v));
  define(bp, add(bp, sub(integral, f_bp)));
  return (Modes){hp, bp, lp};
}

static Term damping_of(Expansion *node) {
  if (!is_given(node, "damping")) return damping_of_quality(signal_of(node, "q"));
  if (choice_of(node, "model") != LINEAR) return signal_of(node, "damping");
  return absolute(signal_within(node, "damping", 0, MOST_DAMPING));
}

static void output_modes(Expansion *node, Term x, Term R, Modes modes) {
  const Term bp1 = mul(mul(2, R), modes.bp);
  output(node, "lp", modes.lp);
  output(node, "bp", modes.bp);
  output(node, "hp", modes.hp);
  output(node, "bp1", bp1);
  output(node, "br", sub(x, bp1));
  output(node, "ap", sub(x, mul(2, bp1)));
  output(node, "pk", sub(modes.lp, modes.hp));
}

static void emit_svf(Expansion *node) {
  static Modes (*const models[])(Expansion *, Term, Term, Term) = {
      [LINEAR] = two_pole, [SATURATING] = saturating, [DAMPED] = damped};
  const Term x = signal_of(node, "x"), g = prewarped_gain(node, signal_of(node, "cutoff"));
  const Term R = damping_of(node);
  output_modes(node, x, R, models[choice_of(node, "model")](node, x, g, R));
}

const NodeType svf_node = {
    .name = "svf",
    .category = ANALOG_FILTERS,
    .summary = "State-variable filter: two poles, and every mode at once.",
    .help =
        "hp = x − 2R·bp − lp, bp = ∫hp, lp = ∫bp, with R = `damping`, else 1/(2q). In the "
        "`saturating` model the first integrator saturates: bp = f(g·hp + s). In the `damped` "
        "model the damping grows with the level: f(bp) = ∫hp, lp = ∫f(bp), "
        "hp = x − 2·bp − 2(R−1)·f(bp) − lp. If the cutoff falls by more than four octaves in one "
        "sample while that model is saturated, its first state is clipped, to limit the spike in "
        "bp and hp.",
    .example = "return 0.2 * svf(saw(110), 1200 + 900 * sine(0.5), 4).bp",
    PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", "where it resonates"), DEFAULTED_QUALITY,
               {.name = "damping",
                .presence = SWITCH,
                .low = -0.5,
                .high = MOST_DAMPING,
                .help = "R, in place of `q`; below 0, where only the nonlinear models go, it "
                        "oscillates"},
               {.name = "model",
                CHOICES("linear", "saturating", "damped"),
                .presence = OPTION,
                .help = "where f acts"},
               SHAPE_OPTION),
    OUTPUTS({"lp", "low-pass"}, {"bp", "band-pass, of gain q at the cutoff"}, {"hp", "high-pass"},
            {"bp1", "band-pass of gain 1: 2R·bp"}, {"br", "band-reject: x − bp1"},
            {"ap", "all-pass: x − 2·bp1"}, {"pk", "peak: lp − hp"}),
    .emit = emit_svf,
};

enum { LOWPASS, HIGHPASS, BANDPASS, NOTCH, ALLPASS };

static void emit_one_mode(Expansion *node) {
  const Term x = signal_of(node, "x"), g = prewarped_gain(node, signal_of(node, "cutoff"));
  const Term R = damping_of_quality(signal_of(node, "q"));
  const Modes modes = two_pole(node, x, g, R);
  const Term bp1 = mul(mul(2, R), modes.bp);
  const Term mixes[] = {[LOWPASS] = modes.lp,
                        [HIGHPASS] = modes.hp,
                        [BANDPASS] = bp1,
                        [NOTCH] = sub(x, bp1),
                        [ALLPASS] = sub(x, mul(2, bp1))};
  output(node, NULL, mixes[node->type->variant]);
}

#define ONE_MODE(mode, cutoff_help)                                     \
  .category = ANALOG_FILTERS, .variant = (mode), .emit = emit_one_mode, \
  PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", cutoff_help), DEFAULTED_QUALITY)

const NodeType lowpass_node = {
    .name = "lowpass",
    .summary = "Two-pole low-pass, 12 dB an octave.",
    .help = "`svf`'s lp: H = 1/(s² + s/q + 1).",
    .example = "return 0.2 * lowpass(saw(110), 900 + 700 * sine(0.5), 3)",
    ONE_MODE(LOWPASS, "where the gain is q"),
};

const NodeType highpass_node = {
    .name = "highpass",
    .summary = "Two-pole high-pass, 12 dB an octave.",
    .help = "`svf`'s hp: H = s²/(s² + s/q + 1).",
    .example = "return 0.2 * highpass(saw(110), 900 + 700 * sine(0.5), 3)",
    ONE_MODE(HIGHPASS, "where the gain is q"),
};

const NodeType bandpass_node = {
    .name = "bandpass",
    .summary = "Two-pole band-pass of gain 1.",
    .help = "`svf`'s bp1: H = (s/q)/(s² + s/q + 1).",
    .example = "return bandpass(noise(), 900 + 700 * sine(0.5), 10)",
    ONE_MODE(BANDPASS, "the centre of the band"),
};

const NodeType notch_node = {
    .name = "notch",
    .summary = "Two-pole notch.",
    .help = "`svf`'s br: H = (s² + 1)/(s² + s/q + 1).",
    .example = "return 0.2 * notch(saw(110), 900 + 700 * sine(0.5))",
    ONE_MODE(NOTCH, "where the gain is 0"),
};

const NodeType allpass_node = {
    .name = "allpass",
    .summary = "Two-pole all-pass.",
    .help = "`svf`'s ap: H = (s² − s/q + 1)/(s² + s/q + 1).",
    .example = "local x = 0.15 * saw(110)\nreturn x + allpass(x, 900 + 700 * sine(0.5))",
    ONE_MODE(ALLPASS, "where the phase is 180°"),
};
