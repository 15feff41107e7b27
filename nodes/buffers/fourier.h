// The discrete Fourier transform, for work at load.
#pragma once

#include <complex.h>

#include "engine/base/arena.h"

// What transforms of one length share.
typedef struct {
  uint32_t count, padded;                 // `padded` is a power of two, and `count` if that is one
  double complex *turns;                  // e^(−2πi·k/padded), for half a turn
  double complex *chirp, *filter, *work;  // only if `count` is not
} Fourier;

Fourier fourier_plan(Arena *arena, uint32_t count);

// x[k] becomes Σ x[n]·e^(−2πi·kn/count).
void fourier_transform(const Fourier *plan, double complex *x);
