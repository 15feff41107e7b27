// The cycles of a wavetable, each at many bandwidths.
//
// Level 0 is a cycle's mean, and level l above it has the harmonics up to 2^((l − 1)/3). A level
// holds each cycle as the coefficients of a cubic B-spline, whose droop is taken out beforehand, so
// reading it loses no treble. It has just enough of them to keep the spline's images 80 dB down.
#pragma once

#include "engine/equations/equations.h"

enum {
  LEVELS_AN_OCTAVE = 3,
  SPLINE_POINTS = 4,
  MOST_LEVEL_NUMBERS = 1 << 25,
};

// The table begins with these for each level. A level's cycles follow each other from its start.
// Each has SPLINE_POINTS more coefficients than the size, of which one comes before the first.
enum { LEVEL_START, LEVEL_SIZE, LEVEL_FIELDS };

// The first level that has every harmonic.
uint32_t levels_top(uint32_t cycle);

// The table for `cycles` cycles of `cycle` frames. Its count is 0 if it would pass the limit.
Table levels_build(Arena *arena, const double *frames, uint32_t cycle, uint32_t cycles);
