// Roughly what values each signal takes, by interval arithmetic over the simplest nodes. It serves
// only hints: an oscillator overshoots its bounds, and most nodes have none.
#pragma once

#include "engine/graph/graph.h"

typedef struct {
  double low, high;
  const char *param;  // the name of one that moves it, or NULL
} Bounds;

// By node.
const Bounds *bounds_of_nodes(Arena *arena, const Graph *graph);

Bounds bounds_of(const Bounds *nodes, Source source);
