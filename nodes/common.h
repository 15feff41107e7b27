// The vocabulary that nodes share.
#pragma once

#include "engine/equations/expansion.h"

#define HIGHEST_FREQUENCY 0.499  // of the rate; the prewarped gain is infinite at one half

#define SIGNAL_INPUT \
  { .name = "x", .help = "the input" }

#define FREQUENCY(label, text) \
  { .name = (label), .high = HIGHEST_FREQUENCY, .per_rate = true, .unit = "Hz", .help = (text) }
