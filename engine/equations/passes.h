// What expand.c and expansion.c share.
#pragma once

#include "engine/equations/expansion.h"

typedef struct {
  Term wire;
  uint32_t node;
  const char *name;
} LateSignal;

struct Expander {
  const Graph *graph;  // NULL while a lone node is folded
  Report *report;
  Arena *scratch;
  Term *outputs;           // of all nodes
  uint32_t *first_output;  // by node
  LIST(LateSignal) late;
  HashTable control_names;
  HashTable tables;  // by their numbers' address
  double delay_memory;
  // Of the node in hand:
  bool in_cycle;
  uint32_t states, lines;
};

// A source as a term at the current clock.
Term expansion_read(Expansion *node, Source source);
