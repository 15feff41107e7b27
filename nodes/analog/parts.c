#include "nodes/analog/parts.h"

Term prewarped_gain(const Expansion *node, Term cutoff) {
  // Never negative anyway; saying so spares the solver its pivoting.
  return absolute(apply(OP_TAN, mul(cutoff, PI / node->rate)));
}

Term integrate(Expansion *node, Term x, Term g) {
  const Term s = state(node, 0), v = mul(g, x), y = add(v, s);
  define(s, add(y, v));
  return y;
}

Term one_pole(Expansion *node, Term x, Term g) {
  const Term lp = unknown(node);
  define(lp, integrate(node, sub(x, lp), g));
  return lp;
}
