// dx/dt, from the rule that integrates it. With w = (T/2)·dx/dt and p = (1 − z⁻¹)/(1 + z⁻¹), the
// trapezoidal rule is x = w/p. It maps a part that is much faster than a sample to z = −1, where
// it rings for ever once a junction has kicked it.
//
// The damped rule is x = w·(1/p + R·p/(p + C)), the generalised-α method. The second term is
// passive, so what is stable stays so. Such a part lands on z = −1/2, and the price is an error of
// p²/9 in each reactance: 0.05% at 1 kHz and a rate of 48 kHz, a third of the trapezoid's own.
#include "nodes/common.h"

#define R (1.0 / 6)
#define C 1.5

static void emit_derivative(Expansion *node) {
  const Term x = signal_of(node, "x"), s = state_resting_at(node, x);
  Term w = sub(x, s);
  if (flag_of(node, "damped")) {
    // The high-pass p/(p + C) of w is (w − t)/(1 + C).
    const Term t = state_resting_at(node, literal(0));
    const double share = R / (1 + C), gain = 2 * C / (1 + C);
    w = mul(1 / (1 + share), sub(x, sub(s, mul(share, t))));
    define(t, add(mul(gain, w), mul(1 - gain, t)));
  }
  define(s, add(mul(2, w), s));
  output(node, NULL, mul(data(node, 2 * node->rate), w));
}

// Its state is in the units of x, so a capacitor keeps its voltage when its value is edited.
const NodeType derivative_node = {
    .name = "derivative",
    .hidden = true,
    PARAMETERS(SIGNAL_INPUT, {.name = "damped", .takes = TAKES_FLAG, .presence = DEFAULTED}),
    .emit = emit_derivative,
};
