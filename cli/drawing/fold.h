// Nodes that one box can stand for: those of alike voices, and long runs of one node in series.
#pragma once

#include "engine/graph/graph.h"

typedef struct {
  uint32_t *box;     // by node: the first node of its box
  Digraph members;   // by first node: all in its box
  uint32_t *series;  // by node: how many are in its series, itself included
} Folding;

// Nodes whose `marks` differ stay apart. With no marks, each node has its own box.
Folding fold_nodes(Arena *arena, const Graph *graph, const uint64_t *marks);
