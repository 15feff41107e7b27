// The roots of a real polynomial, to the last digit even where they crowd together.
#pragma once

#include <stdbool.h>

#include "nodes/polynomial/taylor.h"

// A real root has no imaginary part at all, a complex one is followed by its exact conjugate, and
// repeated roots are equal.
typedef struct {
  double complex items[MOST_DEGREE];
  uint32_t count;
} Roots;

// The first coefficient must not be 0. False if the roots cannot be found accurately.
bool polynomial_roots(Polynomial p, Roots *roots);
