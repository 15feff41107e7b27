#include "nodes/polynomial/factors.h"

#include <float.h>

double factor_coefficient(Factor factor, uint32_t k) {
  if (k > factor.degree) return 0;
  if (k == 0) return 1;
  const double complex first = factor.roots[0], second = factor.degree == 2 ? factor.roots[1] : 0;
  return creal(k == 1 ? -(first + second) : first * second);
}

uint32_t factors_of(const Roots *roots, Factor factors[MOST_DEGREE]) {
  uint32_t count = 0;
  Factor real = {0};
  for (uint32_t i = 0; i < roots->count; i++) {
    const double complex root = roots->items[i];
    if (cimag(root) != 0) {
      factors[count++] = (Factor){2, {root, roots->items[++i]}};
    } else if (real.degree) {
      factors[count++] = (Factor){2, {real.roots[0], root}};
      real.degree = 0;
    } else {
      real = (Factor){1, {root, root}};
    }
  }
  if (real.degree) factors[count++] = real;
  return count;
}

// The logarithm of the product of the distances from a's first root to b's.
static double remoteness(Factor a, Factor b) {
  double sum = 0;
  for (uint32_t i = 0; i < b.degree; i++) sum += log(cabs(a.roots[0] - b.roots[i]) + DBL_EPSILON);
  return sum;
}

// Leja's order: each factor is the one farthest from all before it. Neighbours in a row would pile
// up gain at one frequency, and the rounding errors made there would swamp the others.
static void spread(Factor *factors, uint32_t count) {
  for (uint32_t next = 1; next < count; next++) {
    uint32_t best = next;
    double farthest = -INFINITY;
    for (uint32_t i = next; i < count; i++) {
      double distance = 0;
      for (uint32_t k = 0; k < next; k++) distance += remoteness(factors[i], factors[k]);
      if (distance > farthest) {
        farthest = distance;
        best = i;
      }
    }
    const Factor chosen = factors[best];
    factors[best] = factors[next];
    factors[next] = chosen;
  }
}

static void place(Factor zeros, Sections *sections) {
  Section *best = NULL;
  double nearest = INFINITY;
  for (uint32_t i = 0; i < sections->count; i++) {
    Section *section = &sections->items[i];
    if (section->zeros.degree || section->poles.degree < zeros.degree) continue;
    const double distance = remoteness(zeros, section->poles) / section->poles.degree;
    if (!best || distance < nearest) {
      nearest = distance;
      best = section;
    }
  }
  if (!best) best = &sections->items[sections->count++];
  best->zeros = zeros;
}

void sections_of(const Roots *zeros, const Roots *poles, Sections *sections) {
  Factor factors[MOST_DEGREE];
  *sections = (Sections){.count = factors_of(poles, factors)};
  spread(factors, sections->count);
  for (uint32_t i = 0; i < sections->count; i++) sections->items[i].poles = factors[i];

  // A lone real zero stays last, or it could take the only room that a pair has.
  const uint32_t count = factors_of(zeros, factors);
  spread(factors, zeros->count / 2);
  for (uint32_t i = 0; i < count; i++) place(factors[i], sections);
}

bool polynomial_of(Expansion *node, const char *name, Polynomial *p) {
  const Argument *list = argument_of(node, name);
  if (!list->count) {
    node_error(node, "%s has no coefficients", name);
    return false;
  }
  for (uint32_t i = 0; i < list->count; i++) {
    if (isfinite(list->numbers[i])) continue;
    node_error(node, "%s[%u] is not finite", name, i + 1);
    return false;
  }
  uint32_t first = 0;
  while (first + 1 < list->count && list->numbers[first] == 0) first++;
  *p = (Polynomial){list->numbers + first, list->count - first - 1};
  return true;
}

bool roots_of(Expansion *node, const char *name, Polynomial p, Roots *roots) {
  if (p.degree > MOST_DEGREE) {
    node_error(node, "%s is of order %u, past the limit of %d", name, p.degree, MOST_DEGREE);
    return false;
  }
  if (polynomial_roots(p, roots)) return true;
  node_error(node, "%s cannot be factored accurately; give its sections one by one", name);
  return false;
}
