// A curve and its axes in a unit square, ready for a terminal or for SVG.
#pragma once

#include "engine/analysis/sweep.h"

typedef struct {
  double at;       // 0 at the left or the bottom, 1 at the other end
  char label[16];  // empty for a minor tick
  bool strong;     // a decade, or the line of zero
} Tick;

typedef LIST(Tick) Ticks;

typedef struct {
  double x, y;  // y may leave the square a little
  bool joined;  // to the point before
} Point;

typedef struct {
  Ticks across, up;  // those going up are evenly spaced, from 0 to 1
  LIST(Point) curve;
} Chart;

// The curve keeps the extremes of each of `columns` strips. Upwards there are at most `steps`.
// It reaches `depth` dB below the pass band or, if that is 0, far enough to show the stop band.
Chart chart_amplitude(Arena *arena, const Sweep *sweep, double depth, uint32_t columns,
                      uint32_t steps);

// Unwrapped, unless that would take more than a few turns.
Chart chart_phase(Arena *arena, const Sweep *sweep, uint32_t columns, uint32_t steps);
