// Directed graphs and their strongly connected components. An edge goes from a vertex to one that
// it needs.
#pragma once

#include <stdbool.h>

#include "engine/base/arena.h"

// Built in order: a vertex's edges, then digraph_end_vertex. Zeroed, it is empty.
typedef struct {
  Indices ends, targets;
} Digraph;

typedef struct {
  const uint32_t *items;
  uint32_t count;
} Span;

void digraph_add_edge(Arena *arena, Digraph *graph, uint32_t target);
void digraph_end_vertex(Arena *arena, Digraph *graph);
Span digraph_edges(const Digraph *graph, uint32_t vertex);

// Sorts 0..count-1 into buckets: vertex b of the result lists, in ascending order, each i with
// bucket_of[i] == b. NONE is in no bucket.
Digraph digraph_buckets(Arena *arena, const uint32_t *bucket_of, uint32_t count, uint32_t buckets);

// Each component comes after all that it needs.
typedef struct {
  uint32_t count;
  uint32_t *of;     // by vertex
  bool *cyclic;     // by component: it has several members, or one that needs itself
  Digraph members;  // by component, in ascending order
} Components;

Components digraph_components(Arena *arena, const Digraph *graph);
