// The nodes of each group are joined in a ring, so that strongly connected components merge them.
#include "engine/analysis/groups.h"

static Components join_nodes(Arena *arena, const Graph *graph, const Equations *equations) {
  const Digraph instant = equations_instant_edges(arena, equations);
  const Components groups = digraph_components(arena, &instant);
  Indices from = {0}, to = {0};
  for (uint32_t g = 0; g < groups.count; g++) {
    const Span members = digraph_edges(&groups.members, g);
    for (uint32_t m = 0; groups.cyclic[g] && m < members.count; m++) {
      PUSH(arena, from, equation(equations, members.items[m])->node);
      PUSH(arena, to, equation(equations, members.items[(m + 1) % members.count])->node);
    }
  }
  Digraph rings = digraph_buckets(arena, from.items, from.count, graph->nodes.count);
  for (uint32_t i = 0; i < to.count; i++) rings.targets.items[i] = to.items[rings.targets.items[i]];
  return digraph_components(arena, &rings);
}

// A node that only repeats another's terms, or passes a signal on, has no equations of its own. It
// belongs to the group that it both reads and feeds.
static void adopt_bare_nodes(Arena *arena, const Graph *graph, const Equations *equations,
                             uint32_t *group_of) {
  const Digraph edges = graph_edges(arena, graph);
  bool *has_equations = NEW(arena, bool, graph->nodes.count);
  for (Value v = 0; v < equations->list.count; v++)
    if (equation(equations, v)->node != NONE) has_equations[equation(equations, v)->node] = true;
  uint32_t *reads = arena_copy(arena, group_of, graph->nodes.count, sizeof *group_of);
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Span needs = digraph_edges(&edges, n);
    for (uint32_t k = 0; !has_equations[n] && reads[n] == NONE && k < needs.count; k++)
      reads[n] = reads[needs.items[k]];
  }
  Indices pending = {0};
  for (uint32_t n = 0; n < graph->nodes.count; n++)
    if (group_of[n] != NONE) PUSH(arena, pending, n);
  while (pending.count) {
    const uint32_t n = pending.items[--pending.count];
    const Span needs = digraph_edges(&edges, n);
    for (uint32_t k = 0; k < needs.count; k++) {
      if (group_of[needs.items[k]] != NONE || reads[needs.items[k]] != group_of[n]) continue;
      group_of[needs.items[k]] = group_of[n];
      PUSH(arena, pending, needs.items[k]);
    }
  }
}

NodeGroups node_groups(Arena *arena, const Graph *graph, const Equations *equations) {
  const Components joined = join_nodes(arena, graph, equations);
  uint32_t *numbers = arena_indices(arena, joined.count), count = 0;
  NodeGroups groups = {.of = NEW(arena, uint32_t, graph->nodes.count)};
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const uint32_t c = joined.of[n];
    if (joined.cyclic[c] && numbers[c] == NONE) numbers[c] = count++;
    groups.of[n] = numbers[c];
  }
  adopt_bare_nodes(arena, graph, equations, groups.of);
  groups.members = digraph_buckets(arena, groups.of, graph->nodes.count, count);
  return groups;
}

bool *nodes_heard(Arena *arena, const Graph *graph, const Source *outputs, uint32_t count) {
  const Digraph edges = graph_edges(arena, graph);
  bool *heard = NEW(arena, bool, graph->nodes.count);
  Indices pending = {0};
  for (uint32_t i = 0; i < count; i++) PUSH(arena, pending, outputs[i].node);
  while (pending.count) {
    const uint32_t n = pending.items[--pending.count];
    if (n == NONE || heard[n]) continue;
    heard[n] = true;
    const Span needs = digraph_edges(&edges, n);
    for (uint32_t k = 0; k < needs.count; k++) PUSH(arena, pending, needs.items[k]);
  }
  return heard;
}
