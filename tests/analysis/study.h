// Analyses a patch from text. Line 1 is `local x = input()`, so the patch's own lines start at 2.
#pragma once

#include "engine/analysis/analysis.h"
#include "tests/support/support.h"

typedef struct Study {
  Graph *graph;
  const struct Study *earlier;  // all live until the program ends
  Analysis analysis;
  double rate;
  bool found;
  const char *messages;
} Study;

const Study *study_attempt(const char *patch, double rate);
const Study *study(const char *expression);  // which must have a response, at TEST_RATE

double complex study_gain(const Study *study, double hz);
PolesAndZeros study_roots(const Study *study);

// The bilinear transform's s at `hz`, for a cutoff that is prewarped to s = j.
double complex analog_s(double hz, double cutoff, double rate);

#define assert_gain(study, hz, expected) \
  assert_near(cabs(study_gain(study, hz) / (expected)-1), 0, 1e-9)
