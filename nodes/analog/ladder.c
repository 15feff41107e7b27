// The ladders: four one-poles in a row, with the last one's output fed back against the input. In
// the transistor ladder each stage stands alone; in the diode ladder each loads the one before.
#include "nodes/analog/parts.h"

enum { LINEAR, SATURATING, CIRCUIT };
enum { EXACT, CHEAP };
enum { STAGES = 4 };

// The feedback k at which each starts to oscillate.
#define TRANSISTOR_THRESHOLD 4.0
#define DIODE_THRESHOLD 17.0

// The lowest `res` is k = −1, where the gain at 0 Hz becomes infinite.
#define LADDER_PARAMETERS(threshold, cutoff_help)                                                  \
  PARAMETERS(SIGNAL_INPUT, FREQUENCY("cutoff", cutoff_help),                                       \
             {.name = "res",                                                                       \
              .presence = DEFAULTED,                                                               \
              .low = -1 / (threshold),                                                             \
              .high = 2,                                                                           \
              .help = "the resonance; it oscillates from 1, where the linear model stops"},        \
             {.name = "model",                                                                     \
              CHOICES("linear", "saturating", "circuit"),                                          \
              .presence = OPTION,                                                                  \
              .help = "where f acts: nowhere, on u, or in every stage"},                           \
             SHAPE_OPTION,                                                                         \
             {.name = "solve",                                                                     \
              CHOICES("exact", "cheap"),                                                           \
              .presence = OPTION,                                                                  \
              .help = "how u is found; see `wire`"},                                               \
             {.name = "highpass",                                                                  \
              .presence = SWITCH,                                                                  \
              .high = HIGHEST_FREQUENCY,                                                           \
              .per_rate = true,                                                                    \
              .unit = "Hz",                                                                        \
              .help = "feeds back `rc(y4, highpass).hp`, which keeps the bass at high resonance"}, \
             {.name = "compensate",                                                                \
              .takes = TAKES_FLAG,                                                                 \
              .presence = OPTION,                                                                  \
              .help = "multiplies x by 1 + k, which the pass band loses to the feedback"})

// f(x) in the models from `simplest` on, else x.
static Term shaped(const Expansion *node, uint32_t simplest, Term x) {
  return choice_of(node, "model") >= simplest ? saturate(node, x) : x;
}

static Term feedback_point(Expansion *node) {
  return choice_of(node, "solve") == CHEAP ? cheap_unknown(node) : unknown(node);
}

// u = x − k·y4.
static void close_loop(Expansion *node, Term u, Term y4, double threshold) {
  const Term res = choice_of(node, "model") == LINEAR
                       ? signal_within(node, "res", -1 / threshold, 1)
                       : signal_of(node, "res");
  const Term k = mul(threshold, res);
  Term x = signal_of(node, "x"), returned = y4;
  if (flag_of(node, "compensate")) x = mul(add(1, k), x);
  if (is_given(node, "highpass"))
    returned = sub(y4, one_pole(node, y4, prewarped_gain(node, signal_of(node, "highpass"))));
  define(u, sub(x, mul(k, returned)));
}

static void output_stages(Expansion *node, const Term y[STAGES + 1], int first) {
  static const char *const names[] = {"y0", "y1", "y2", "y3", "y4"};
  output(node, "lp", y[STAGES]);
  for (int i = first; i <= STAGES; i++) output(node, names[i], y[i]);
}

static void emit_ladder(Expansion *node) {
  const Term g = prewarped_gain(node, signal_of(node, "cutoff")), u = feedback_point(node);
  Term y[STAGES + 1] = {choice_of(node, "model") == SATURATING ? saturate(node, u) : u};
  for (int i = 1; i <= STAGES; i++) {
    y[i] = unknown(node);
    const Term inflow = shaped(node, CIRCUIT, y[i - 1]), outflow = shaped(node, CIRCUIT, y[i]);
    define(y[i], integrate(node, sub(inflow, outflow), g));
  }
  close_loop(node, u, y[4], TRANSISTOR_THRESHOLD);
  output_stages(node, y, 0);
  output(node, "bp", add(sub(y[2], mul(2, y[3])), y[4]));
  output(node, "hp", add(add(sub(y[0], mul(4, add(y[1], y[3]))), mul(6, y[2])), y[4]));
}

const NodeType ladder_node = {
    .name = "ladder",
    .category = ANALOG_FILTERS,
    .summary = "Transistor ladder, 24 dB an octave.",
    .help =
        "u = x − k·y4, with k = 4·res. `linear`: y0 = u, yᵢ = ∫(yᵢ₋₁ − yᵢ). `saturating`: the "
        "same with y0 = f(u). `circuit`: y0 = u, yᵢ = ∫(f(yᵢ₋₁) − f(yᵢ)).",
    .example = "return ladder(saw(55), 900 + 700 * sine(0.2), 0.8, { model = \"circuit\" })",
    LADDER_PARAMETERS(TRANSISTOR_THRESHOLD, "where it resonates"),
    OUTPUTS({"lp", "low-pass: y4"}, {"bp", "band-pass: y2 − 2·y3 + y4"},
            {"hp", "high-pass: y0 − 4·y1 + 6·y2 − 4·y3 + y4"}, {"y0", "the first stage's input"},
            {"y1", "after one pole"}, {"y2", "after two"}, {"y3", "after three"},
            {"y4", "after four"}),
    .emit = emit_ladder,
};

static void emit_diode_ladder(Expansion *node) {
  const Term g = prewarped_gain(node, signal_of(node, "cutoff")), u = feedback_point(node);
  Term y[STAGES + 1] = {u}, inflow = shaped(node, SATURATING, u);
  for (int i = 1; i <= STAGES; i++) y[i] = unknown(node);
  for (int i = 1; i <= STAGES; i++) {
    const Term outflow = shaped(node, CIRCUIT, i < STAGES ? sub(y[i], y[i + 1]) : y[i]);
    define(y[i], integrate(node, sub(inflow, outflow), i == 1 ? g : mul(0.5, g)));
    inflow = outflow;
  }
  close_loop(node, u, y[4], DIODE_THRESHOLD);
  output_stages(node, y, 1);
}

const NodeType diode_ladder_node = {
    .name = "diode_ladder",
    .category = ANALOG_FILTERS,
    .summary = "Diode ladder, 24 dB an octave, whose stages load each other.",
    .help =
        "u = x − k·y4, with k = 17·res. y1 = ∫(f(u) − f(y1−y2)), y2 = ½∫(f(y1−y2) − f(y2−y3)), "
        "y3 = ½∫(f(y2−y3) − f(y3−y4)), y4 = ½∫(f(y3−y4) − f(y4)). `linear` has no f, "
        "`saturating` only f(u), and `circuit` all.",
    .example = "return 2 * diode_ladder(saw(55), 300 + 3000 * decay(metro(4), 0.5), 0.8)",
    LADDER_PARAMETERS(DIODE_THRESHOLD, "of the first stage; it rings near cutoff/√2"),
    OUTPUTS({"lp", "low-pass: y4"}, {"y1", "the first stage"}, {"y2", "the second"},
            {"y3", "the third"}, {"y4", "the fourth"}),
    .emit = emit_diode_ladder,
};
