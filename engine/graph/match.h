// Which node of an edited patch is which node of the running one.
#pragma once

#include "engine/graph/graph.h"

// For each node of `after`, its node in `before` or NONE. Matched nodes have the same type and
// clock, and no node is matched twice.
uint32_t *graph_match(Arena *arena, const Graph *before, const Graph *after);
