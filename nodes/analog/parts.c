#include "nodes/analog/parts.h"

Term saturate(const Expansion *node, Term x) {
  return apply(choice_of(node, "shape") ? OP_SOFTSIGN : OP_TANH, x);
}

Term prewarped_gain(const Expansion *node, Term cutoff) {
  // Never negative anyway; saying so spares the solver its pivoting.
  return absolute(apply(OP_TAN, mul(cutoff, PI / node->rate)));
}

Term damping_of_quality(Term q) { return divide(0.5, absolute(q)); }

Term integrate(Expansion *node, Term x, Term g) {
  const Term s = state(node, 0), y = add(mul(g, x), s);
  define(s, sub(mul(2, y), s));  // y + g·x, but a loop that is solved for y need not find x
  return y;
}

Term one_pole(Expansion *node, Term x, Term g) {
  const Term lp = unknown(node);
  define(lp, integrate(node, sub(x, lp), g));
  return lp;
}

Term one_pole_allpass(Expansion *node, Term x, Term g) {
  const Term lp = one_pole(node, x, g);
  return sub(lp, sub(x, lp));
}

Modes two_pole(Expansion *node, Term x, Term g, Term R) {
  const Term hp = unknown(node);
  const Term bp = integrate(node, hp, g);
  const Term lp = integrate(node, bp, g);
  define(hp, sub(sub(x, mul(mul(2, R), bp)), lp));
  return (Modes){hp, bp, lp};
}
