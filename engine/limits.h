// What a patch may ask of the engine. Past one of these it is refused; docs/limits.md lists them.
#pragma once

#include "engine/runtime/sizes.h"

enum {
  MOST_NODES = 250000,
  MOST_EQUATIONS = 24000000,
  MOST_CHANNELS = 256,           // in, and out
  MOST_CONTROLS = 4096,          // each `param` is one, each MIDI voice three
  MOST_UNKNOWNS = 1000,          // that Newton's method solves for in one group
  MOST_DELAY_SAMPLES = 1 << 25,  // in one delay line
  MOST_DELAY_MEMORY = 1 << 27,   // samples of 8 bytes, in all delay lines
  FASTEST_CLOCK = 4,             // oversampling reaches 2^4 times the rate
};

enum { LOWEST_RATE = 1000, HIGHEST_RATE = 3072000 };
