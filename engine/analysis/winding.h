// Stability without the poles, for loops that are too long for them to be found.
#pragma once

#include "engine/analysis/system.h"

typedef struct {
  bool counted;      // false if that would have taken more than a few seconds
  uint32_t outside;  // poles beyond the unit circle
  bool grazing;      // a pole lies on it
} Winding;

Winding system_winding(Arena *arena, const System *system);
