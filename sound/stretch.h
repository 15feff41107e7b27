// Resamples a sound that is all in memory, with no delay. Each gives false if there is no memory.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  double *frames;
  size_t count;
} Frames;

// With `ratio` frames for each one, and silence around it. It fills as much of `to` as that gives.
bool stretch(Frames from, Frames to, double ratio);

// One period into one period, as if it had always been repeating.
bool stretch_loop(Frames from, Frames to);

// How far the filter reaches to either side, in frames at the lower rate, with room to spare.
enum { STRETCH_REACH = 256 };
