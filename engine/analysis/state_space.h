// The poles and the zeros of one part of a system, from its state-space form.
#pragma once

#include "engine/analysis/matrix.h"
#include "engine/analysis/system.h"

// The samples of memory in one part. The time for its roots grows as the cube.
enum { MOST_ORDER = 512 };

typedef enum { ROOTS_FOUND, ROOTS_TOO_MANY, ROOTS_FAILED } Outcome;

// Roots other than those at the origin, gathered part by part.
typedef struct {
  Arena *arena;
  RootList roots;
  uint64_t delay;  // for zeros: the frames before an impulse first shows at the output
  uint32_t order;  // of the last part
} Harvest;

Outcome part_poles(Part *part, Harvest *harvest);

// Of the path from `entry`, which is outside the part, to `exit`, which is in it.
Outcome part_zeros(Part *part, uint32_t entry, uint32_t exit, Harvest *harvest);
