#include "nodes/digital/direct.h"

static Term term_at(Coefficients c, uint32_t k) { return k <= c.order ? c.terms[k] : literal(0); }

static Term *states(Expansion *node, uint32_t count) {
  Term *made = NEW(node->equations->arena, Term, count);
  for (uint32_t i = 0; i < count; i++) made[i] = state(node, 0);
  return made;
}

// w = x − Σ aₖ·w[n−k], y = Σ bₖ·w[n−k]. The sums take the newest term last, as it comes last.
static Term canonical(Expansion *node, Term x, Coefficients b, Coefficients a) {
  const uint32_t order = a.order > b.order ? a.order : b.order;
  const Term *past = states(node, order);
  Term w = x, y = literal(0);
  for (uint32_t k = order; k > 0; k--) {
    w = sub(w, mul(term_at(a, k), past[k - 1]));
    y = add(y, mul(term_at(b, k), past[k - 1]));
  }
  for (uint32_t k = 0; k < order; k++) define(past[k], k ? past[k - 1] : w);
  return add(y, mul(b.terms[0], w));
}

// y = b0·x + s₁, then sₖ ← bₖ·x + sₖ₊₁ − aₖ·y.
static Term transposed(Expansion *node, Term x, Coefficients b, Coefficients a) {
  const uint32_t order = a.order > b.order ? a.order : b.order;
  const Term *s = states(node, order);
  const Term y = add(mul(b.terms[0], x), order ? s[0] : literal(0));
  for (uint32_t k = 1; k <= order; k++) {
    const Term ahead = add(mul(term_at(b, k), x), k < order ? s[k] : literal(0));
    define(s[k - 1], sub(ahead, mul(term_at(a, k), y)));
  }
  return y;
}

// In the first forms the zeros and the poles each have a memory of their own.
Term direct_form(Expansion *node, DirectForm form, Term x, Coefficients b, Coefficients a) {
  const Term one = literal(1);
  const Coefficients unity = {&one, 0};
  switch (form) {
    case DF1: return canonical(node, canonical(node, x, b, unity), unity, a);
    case DF2: return canonical(node, x, b, a);
    case TDF1: return transposed(node, transposed(node, x, unity, a), b, unity);
    default: return transposed(node, x, b, a);
  }
}

Coefficients coefficients_from(Expansion *node, const double *numbers, uint32_t order,
                               double divisor) {
  Term *terms = NEW(node->equations->arena, Term, order + 1);
  for (uint32_t k = 0; k <= order; k++) terms[k] = data(node, numbers[k] / divisor);
  return (Coefficients){terms, order};
}
