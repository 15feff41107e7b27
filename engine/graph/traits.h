// What there is to know a node by, when two graphs are compared: its traits and its neighbours.
// Both graphs share one numbering. Each has a last vertex that reads its outputs.
#pragma once

#include "engine/graph/graph.h"

// Each is a hash, and takes in the ones before it.
typedef enum {
  TRAIT_KIND,      // type and clock, and the name if both graphs have it
  TRAIT_SETTINGS,  // its numbers and options
  TRAIT_UPSTREAM,  // the settings and wiring of all that it depends on
  TRAIT_COUNT,
} Trait;

typedef struct {
  const Node *node;          // NULL for the outputs
  bool named;                // both graphs have a node of this name, type and clock
  bool shared[TRAIT_COUNT];  // the other graph has a node with this trait
  uint64_t traits[TRAIT_COUNT];
} Vertex;

typedef struct {
  uint32_t source, reader;
  uint32_t outlet;  // of the source
  bool first;       // no other link comes before it in the reader
  uint64_t inlet;   // of the reader: the parameter and the place in its list, or the channel
} Link;

typedef struct {
  LIST(Vertex) vertices;
  LIST(Link) links;
  uint32_t first_after;     // the vertices below it are the running graph's
  Digraph inputs, readers;  // by vertex, its links
} GraphPair;

GraphPair graph_pair(Arena *arena, const Graph *before, const Graph *after);
