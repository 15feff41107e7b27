// Positions that fall between whole numbers: in a delay line, a recording or a period.
#pragma once

#include "nodes/common.h"

// In samples: more than rounding leaves in time·rate for the longest delay, and far from audible.
#define SAMPLE_SLACK 0x1p-26

typedef struct {
  Term whole, fraction;
} Position;

// x within `slack` of a whole number is that number, with a fraction of exactly 0.
Position position_of(Term x, Term slack);

// The weights that give, at `fraction`, the polynomial through an even number of points that lie
// at 1 − count/2, …, 0, 1, …, count/2. At a fraction of 0 they are exactly 0 and 1. The gain of
// such an interpolator is at most 1 at every frequency, so it is safe in a loop.
void lagrange_weights(Term fraction, int count, Term *weights);
