// Small dense matrices, and their eigenvalues with repeated ones told as such.
#pragma once

#include "engine/base/sparse.h"

typedef struct {
  Real *cells;
  uint32_t size, stride;
} Matrix;

static inline Matrix matrix_create(Arena *arena, uint32_t size) {
  return (Matrix){NEW(arena, Real, (size_t)size * size), size, size};
}

static inline Real *matrix_row(const Matrix *matrix, uint32_t row) {
  return matrix->cells + (size_t)row * matrix->stride;
}

// to += factor * from. What cancels becomes exactly zero.
void row_add(Real *to, const Real *from, Real factor, uint32_t count);

// Takes out a row and the column of the same number.
void matrix_remove(Matrix *matrix, uint32_t index);

typedef struct {
  double complex z;
  uint32_t count;      // its multiplicity
  uint32_t cancelled;  // how many of those meet a root of the other kind
  double blur;         // how far rounding in the coefficients may move it
} Root;

typedef LIST(Root) RootList;

// Appends all eigenvalues but those at the origin, and spoils the matrix. False if LAPACK fails.
bool matrix_eigenvalues(Arena *arena, Matrix *matrix, RootList *roots);
