// How late a patch's sound is, for a host that lines it up with others.
#pragma once

#include "engine/equations/equations.h"

// In frames: the most that its nodes declare along any way from an input to an output or, if there
// is no such way, along any at all.
double patch_latency(const Graph *graph, const Equations *equations);
