// What the equations say about nodes: which form zero-delay groups, and which are heard.
#pragma once

#include "engine/equations/equations.h"

typedef struct {
  Digraph members;  // by group, its nodes; groups that share a node are one
  uint32_t *of;     // by node: its group, or NONE
} NodeGroups;

NodeGroups node_groups(Arena *arena, const Graph *graph, const Equations *equations);

// By node: whether one of the outputs needs it.
bool *nodes_heard(Arena *arena, const Graph *graph, const Source *outputs, uint32_t count);
