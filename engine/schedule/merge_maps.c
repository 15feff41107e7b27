// A stateless equation joins its users if they are all in one cluster of the same node. Nodes are
// fused later, as tasks, so a part has few shapes and a fault has one line.
#include "engine/limits.h"
#include "engine/schedule/clusters.h"

// A node with many inputs, such as a large `mix`, would give a new shape for each size.
enum { MOST_MEMBERS = 160, MOST_SOURCES = 8 };

// By node: how many distinct signals it takes from other nodes.
static uint32_t *count_sources(Arena *arena, const Partitioning *partitioning) {
  const Equations *equations = partitioning->equations;
  uint32_t nodes = 0;
  for (Value v = 0; v < equations->list.count; v++) {
    const uint32_t node = equation(equations, v)->node;
    if (node != NONE && node >= nodes) nodes = node + 1;
  }
  uint32_t *counts = NEW(arena, uint32_t, nodes);
  for (Value v = 0; v < equations->list.count; v++) {
    const Span users = digraph_edges(&partitioning->users, v);
    uint32_t last = NONE;
    for (uint32_t i = 0; i < users.count; i++) {
      const uint32_t node = equation(equations, users.items[i])->node;
      counts[node] += node != last && node != equation(equations, v)->node;
      last = node;
    }
  }
  return counts;
}

// The label that all of a value's users share, or NONE.
static uint32_t sole_user(const Partitioning *partitioning, const uint32_t *labels, Value value) {
  const Span users = digraph_edges(&partitioning->users, value);
  for (uint32_t i = 1; i < users.count; i++)
    if (labels[users.items[i]] != labels[users.items[0]]) return NONE;
  return users.count ? labels[users.items[0]] : NONE;
}

// A short tap's age is worked out ahead of its loop, to tell how far the loop may advance.
static bool is_short_age(const Partitioning *partitioning, Value value) {
  const Span users = digraph_edges(&partitioning->users, value);
  for (uint32_t i = 0; i < users.count; i++) {
    const Equation *user = equation(partitioning->equations, users.items[i]);
    if (user->op == OP_TAP && least_age(partitioning->equations, user) < WIDTH) return true;
  }
  return false;
}

// A buffer that is recorded is read a frame at a time, so the work around that stays apart.
static bool reads_a_recording(const Equations *equations, const Equation *e) {
  return e->op == OP_LOOKUP && equations_store_to(equations, e->in[0]);
}

Clusters clusters_merge_maps(const Partitioning *partitioning, const Clusters *pieces) {
  const Equations *equations = partitioning->equations;
  Arena scratch = {.escape = partitioning->arena->escape};
  const uint32_t *sources = count_sources(&scratch, partitioning);
  uint32_t *labels = arena_copy(&scratch, pieces->of, equations->list.count, sizeof *labels);
  uint32_t *sizes = NEW(&scratch, uint32_t, pieces->count);
  for (uint32_t piece = pieces->count; piece--;) {
    if (pieces->kinds[piece] != PART_MAP) continue;
    const Value value = digraph_edges(&pieces->members, piece).items[0];
    const uint32_t user = sole_user(partitioning, labels, value);
    if (user == NONE || pieces->kinds[user] != PART_MAP) continue;
    const Equation *own = equation(equations, value);
    const Equation *head = equation(equations, digraph_edges(&pieces->members, user).items[0]);
    if (own->node != head->node || own->pace != head->pace || sources[own->node] > MOST_SOURCES ||
        sizes[user] == MOST_MEMBERS || is_short_age(partitioning, value) ||
        reads_a_recording(equations, own) || reads_a_recording(equations, head))
      continue;
    labels[value] = user;
    sizes[user]++;
  }
  const Clusters merged = clusters_from_labels(partitioning, labels, pieces->count);
  arena_free(&scratch);
  return merged;
}
