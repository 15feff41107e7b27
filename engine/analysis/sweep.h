// Readings over a logarithmic range of frequencies, placed closely where the response moves fast.
#pragma once

#include "engine/analysis/roots.h"
#include "engine/analysis/transfer.h"

// By rising frequency, from 10 Hz or below the lowest root, up to half the rate.
typedef LIST(Reading) Sweep;

Sweep sweep_response(Arena *arena, const System *system, const PolesAndZeros *roots, double rate);
