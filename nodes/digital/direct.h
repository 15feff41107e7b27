// The four direct forms of H = B/A, where B = b0 + b1·z⁻¹ + … and A = 1 + a1·z⁻¹ + ….
#pragma once

#include "nodes/common.h"

#define DIGITAL_SECTIONS "Digital sections"

typedef enum { TDF2, DF1, DF2, TDF1 } DirectForm;
#define DIRECT_FORM_NAMES "tdf2", "df1", "df2", "tdf1"

// The terms from z⁰ to z^−order. The first of a denominator is taken to be 1.
typedef struct {
  const Term *terms;
  uint32_t order;
} Coefficients;

Term direct_form(Expansion *node, DirectForm form, Term x, Coefficients b, Coefficients a);

// Each of `order` + 1 numbers over `divisor`, as data.
Coefficients coefficients_from(Expansion *node, const double *numbers, uint32_t order,
                               double divisor);
