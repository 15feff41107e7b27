#include "nodes/control/trigger.h"

enum { MOST_FACTORS = 3 };

// Whether x has come through the filters of `oversample`, and has at most been scaled since. A
// signal that is only held has two equal phases.
static bool is_upsampled(Term x, int factors) {
  if (!x.owner) return false;
  const Equation *e = equation(x.owner, x.value);
  if (e->op == OP_INTERLEAVE) return e->in[0] != e->in[1];
  return e->op == OP_MUL && factors > 0 &&
         (is_upsampled(term_of(x.owner, e->in[0]), factors - 1) ||
          is_upsampled(term_of(x.owner, e->in[1]), factors - 1));
}

Term is_high(Expansion *node, Term x) {
  if (is_upsampled(x, MOST_FACTORS))
    node_warning(node,
                 "a trigger or gate that is passed into oversample rings there, and fires many "
                 "times; use it inside without passing it, or for a sound write gt(x, 0)");
  return greater(x, 0);
}

Term rises(Expansion *node, Term x) {
  const Term high = is_high(node, x);
  return greater(high, previous(node, high));
}

Term restarts(Expansion *node) {
  const bool given = is_given(node, "reset");
  const Term restart = rises(node, given ? signal_of(node, "reset") : literal(0));
  return given ? restart : literal(0);
}
