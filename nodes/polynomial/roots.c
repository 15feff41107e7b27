// The eigenvalues of the companion matrix are a first guess: they scatter an m-fold root by the
// m-th root of the rounding error, far enough to make a stable filter unstable. Aberth's iteration
// then polishes them in doubled precision, and clusters that are really one root are merged.
#include "nodes/polynomial/roots.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

enum { POLISHING_ROUNDS = 200, CENTRING_STEPS = 12 };

#define CLUSTER_GAP 1.2  // the next root is at least this many times a cluster's width away

static bool is_finite(double complex z) { return isfinite(creal(z)) && isfinite(cimag(z)); }

// The error of `polynomial_taylor`, as a share of a term's scale.
static double evaluation_noise(Polynomial p) { return 4 * p.degree * DBL_EPSILON * DBL_EPSILON; }

static bool guess(Polynomial p, Roots *roots) {
  const uint32_t n = p.degree;
  double companion[MOST_DEGREE * MOST_DEGREE] = {0}, re[MOST_DEGREE], im[MOST_DEGREE];
  for (size_t i = 0; i < n; i++) {
    companion[i * n] = -p.coefficients[i + 1] / p.coefficients[0];
    if (!isfinite(companion[i * n])) return false;
    if (i + 1 < n) companion[i * n + i + 1] = 1;
  }
  const lapack_int size = (lapack_int)n;
  if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', size, companion, size, re, im, NULL, 1, NULL, 1))
    return false;
  for (uint32_t i = 0; i < n; i++) roots->items[i] = re[i] + im[i] * (double complex)I;
  roots->count = n;
  return true;
}

// Newton's step, with the other roots divided out. 0 if the root cannot be bettered.
static double complex aberth_step(Polynomial p, const Roots *roots, uint32_t which) {
  const double complex z = roots->items[which];
  TaylorTerm terms[2];
  polynomial_taylor(p, z, 2, terms);
  if (cabs(terms[0].value) <= evaluation_noise(p) * terms[0].scale) return 0;
  double complex pull = terms[1].value / terms[0].value;
  for (uint32_t i = 0; i < roots->count; i++)
    if (i != which) pull -= 1 / (z - roots->items[i]);
  return is_finite(1 / pull) ? 1 / pull : 0;
}

static void polish(Polynomial p, Roots *roots) {
  // Equal guesses would never part, and real ones would never leave the real axis. A root so large
  // that the polynomial overflows there keeps its guess.
  for (uint32_t i = 0; i < roots->count; i++) {
    TaylorTerm term;
    polynomial_taylor(p, roots->items[i], 1, &term);
    if (is_finite(term.value)) roots->items[i] *= 1 + 1e-7 * cexp((i + 1.0) * (double complex)I);
  }
  bool moved = true;
  for (int round = 0; moved && round < POLISHING_ROUNDS; round++) {
    moved = false;
    for (uint32_t i = 0; i < roots->count; i++) {
      const double complex step = aberth_step(p, roots, i);
      roots->items[i] -= step;
      moved |= cabs(step) > 2 * DBL_EPSILON * cabs(roots->items[i]);
    }
  }
}

static void swap(double complex *a, double complex *b) {
  const double complex held = *a;
  *a = *b;
  *b = held;
}

// Brings the one nearest to `target` to the front; of equals, the first.
static void fetch_nearest(double complex *roots, uint32_t count, double complex target) {
  for (uint32_t i = 1; i < count; i++)
    if (cabs(roots[i] - target) < cabs(roots[0] - target)) swap(&roots[0], &roots[i]);
}

// An m-fold root is a simple root of derivative m − 1, so Newton's method finds it exactly.
static double complex centre_of(Polynomial p, const double complex *cluster, uint32_t m) {
  double complex centre = 0;
  for (uint32_t i = 0; i < m; i++) centre += cluster[i] / m;
  for (int step = 0; step < CENTRING_STEPS; step++) {
    TaylorTerm terms[MOST_DEGREE + 1];
    polynomial_taylor(p, centre, m + 1, terms);
    centre -= terms[m - 1].value / (m * terms[m].value);
  }
  return centre;
}

