// Envelopes and glides. Their times may move while they run.
#include "nodes/control/trigger.h"

#define SIXTY_DB 1e-3

// An exponential aimed this far below 0 gets there, and has the curve of a fall by 40 dB.
#define UNDERSHOOT 0.01

static Term samples_of(Expansion *node, const char *name, double fewest) {
  return maximum(mul(signal_of(node, name), node->rate), fewest);
}

// The factor a sample that makes `ratio` over the named time. A time of 0 gives next to nothing.
static Term factor_of(Expansion *node, const char *name, double ratio) {
  return apply(OP_EXP, divide(log(ratio), samples_of(node, name, 0.1)));
}

// 1 while `held`; from there it falls, and reaches 0 in the named time.
static Term fall(Expansion *node, Term last, Term held, const char *name) {
  const Term factor = factor_of(node, name, UNDERSHOOT / (1 + UNDERSHOOT));
  const Term offset = mul(sub(1, factor), UNDERSHOOT);
  const Term level = choose(held, 1, maximum(sub(mul(last, factor), offset), 0));
  define(last, level);
  return level;
}

// The envelope is a product: attack × decay while the gate is open, and its last value × release.
static void emit_adsr(Expansion *node) {
  const Term gate = signal_of(node, "gate"), start = rises(node, gate);
  const Term last_attack = state(node, 0), last_decay = state(node, 0);
  const Term last_open = state(node, 0), last_release = state(node, 0);

  const Term step = divide(1, samples_of(node, "attack", 1));
  const Term from = choose(start, mul(last_open, last_release), last_attack);
  const Term attack = minimum(add(from, step), 1);
  define(last_attack, attack);

  const Term rising = maximum(start, sub(1 - 1e-9, last_attack));
  const Term decay = fall(node, last_decay, rising, "decay");
  const Term sustain = signal_of(node, "sustain");
  const Term level = add(sustain, mul(sub(1, sustain), decay));
  const Term open = choose(gate, mul(attack, level), last_open);
  define(last_open, open);
  output(node, NULL, mul(open, fall(node, last_release, gate, "release")));
}

static void emit_decay(Expansion *node) {
  const Term start = rises(node, signal_of(node, "trigger")), last = state(node, 0);
  const Term level = maximum(mul(last, factor_of(node, "time", SIXTY_DB)), start);
  define(last, level);
  output(node, NULL, level);
}

static void emit_smooth(Expansion *node) {
  const Term x = signal_of(node, "x"), last = state(node, 0);
  const Term factor = factor_of(node, "time", SIXTY_DB), fresh = mul(sub(1, factor), x);
  const Term y = add(mul(factor, last), fresh);
  define(last, y);
  output(node, NULL, y);
}

#define DURATION(label, text) \
  { .name = (label), .high = INFINITY, .unit = "seconds", .help = (text) }

const NodeType adsr_node = {
    .name = "adsr",
    .category = "Sources and control",
    .summary = "Attack, decay, sustain and release.",
    .help =
        "When the gate opens it rises in a straight line from where it is to 1, then falls to "
        "`sustain`; when the gate closes it falls to 0. Both falls are exponential, and arrive "
        "exactly on time.",
    .example = "return 0.3 * saw(110) * adsr(lt(phasor(1), 0.5), 0.01, 0.2, 0.4, 0.4)",
    PARAMETERS({.name = "gate", .help = "open while above 0"},
               DURATION("attack", "of the rise from 0 to 1"),
               DURATION("decay", "of the fall from 1 to `sustain`"),
               {.name = "sustain", .high = 1, .help = "the level while the gate stays open"},
               DURATION("release", "of the fall to 0")),
    .emit = emit_adsr,
};

const NodeType decay_node = {
    .name = "decay",
    .category = "Sources and control",
    .summary = "Jumps to 1 on a trigger, and dies away.",
    .help = "The fall is exponential: 60 dB in each `time`.",
    .example = "local hit = decay(metro(2), 0.5)\nreturn 0.5 * hit * sine(50 + 150 * hit ^ 4)",
    PARAMETERS(TRIGGER("each rise above 0 starts it anew"), DURATION("time", "of a fall by 60 dB")),
    .emit = emit_decay,
};

const NodeType smooth_node = {
    .name = "smooth",
    .category = "Sources and control",
    .summary = "Glides after its input.",
    .help =
        "y = (1 − k)·x + k·y[n−1], from 0, with k = 0.001^(1/(time·rate)): after `time`, a "
        "thousandth of a step is left.",
    .example = "return 0.2 * saw(smooth(seq(metro(2), { 110, 165, 220, 147 }), 0.2))",
    PARAMETERS(SIGNAL_INPUT, DURATION("time", "of a glide; 0 passes x as it is")),
    .emit = emit_smooth,
};
