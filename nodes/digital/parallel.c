// A simple pole, or a conjugate pair, is a branch of its own. The residues of poles that lie close
// together are huge and cancel, and those of equal poles do not exist, so such poles share a
// branch: a chain of sections, each fed by the one before and by the input.
#include "nodes/digital/parallel.h"

#include "nodes/polynomial/factors.h"

#define MOST_CANCELLATION 1e4  // between branches; as many digits are lost

typedef struct {
  Factor items[MOST_DEGREE];
  uint32_t branch[MOST_DEGREE];  // of each: the index of one of its members
  uint32_t count;
} Poles;

// One real pole, or a conjugate pair.
static void split_poles(const Roots *roots, Poles *poles) {
  for (uint32_t i = 0; i < roots->count; i++) {
    const double complex root = roots->items[i];
    poles->branch[poles->count] = poles->count;
    poles->items[poles->count++] = (Factor){cimag(root) != 0 ? 2 : 1, {root, conj(root)}};
    i += cimag(root) != 0;
  }
}

// The nearest pole of another branch, if they crowd this one too much; else NONE. What counts is
// how much nearer they are than the unit circle, where the filter is heard.
static uint32_t intruder(const Poles *poles, uint32_t which) {
  const double complex pole = poles->items[which].roots[0];
  const double reach = fabs(1 - cabs(pole)) + 1e-3;
  double cancellation = 1, least = INFINITY;
  uint32_t nearest = NONE;
  for (uint32_t i = 0; i < poles->count; i++) {
    if (poles->branch[i] == poles->branch[which]) continue;
    for (uint32_t k = 0; k < poles->items[i].degree; k++) {
      const double distance = cabs(pole - poles->items[i].roots[k]);
      cancellation *= fmax(1, reach / fmax(distance, 1e-30));
      if (distance < least) {
        least = distance;
        nearest = i;
      }
    }
  }
  return cancellation > MOST_CANCELLATION ? nearest : NONE;
}

static void join_crowded(Poles *poles) {
  for (uint32_t which = 0; which < poles->count; which++) {
    for (uint32_t other = intruder(poles, which); other != NONE; other = intruder(poles, which)) {
      const uint32_t joining = poles->branch[other];
      for (uint32_t i = 0; i < poles->count; i++)
        if (poles->branch[i] == joining) poles->branch[i] = poles->branch[which];
    }
  }
}

// The divided differences f[p₀], f[p₀, p₁], … of a function over a branch's poles. For one pole
// that is its residue. Leibniz's rule builds them factor by factor, and never divides by the
// distance between two of these poles.
typedef struct {
  double complex points[MOST_DEGREE], values[MOST_DEGREE];
  uint32_t count;
} Differences;

static void multiply_by_root(Differences *f, double complex root) {
  for (uint32_t i = f->count; i-- > 0;)
    f->values[i] = f->values[i] * (f->points[i] - root) + (i ? f->values[i - 1] : 0);
}

static void divide_by_root(Differences *f, double complex root) {
  for (uint32_t i = 0; i < f->count; i++)
    f->values[i] = (f->values[i] - (i ? f->values[i - 1] : 0)) / (f->points[i] - root);
}

// Of H times the branch's own denominator.
static Differences differences_of(double gain, const Roots *zeros, const Poles *poles,
                                  uint32_t branch) {
  Differences f = {.values = {gain}};
  for (uint32_t i = 0; i < poles->count; i++)
    for (uint32_t k = 0; poles->branch[i] == branch && k < poles->items[i].degree; k++)
      f.points[f.count++] = poles->items[i].roots[k];
  for (uint32_t i = 0; i < zeros->count; i++) multiply_by_root(&f, zeros->items[i]);
  for (uint32_t i = 0; i < poles->count; i++)
    for (uint32_t k = 0; poles->branch[i] != branch && k < poles->items[i].degree; k++)
      divide_by_root(&f, poles->items[i].roots[k]);
  return f;
}

// (before + N·x)/D, where D is the factor and N = f₀, or f₀ + f₁·(z − p), which is real.
static Term chain_link(Expansion *node, Term x, Term before, Factor factor,
                       const double complex *f) {
  const Term y = state(node, 0), a1 = data(node, factor_coefficient(factor, 1));
  Term ahead;
  if (factor.degree == 1) {
    ahead = add(before, mul(data(node, creal(f[0])), x));
  } else {
    const Term fed = add(before, mul(data(node, creal(f[0] - f[1] * factor.roots[0])), x));
    const Term s = previous(node, sub(fed, mul(data(node, factor_coefficient(factor, 2)), y)));
    ahead = add(s, mul(data(node, creal(f[1])), x));
  }
  define(y, sub(ahead, mul(a1, y)));
  return y;
}

Term partial_fractions(Expansion *node, Term x, double gain, const Roots *zeros,
                       const Roots *roots) {
  Poles poles = {0};
  split_poles(roots, &poles);
  join_crowded(&poles);
  Term sum = literal(0);
  for (uint32_t branch = 0; branch < poles.count; branch++) {
    if (poles.branch[branch] != branch) continue;
    const Differences f = differences_of(gain, zeros, &poles, branch);
    Term y = literal(0);
    for (uint32_t i = 0, used = 0; i < poles.count; i++) {
      if (poles.branch[i] != branch) continue;
      y = chain_link(node, x, y, poles.items[i], f.values + used);
      used += poles.items[i].degree;
    }
    sum = add(sum, y);
  }
  return sum;
}
