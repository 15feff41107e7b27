// The integrator that analog filters are drawn with, in each of the textbook's forms, and its
// inverse. The gain always comes before the memory, so the trapezoidal forms agree even while the
// cutoff moves.
#include "nodes/analog/parts.h"

enum { TDF2, DF2, DF1, NAIVE };

// y = v + c·v[n−1] + p·y[n−1], where v is the scaled input. Without sigma, c = p = 1.
typedef struct {
  Term v, c, p;
} Step;

static Term limited(const Expansion *node, Term y) {
  return flag_of(node, "saturate") ? apply(OP_TANH, y) : y;
}

static Term transposed_form_2(Expansion *node, Step step) {
  const Term s = state(node, 0), y = limited(node, add(step.v, s));
  define(s, add(mul(step.p, y), mul(step.c, step.v)));
  return y;
}

static Term direct_form_2(Expansion *node, Step step) {
  const Term last_w = state(node, 0), w = add(step.v, mul(step.p, last_w));
  const Term sum = add(w, mul(step.c, last_w)), y = limited(node, sum);
  // What the saturator takes from the output leaves the memory too, as in the other forms.
  const Term loss = mul(sub(sum, y), divide(step.p, add(step.p, step.c)));
  define(last_w, flag_of(node, "saturate") ? sub(w, loss) : w);
  return y;
}

static Term direct_form_1(Expansion *node, Step step) {
  const Term last_y = state(node, 0), last_v = previous(node, step.v);
  const Term y = limited(node, add(add(step.v, mul(step.c, last_v)), mul(step.p, last_y)));
  define(last_y, y);
  return y;
}

static Term gain_of(Expansion *node) {
  const Term cutoff = signal_of(node, "cutoff");
  if (is_given(node, "prewarp")) {
    // tan(p)/p has reached its limit long before so small a p.
    const Term p = maximum(signal_of(node, "prewarp"), 1e-6);
    return mul(absolute(cutoff), divide(prewarped_gain(node, p), p));
  }
  if (choice_of(node, "form") == NAIVE) return mul(absolute(cutoff), PI / node->rate);
  return prewarped_gain(node, cutoff);
}

static Step trapezoid(Expansion *node, Term x, Term g) {
  if (!is_given(node, "sigma")) return (Step){mul(g, x), literal(1), literal(1)};
  const Term a = mul(signal_of(node, "sigma"), 1 / node->rate), growth = apply(OP_EXP, a);
  const Term scale = absolute(divide(2, add(2, a)));
  return (Step){mul(mul(g, scale), x), growth, mul(sub(mul(2, scale), 1), growth)};
}

static void emit_integrator(Expansion *node) {
  const Term x = signal_of(node, "x"), g = gain_of(node);
  switch (choice_of(node, "form")) {
    case TDF2: output(node, NULL, transposed_form_2(node, trapezoid(node, x, g))); break;
    case DF2: output(node, NULL, direct_form_2(node, trapezoid(node, x, g))); break;
    case DF1: output(node, NULL, direct_form_1(node, trapezoid(node, x, g))); break;
    default:
      if (is_given(node, "sigma")) node_error(node, "the naive form takes no sigma");
      output(node, NULL,
             transposed_form_2(node, (Step){mul(mul(2, g), x), literal(0), literal(1)}));
  }
}

const NodeType integrator_node = {
    .name = "integrator",
    .category = ANALOG_FILTERS,
    .summary = "The ∫ that analog filters are drawn with.",
    .help =
        "The trapezoidal rule: y = g·x + s, then s ← y + g·x, with g = tan(π·cutoff/rate). The "
        "forms `tdf2`, `df2` and `df1` differ only in what they remember. `naive` is "
        "y = s + 2π·cutoff/rate·x, s ← y. With `sigma` and a = sigma/rate, "
        "H = 2g/(2+a) · (1 + eᵃz⁻¹)/(1 − (2−a)/(2+a)·eᵃz⁻¹).",
    .example = "return feedback(function(y) return integrator(0.3 * saw(110) - y, 400) end)",
    PARAMETERS(
        SIGNAL_INPUT, FREQUENCY("cutoff", "where the gain is 1"),
        {.name = "form",
         CHOICES("tdf2", "df2", "df1", "naive"),
         .presence = OPTION,
         .reshapes = true,
         .help = "the structure"},
        {.name = "prewarp",
         .presence = SWITCH,
         .high = HIGHEST_FREQUENCY,
         .per_rate = true,
         .unit = "Hz",
         .help = "the frequency p that is mapped exactly, in place of `cutoff`: "
                 "g = (cutoff/p)·tan(π·p/rate); 0 turns prewarping off"},
        {.name = "saturate", .takes = TAKES_FLAG, .presence = OPTION, .help = "y = tanh(g·x + s)"},
        {.name = "sigma",
         .presence = OPTION,
         .low = -1,
         .high = 1,
         .per_rate = true,
         .unit = "1/s",
         .help = "the rate of growth of the signals that are integrated best"}),
    .emit = emit_integrator,
};

static void emit_differentiator(Expansion *node) {
  const Term x = signal_of(node, "x"), g = prewarped_gain(node, signal_of(node, "cutoff"));
  const Term s = state(node, 0), w = sub(x, s);
  define(s, add(w, x));
  // The gain comes last, or the cutoff's own movement would be differentiated.
  output(node, NULL, mul(w, divide(1, g)));
}

const NodeType differentiator_node = {
    .name = "differentiator",
    .category = ANALOG_FILTERS,
    .summary = "The inverse of `integrator`.",
    .help =
        "H = (1 − z⁻¹)/(g·(1 + z⁻¹)), with g = tan(π·cutoff/rate). Its pole at half the rate "
        "rings for ever unless a loop damps it.",
    .example = "return feedback(function(y) return 0.3 * saw(110) - differentiator(y, 400) end)",
    PARAMETERS(SIGNAL_INPUT, {.name = "cutoff",
                              .low = 1e-6,
                              .high = HIGHEST_FREQUENCY,
                              .per_rate = true,
                              .unit = "Hz",
                              .help = "where the gain is 1"}),
    .emit = emit_differentiator,
};
