#include "nodes/sources/position.h"

Position position_of(Term x, Term slack) {
  const Term whole = apply(OP_FLOOR, add(x, slack)), rest = sub(x, whole);
  return (Position){whole, choose(sub(rest, slack), rest, 0)};
}

// A point's weight is the product of the distances to all the others, scaled to 1 at the point.
void lagrange_weights(Term fraction, int count, Term *weights) {
  const int first = 1 - count / 2;
  Term before = literal(1), after = literal(1);
  for (int i = 0; i < count; i++) {
    weights[i] = before;
    if (i < count - 1) before = mul(before, sub(fraction, first + i));
  }
  for (int i = count - 1; i >= 0; i--) {
    double at_point = 1;
    for (int k = 0; k < count; k++) at_point *= k == i ? 1 : i - k;
    weights[i] = mul(mul(weights[i], after), 1 / at_point);
    if (i > 0) after = mul(after, sub(fraction, first + i));
  }
}
