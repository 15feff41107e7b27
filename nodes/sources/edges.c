#include "nodes/sources/edges.h"

// The filter turns sign(u) into u·P(2u² − 1), for u from −1 to 1. P, lowest power first, is the
// minimax fit for the deepest stopband with P(1) = 1 and a gain within +0.05 and −0.3 dB up to 1/3
// of the rate.
static const double edge_polynomial[] = {
    1.4500383153, -0.7412069526, 0.2625803520, 0.3062561684,  -0.3256612513, -0.5246104506,
    1.5876304129, -1.8447307432, 1.3074984920, -0.8877196766, 0.6256199636,  -0.2156946299,
};

Term edge(Term u) {
  const Term v = sub(mul(2, square(u)), 1);
  Term sum = literal(0);
  for (size_t k = COUNT_OF(edge_polynomial); k--;) sum = add(mul(sum, v), edge_polynomial[k]);
  return choose(sub(1, u), mul(u, sum), 1);
}

// The integral of `edge`, less that of the sign.
Term corner(Term u) {
  const Term v = sub(mul(2, square(u)), 1);
  Term sum = literal(0);
  double at_reach = 0;
  for (size_t k = COUNT_OF(edge_polynomial); k--;) {
    const double coefficient = edge_polynomial[k] / (4 * (double)(k + 1));
    sum = mul(add(sum, coefficient), v);
    at_reach += coefficient;
  }
  return choose(sub(1, u), sub(add(sum, 1 - at_reach), u), 0);
}
