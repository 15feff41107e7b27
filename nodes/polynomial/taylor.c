#include "nodes/polynomial/taylor.h"

#include <math.h>

// The number high + low, where `low` collects the rounding errors of `high`.
typedef struct {
  double high, low;
} Wide;

typedef struct {
  Wide re, im;
  double scale;
} Sum;

// sum + a·b. Both roundings are recovered exactly: the product's by fma, the sum's as Knuth does.
static Wide add_product(Wide sum, Wide a, double b) {
  const double product = a.high * b, high = sum.high + product, taken = high - sum.high;
  const double sum_error = (sum.high - (high - taken)) + (product - taken);
  return (Wide){high, sum.low + a.low * b + fma(a.high, b, -product) + sum_error};
}

static Sum horner_step(Sum before, double complex z, double radius, Sum next) {
  return (Sum){add_product(add_product(next.re, before.re, creal(z)), before.im, -cimag(z)),
               add_product(add_product(next.im, before.re, cimag(z)), before.im, creal(z)),
               next.scale + before.scale * radius};
}

// Each division by (x − z) leaves the next term as its remainder.
void polynomial_taylor(Polynomial p, double complex z, uint32_t count, TaylorTerm *terms) {
  const double radius = cabs(z);
  Sum sums[MOST_DEGREE + 1];
  for (uint32_t i = 0; i <= p.degree; i++)
    sums[i] = (Sum){.re.high = p.coefficients[i], .scale = fabs(p.coefficients[i])};
  for (uint32_t k = 0; k < count && k <= p.degree; k++) {
    for (uint32_t i = 1; i <= p.degree - k; i++)
      sums[i] = horner_step(sums[i - 1], z, radius, sums[i]);
    const Sum *rest = &sums[p.degree - k];
    const double re = rest->re.high + rest->re.low, im = rest->im.high + rest->im.low;
    terms[k] = (TaylorTerm){re + im * (double complex)I, rest->scale};
  }
}
