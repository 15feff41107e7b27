// The arguments that move while a patch plays, and the values at which an analysis holds them.
#pragma once

#include "engine/analysis/operating_point.h"

// Equations in which any signal between two nodes can be looked up.
typedef struct {
  const Graph *graph;
  Equations *equations;    // NULL after reporting an error
  HashTable channels;      // from a source to the output that carries it
  uint32_t input, output;  // the patch's channels, from 0, that are the first in `equations`
} Probes;

Probes probes_attach(Arena *arena, const Graph *graph, Report *report);

// Makes another path the one to analyse, once. The output must exist.
void probes_choose(Probes *probes, uint32_t input, uint32_t output);

typedef enum { MOVED_BY_CONTROL, MOVED_BY_SIGNAL, MOVED_BY_INPUT } Mover;

typedef struct {
  const Node *node;
  const Parameter *parameter;
  double value;
  Mover mover;
} Held;

typedef LIST(Held) HeldList;

// Those of the nodes between the input and the output. Equal ones from a line count once.
HeldList held_arguments(Arena *arena, const Probes *probes, const OperatingPoint *point);
