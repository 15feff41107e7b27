// Carries sound from an input stream to an output stream that runs on another thread, and perhaps
// by another clock. It keeps a cushion between them, and skips or waits when that drifts too far.
#pragma once

#include <stdint.h>

#include "cli/live/ring.h"

typedef struct {
  Ring ring;  // of frames of floats
  float *block;
  uint32_t period;  // frames in a block
  bool flowing;     // the cushion has filled
} Inlet;

bool inlet_create(Inlet *inlet, uint32_t channels, uint32_t period);  // false if there is no memory
void inlet_destroy(Inlet *inlet);                                     // also one that is all zero

// The input's thread.
void inlet_write(Inlet *inlet, const float *frames, size_t count);

// The output's thread: fills `block`, with silence if it must. False if the flow broke.
bool inlet_read(Inlet *inlet);
