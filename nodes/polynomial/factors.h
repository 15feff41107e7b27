// A ratio of polynomials as a cascade of real sections of the first and second order.
#pragma once

#include "nodes/common.h"
#include "nodes/polynomial/roots.h"

// The monic real polynomial with these roots. With degree 0 it is the number 1.
typedef struct {
  uint32_t degree;
  double complex roots[2];
} Factor;

typedef struct {
  Factor zeros, poles;
} Section;

typedef struct {
  Section items[MOST_DEGREE];
  uint32_t count;
} Sections;

// The coefficient of x^(degree − k), and 0 past the end.
double factor_coefficient(Factor factor, uint32_t k);

// Groups roots into quadratics, with one real root left over if their number is odd.
uint32_t factors_of(const Roots *roots, Factor factors[MOST_DEGREE]);

// Zeros go with the nearest poles that are at least as many; those left over get no poles.
void sections_of(const Roots *zeros, const Roots *poles, Sections *sections);

// A node's list of numbers without its leading zeros, or with a lone 0 if that is all it holds.
// False after reporting an error.
bool polynomial_of(Expansion *node, const char *name, Polynomial *p);

// `polynomial_roots` of the argument of that name. False after reporting an error.
bool roots_of(Expansion *node, const char *name, Polynomial p, Roots *roots);
