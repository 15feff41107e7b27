// Nodes that one box can stand for. A unit is one node, all that a call to a node in Lua has made,
// or a long run of one node in series. A box holds alike units, such as those of many voices.
#pragma once

#include "engine/graph/graph.h"

typedef struct {
  uint32_t *box;    // by node: the first node of its box
  Digraph members;  // by first node: all in its box
  uint32_t *unit;   // by node: how many nodes its unit has
} Folding;

// Nodes whose `marks` differ stay apart. With no marks, each node has its own box.
Folding fold_nodes(Arena *arena, const Graph *graph, const uint64_t *marks);
