// Keeps the output within ±1. It adds no latency, and passes quieter signals bit for bit.
#pragma once

#include <stdint.h>

typedef struct {
  double peak;     // what the signal is divided by; at least 1
  double release;  // its factor a frame, once the hold is over
  double haste;    // the share of its dB beyond the knee that it loses besides
  uint32_t hold, held;
} Limiter;

Limiter limiter_create(double rate);

// Works in place on interleaved frames. All channels get one gain, so the image stays put. What is
// not finite becomes 0.
void limiter_process(Limiter *limiter, double *samples, uint32_t channels, uint32_t frames);
