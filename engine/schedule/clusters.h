// What the steps of partitioning share.
#pragma once

#include "engine/schedule/schedule.h"

typedef struct {
  Arena *arena;
  const Equations *equations;
  Digraph needs;  // between values, within a block
  Digraph users;  // the same edges, reversed
  bool *cyclic;   // by value
} Partitioning;

// The clusters that `labels` describe, by value, in the order of those labels and without `needs`.
// A label is NONE or below `limit`.
Clusters clusters_from_labels(const Partitioning *partitioning, const uint32_t *labels,
                              uint32_t limit);

// Joins linear clusters that follow from one signal, so that one matrix advances them all.
Clusters clusters_merge_linear(const Partitioning *partitioning, const Clusters *pieces,
                               bool across_nodes);

// Joins the stateless work of each node, so that it stays in registers.
Clusters clusters_merge_maps(const Partitioning *partitioning, const Clusters *pieces);

bool cluster_is_linear(const Partitioning *partitioning, Span members);
uint32_t cluster_states(const Partitioning *partitioning, Span members);
