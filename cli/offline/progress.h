// One line on a terminal that shows how far a render is. Elsewhere it shows nothing.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  bool shown;
  uint64_t start, due;  // nanoseconds
} Progress;

// Call it before anything is written to standard error.
Progress progress_start(void);

// Seconds of sound; `total` is 0 if it is not known. Any message takes the line's place.
void progress_show(Progress *progress, double done, double total);

double progress_elapsed(const Progress *progress);  // seconds