// Whether the first m Taylor terms vanish, to `tolerance` of their scale and z's own rounding.
static bool is_repeated_root(Polynomial p, double complex z, uint32_t m, double tolerance) {
  TaylorTerm terms[MOST_DEGREE + 1];
  polynomial_taylor(p, z, m + 1, terms);
  const double rounding = 4 * m * DBL_EPSILON * cabs(z);
  for (uint32_t k = 0; k < m; k++) {
    const double allowed = tolerance * terms[k].scale + cabs(terms[m].value) * pow(rounding, m - k);
    if (!(cabs(terms[k].value) <= allowed)) return false;
  }
  return true;
}

// Whether the m roots from `first` on are nearer to z than any other.
static bool surround(const Roots *roots, uint32_t first, uint32_t m, double complex z) {
  double inside = 0, outside = INFINITY;
  for (uint32_t i = 0; i < roots->count; i++) {
    const double distance = cabs(roots->items[i] - z);
    if (i >= first && i < first + m)
      inside = fmax(inside, distance);
    else
      outside = fmin(outside, distance);
  }
  return inside < outside;
}

// Merges a root with as many of those after it as are the same root, and returns their number.
static uint32_t merge(Polynomial p, Roots *roots, uint32_t first, double tolerance) {
  double complex *z = roots->items + first;
  const uint32_t count = roots->count - first;
  for (uint32_t i = 1; i < count; i++) fetch_nearest(z + i, count - i, z[0]);
  for (uint32_t m = count; m > 1; m--) {
    if (m < count && cabs(z[m] - z[0]) < CLUSTER_GAP * cabs(z[m - 1] - z[0])) continue;
    const double complex centre = centre_of(p, z, m);
    if (!is_repeated_root(p, centre, m, tolerance) || !surround(roots, first, m, centre)) continue;
    for (uint32_t i = 0; i < m; i++) z[i] = centre;
    return m;
  }
  return 1;
}

static void pair_conjugates(Roots *roots) {
  for (uint32_t i = 0; i < roots->count; i++) {
    double complex *z = &roots->items[i];
    const uint32_t others = roots->count - i - 1;
    fetch_nearest(z + 1, others, conj(z[0]));
    if (others && cabs(z[1] - conj(z[0])) < fabs(cimag(z[0]))) {
      z[1] = conj(z[0]);
      i++;
    } else {
      z[0] = creal(z[0]);
    }
  }
}

static Roots with_repeats_merged(Polynomial p, Roots roots, double tolerance) {
  for (uint32_t done = 0; done < roots.count;) done += merge(p, &roots, done, tolerance);
  pair_conjugates(&roots);
  return roots;
}

static bool multiplies_back(Polynomial p, const Roots *roots, double tolerance) {
  double complex product[MOST_DEGREE + 1] = {p.coefficients[0]};
  for (uint32_t i = 0; i < roots->count; i++)
    for (uint32_t k = i + 1; k > 0; k--) product[k] -= roots->items[i] * product[k - 1];
  for (uint32_t k = 0; k <= p.degree; k++)
    if (!(cabs(product[k] - p.coefficients[k]) <= tolerance * fabs(p.coefficients[k])))
      return false;
  return true;
}

// Clusters too tight even for doubled precision leave roots that are plainly wrong anywhere.
static bool agrees_at(Polynomial p, const Roots *roots, double complex z) {
  TaylorTerm term;
  polynomial_taylor(p, z, 1, &term);
  double complex product = p.coefficients[0];
  for (uint32_t i = 0; i < roots->count; i++) product *= z - roots->items[i];
  return cabs(product - term.value) <= 1e-11 * term.scale;
}

bool polynomial_roots(Polynomial p, Roots *roots) {
  const uint32_t degree = p.degree;
  while (p.degree > 0 && p.coefficients[p.degree] == 0) p.degree--;
  *roots = (Roots){0};
  if (p.degree > 0) {
    if (!guess(p, roots)) return false;
    polish(p, roots);
    *roots = with_repeats_merged(p, *roots, evaluation_noise(p));
    // Rounding the coefficients of (x − 0.9)⁴ splits its root. Undo that where it explains them.
    const double rounding = 2 * p.degree * DBL_EPSILON;
    const Roots meant = with_repeats_merged(p, *roots, rounding);
    if (multiplies_back(p, &meant, rounding)) *roots = meant;
    if (!agrees_at(p, roots, 2 * cexp((double complex)I))) return false;
  }
  roots->count = degree;  // the rest are at 0
  return true;
}
