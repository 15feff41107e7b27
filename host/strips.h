// Prepares a recording for a `sample` that loops or speeds up. nodes/sources/sample.h has the form.
#pragma once

#include "sound/recording.h"

typedef struct {
  double rate;  // the node's
  enum { LOOP_NONE, LOOP_WHOLE, LOOP_POINTS } loop;
  uint32_t first_level, last_level;
} StripPlan;

typedef struct {
  double *numbers;  // from malloc
  size_t count;
  size_t index;  // how many of them are the index; 0 if they are a plain recording
} Strips;

// About how many numbers `strips_make` will give.
double strips_size(const Recording *recording, const StripPlan *plan);

// The recording is at its own rate, and with LOOP_POINTS it has a loop that lies within it. False
// if there is no memory; free the numbers either way.
bool strips_make(Strips *strips, const Recording *recording, const StripPlan *plan);
