// Rounding scatters a root of multiplicity m over a ring of radius epsilon^(1/m), which is 0.1 for
// m = 16. Filters repeat their roots mostly at 0, 1 and -1, so those are taken out by elimination.
// Any other ring is known by its eigenvalues' poor condition, and replaced by its centre.
#include "engine/analysis/matrix.h"

#include <lapacke.h>
#include <string.h>

void row_add(Real *to, const Real *from, Real factor, uint32_t count) {
  if (factor == 0) return;
  for (uint32_t j = 0; j < count; j++) {
    if (from[j] == 0) continue;
    const Real sum = to[j] + factor * from[j];
    to[j] = fabsl(sum) < NEGLIGIBLE * fabsl(to[j]) ? 0 : sum;
  }
}

void matrix_remove(Matrix *matrix, uint32_t index) {
  const uint32_t size = --matrix->size;
  for (uint32_t i = 0; i < size; i++) {
    Real *to = matrix_row(matrix, i);
    const Real *from = matrix_row(matrix, i + (i >= index));
    if (to != from) memcpy(to, from, index * sizeof *to);
    memmove(to + index, from + index + 1, (size - index) * sizeof *to);
  }
}

static void add_to_diagonal(Matrix *matrix, Real amount) {
  for (uint32_t i = 0; i < matrix->size; i++) row_add(matrix_row(matrix, i) + i, &amount, 1, 1);
}

// The first column that is a weighted sum of those before it, or NONE. `rows` is room to work in.
static uint32_t find_dependent_column(const Matrix *matrix, Real **rows, Real *weights) {
  const uint32_t size = matrix->size;
  for (uint32_t i = 0; i < size; i++) memcpy(rows[i], matrix_row(matrix, i), size * sizeof(Real));
  for (uint32_t j = 0; j < size; j++) {
    uint32_t best = j;
    for (uint32_t i = j; i < size; i++)
      if (fabsl(rows[i][j]) > fabsl(rows[best][j])) best = i;
    Real *pivot = rows[best];
    rows[best] = rows[j];
    rows[j] = pivot;
    if (pivot[j] == 0) {
      for (uint32_t i = j; i--;) {
        for (uint32_t k = i + 1; k < j; k++) row_add(&rows[i][j], &rows[i][k], -weights[k], 1);
        weights[i] = rows[i][j] / rows[i][i];
      }
      return j;
    }
    for (uint32_t i = j + 1; i < size; i++)
      row_add(rows[i] + j, pivot + j, -rows[i][j] / pivot[j], size - j);
  }
  return NONE;
}

// Shrinks the matrix by each eigenvalue that is exactly `root`, and counts them. With a dependent
// column, A = B·C where B lacks that column; C·B has the same eigenvalues but for one zero.
static uint32_t deflate(Arena *arena, Matrix *matrix, Real root) {
  const uint32_t size = matrix->size;
  const Matrix room = matrix_create(arena, size);
  Real **rows = NEW(arena, Real *, size), *weights = NEW(arena, Real, size);
  for (uint32_t i = 0; i < size; i++) rows[i] = matrix_row(&room, i);
  add_to_diagonal(matrix, -root);
  for (uint32_t j; (j = find_dependent_column(matrix, rows, weights)) != NONE;) {
    for (uint32_t i = 0; i < j; i++)
      row_add(matrix_row(matrix, i), matrix_row(matrix, j), weights[i], matrix->size);
    matrix_remove(matrix, j);
  }
  add_to_diagonal(matrix, root);
  return size - matrix->size;
}

typedef struct {
  double complex z;
  double error;  // how far it may be from the truth
  double reach;  // how far off a neighbour on its ring may be
  uint32_t ring;
} Eigenvalue;

