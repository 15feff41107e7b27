// Evaluating a polynomial with twice the digits of a double. Near a cluster of roots its terms
// cancel, and plain arithmetic would leave nothing but rounding error.
#pragma once

#include <complex.h>
#include <stdint.h>

enum { MOST_DEGREE = 64 };

// Highest power first; `degree` + 1 coefficients.
typedef struct {
  const double *coefficients;
  uint32_t degree;
} Polynomial;

// The k-th derivative over k!.
typedef struct {
  double complex value;
  double scale;  // what it would be if no terms cancelled
} TaylorTerm;

// The first `count` terms of the polynomial's Taylor series about z.
void polynomial_taylor(Polynomial p, double complex z, uint32_t count, TaylorTerm *terms);
