// Sparse complex linear equations, eliminated row by row as they are written. Rows that come in
// the order of a patch's equations fill in little, since only the loops still open take part.
#pragma once

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "engine/base/arena.h"

// A sharp resonance near 0 Hz is a small difference of numbers near 1, so digits are precious.
typedef long double Real;
typedef long double complex Complex;

// Coefficients are doubles: a sum this much smaller than its terms is only their rounding.
#define NEGLIGIBLE (4 * DBL_EPSILON)

static inline Real rough_size(Complex z) { return fabsl(creall(z)) + fabsl(cimagl(z)); }

// A sum that knows when its terms have cancelled. Zeroed, it is empty.
typedef struct {
  Complex value;
  double largest;
} Sum;

static inline void sum_add(Sum *sum, Complex term) {
  const double size = (double)rough_size(term);
  sum->value += term;
  if (size > sum->largest) sum->largest = size;
}

static inline Complex sum_total(const Sum *sum) {
  return rough_size(sum->value) < NEGLIGIBLE * sum->largest ? 0 : sum->value;
}

typedef struct Sparse Sparse;

Sparse *sparse_create(Arena *arena);

// Starts a square matrix, reusing the memory of the last.
void sparse_begin(Sparse *matrix, uint32_t size);
void sparse_add(Sparse *matrix, uint32_t column, Complex value);
bool sparse_end_row(Sparse *matrix);  // false: the matrix is singular, and the rest is not wanted

// The products that elimination has taken since it was created.
uint64_t sparse_work(const Sparse *matrix);

// Replaces the right-hand side with the solution.
void sparse_solve(Sparse *matrix, Complex *x);

// A logarithm, since the determinant of a large matrix can be past the range of numbers.
double complex sparse_log_determinant(Sparse *matrix);

static inline bool sparse_determinant_is_positive(Sparse *matrix) {
  return cos(cimag(sparse_log_determinant(matrix))) > 0;
}