// NULL if LAPACK fails. The mean goes first: low poles differ from 1 only in their last digits.
static Eigenvalue *call_lapack(Arena *arena, const Matrix *matrix) {
  const size_t n = matrix->size;
  Real mean = 0;
  for (uint32_t i = 0; i < n; i++) mean += matrix_row(matrix, i)[i] / n;
  double *a = NEW(arena, double, n *(3 * n + 5)), *left = a + n * n, *right = left + n * n;
  double *re = right + n * n, *im = re + n, *scale = im + n, *condition = scale + n, norm;
  for (uint32_t i = 0; i < n; i++)
    for (uint32_t j = 0; j < n; j++) {
      a[j * n + i] = (double)(matrix_row(matrix, i)[j] - (i == j ? mean : 0));
      if (!isfinite(a[j * n + i])) return NULL;
    }
  const lapack_int size = (lapack_int)n;
  lapack_int low, high;
  if (LAPACKE_dgeevx(LAPACK_COL_MAJOR, 'B', 'V', 'V', 'E', size, a, size, re, im, left, size, right,
                     size, &low, &high, scale, &norm, condition, condition + n))
    return NULL;
  Eigenvalue *values = NEW(arena, Eigenvalue, n);
  for (uint32_t i = 0; i < n; i++)
    values[i] = (Eigenvalue){(double)(re[i] + mean) + I * im[i],
                             DBL_EPSILON * norm / fmax(condition[i], DBL_MIN), 0, i};
  return values;
}

// On a ring, neighbours are a few errors apart. The error of an exactly repeated root is without
// bound, so none may reach much beyond its nearest neighbour.
static void join_rings(Eigenvalue *values, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    values[i].reach = 32 * values[i].error;
    for (uint32_t j = 0; j < count; j++)
      if (j != i) values[i].reach = fmin(values[i].reach, 4 * cabs(values[i].z - values[j].z));
  }
  for (uint32_t i = 0; i < count; i++)
    for (uint32_t j = 0; j < i; j++) {
      const uint32_t ring = values[i].ring;
      if (ring == values[j].ring ||
          cabs(values[i].z - values[j].z) > fmin(values[i].reach, values[j].reach))
        continue;
      for (uint32_t k = 0; k <= i; k++)
        if (values[k].ring == ring) values[k].ring = values[j].ring;
    }
}

// A scattered root makes a regular polygon, whose offsets' squares sum to zero. Any other crowd is
// of distinct roots that are merely hard to place.
static void add_ring(Arena *arena, const Eigenvalue *values, uint32_t count, uint32_t ring,
                     RootList *roots) {
  Root centre = {0};
  double complex squares = 0;
  for (uint32_t i = 0; i < count; i++) centre.count += values[i].ring == ring;
  for (uint32_t i = 0; i < count; i++)
    if (values[i].ring == ring) centre.z += values[i].z / centre.count;
  for (uint32_t i = 0; i < count; i++) {
    const double complex offset = values[i].ring == ring ? values[i].z - centre.z : 0;
    centre.blur = fmax(centre.blur, cabs(offset));
    squares += offset * offset;
  }
  if (fabs(cimag(centre.z)) < centre.blur / 2) centre.z = creal(centre.z);
  if (centre.count > 1 && cabs(squares) < fmax(0.01 * centre.blur * centre.blur, 1e-12)) {
    PUSH(arena, *roots, centre);
    return;
  }
  for (uint32_t i = 0; i < count; i++)
    if (values[i].ring == ring)
      PUSH(arena, *roots, (Root){values[i].z, 1, .blur = fmin(values[i].error, values[i].reach)});
}

bool matrix_eigenvalues(Arena *arena, Matrix *matrix, RootList *roots) {
  Arena scratch = {.escape = arena->escape};
  deflate(&scratch, matrix, 0);
  for (int sign = -1; sign <= 1; sign += 2) {
    const uint32_t count = deflate(&scratch, matrix, sign);
    if (count) PUSH(arena, *roots, (Root){.z = sign, .count = count});
  }
  Eigenvalue *values = matrix->size ? call_lapack(&scratch, matrix) : NULL;
  const bool found = values || !matrix->size;
  if (values) join_rings(values, matrix->size);
  for (uint32_t ring = 0; values && ring < matrix->size; ring++)
    add_ring(arena, values, matrix->size, ring, roots);
  arena_free(&scratch);
  return found;
}
