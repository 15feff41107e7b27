// A system's poles and zeros in the z-plane, and whether it is stable.
#pragma once

#include "engine/analysis/state_space.h"
#include "engine/analysis/winding.h"

typedef struct {
  Outcome outcome;
  uint32_t order;  // of the part that had too many
  // By rising frequency. Of a conjugate pair only the upper is listed. Roots at the origin are
  // listed only if both poles and zeros were found.
  RootList list;
} Roots;

typedef enum {
  STABLE,
  MARGINAL,   // a pole lies on the unit circle
  UNSTABLE,   // one lies outside it, or a repeated one on it
  UNCERTAIN,  // rounding in the coefficients is enough to move one across
  UNKNOWN,    // the poles could be neither found nor counted
} Stability;

typedef struct {
  Roots poles, zeros;
  Stability stability;  // cancelled poles count, since rounding excites them
  Root deciding;        // the pole that the verdict rests on; its count is 0 if there is none
  Winding winding;      // if the verdict rests on this instead
} PolesAndZeros;

// The system's response must not be zero everywhere.
PolesAndZeros system_roots(Arena *arena, const System *system);

bool root_is_on_circle(const Root *root);
