// Cuts the equations into parts. A cycle through states or wires stays in one; a cycle through a
// delay line or a buffer is cut there, and left for the gathering of tasks.
#include "engine/schedule/clusters.h"

static bool needs_work(const Equation *e) { return equation_arity(e) > 0; }

static void find_edges(Partitioning *partitioning) {
  Arena *arena = partitioning->arena;
  const Equations *equations = partitioning->equations;
  Indices readers = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    for (uint32_t i = 0; i < equation_arity(e); i++) {
      const Equation *operand = equation(equations, e->in[i]);
      if (operand->pace == PACE_CONSTANT || operand->op == OP_LINE) continue;
      digraph_add_edge(arena, &partitioning->needs, e->in[i]);
      PUSH(arena, readers, v);
    }
    digraph_end_vertex(arena, &partitioning->needs);
  }
  const Indices *read = &partitioning->needs.targets;
  partitioning->users = digraph_buckets(arena, read->items, read->count, equations->list.count);
  for (uint32_t i = 0; i < readers.count; i++) {
    uint32_t *edge = &partitioning->users.targets.items[i];
    *edge = readers.items[*edge];
  }
  arena_release(arena, readers.items, readers.capacity, sizeof *readers.items);
}

static bool is_linear(const Equations *equations, const Equation *e) {
  bool moves[3] = {false};
  for (uint32_t i = 0; i < equation_arity(e); i++)
    moves[i] = equation(equations, e->in[i])->pace == PACE_SAMPLE;
  return e->pace == PACE_SAMPLE && (e->op == OP_STATE || op_is_linear(e->op, moves));
}

uint32_t cluster_states(const Partitioning *partitioning, Span members) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < members.count; i++)
    count += equation(partitioning->equations, members.items[i])->op == OP_STATE;
  return count;
}

bool cluster_is_linear(const Partitioning *partitioning, Span members) {
  for (uint32_t i = 0; i < members.count; i++)
    if (!is_linear(partitioning->equations, equation(partitioning->equations, members.items[i])))
      return false;
  return true;
}

static PartKind kind_of(const Partitioning *partitioning, Span members) {
  if (cluster_states(partitioning, members) && cluster_is_linear(partitioning, members))
    return PART_LINEAR;
  for (uint32_t i = 0; i < members.count; i++)
    if (partitioning->cyclic[members.items[i]]) return PART_LOOP;
  switch (equation(partitioning->equations, members.items[0])->op) {
    case OP_LINE:
    case OP_STORE:
    case OP_INTERLEAVE:
    case OP_DECIMATE: return PART_MOVE;
    default: return PART_MAP;
  }
}

Clusters clusters_from_labels(const Partitioning *partitioning, const uint32_t *labels,
                              uint32_t limit) {
  Arena *arena = partitioning->arena;
  const uint32_t values = partitioning->equations->list.count;
  Clusters clusters = {.of = arena_indices(arena, values)};
  uint32_t *numbers = arena_indices(arena, limit);
  for (Value v = 0; v < values; v++)
    if (labels[v] != NONE) numbers[labels[v]] = 0;
  for (uint32_t label = 0; label < limit; label++)
    if (numbers[label] != NONE) numbers[label] = clusters.count++;
  for (Value v = 0; v < values; v++)
    if (labels[v] != NONE) clusters.of[v] = numbers[labels[v]];
  arena_release(arena, numbers, limit, sizeof *numbers);
  clusters.members = digraph_buckets(arena, clusters.of, values, clusters.count);
  clusters.kinds = NEW(arena, PartKind, clusters.count);
  for (uint32_t c = 0; c < clusters.count; c++)
    clusters.kinds[c] = kind_of(partitioning, digraph_edges(&clusters.members, c));
  return clusters;
}

static Digraph connect(const Partitioning *partitioning, const Clusters *clusters) {
  Digraph edges = {0};
  for (uint32_t c = 0; c < clusters->count; c++) {
    const Span members = digraph_edges(&clusters->members, c);
    for (uint32_t m = 0; m < members.count; m++) {
      const Span needs = digraph_edges(&partitioning->needs, members.items[m]);
      for (uint32_t i = 0; i < needs.count; i++) {
        const uint32_t other = clusters->of[needs.items[i]];
        if (other != c && other != NONE) digraph_add_edge(partitioning->arena, &edges, other);
      }
    }
    digraph_end_vertex(partitioning->arena, &edges);
  }
  return edges;
}

// Merging keeps only as much order as the next merge needs, so it is restored once, at the end.
static Clusters in_order(const Partitioning *partitioning, Clusters clusters) {
  const Digraph needs = connect(partitioning, &clusters);
  const Components order = digraph_components(partitioning->arena, &needs);
  for (Value v = 0; v < partitioning->equations->list.count; v++)
    if (clusters.of[v] != NONE) clusters.of[v] = order.of[clusters.of[v]];
  clusters = clusters_from_labels(partitioning, clusters.of, clusters.count);
  clusters.needs = connect(partitioning, &clusters);
  return clusters;
}

Clusters schedule_partition(Arena *scratch, const Equations *equations) {
  Partitioning partitioning = {.arena = scratch, .equations = equations};
  find_edges(&partitioning);
  Arena search = {.escape = scratch->escape};
  const Components cycles = digraph_components(&search, &partitioning.needs);
  partitioning.cyclic = NEW(scratch, bool, equations->list.count);
  for (Value v = 0; v < equations->list.count; v++) {
    partitioning.cyclic[v] = cycles.cyclic[cycles.of[v]];
    if (!needs_work(equation(equations, v))) cycles.of[v] = NONE;
  }

  // Each merge frees the clusters of the one before, which for a large patch are most of the
  // memory.
  Arena even = {.escape = scratch->escape}, odd = even;
  partitioning.arena = &odd;
  Clusters clusters = clusters_from_labels(&partitioning, cycles.of, cycles.count);
  arena_free(&search);
  partitioning.arena = &even;
  clusters = clusters_merge_linear(&partitioning, &clusters, false);
  arena_free(&odd);
  partitioning.arena = &odd;
  clusters = clusters_merge_linear(&partitioning, &clusters, true);
  arena_free(&even);
  partitioning.arena = scratch;
  clusters = clusters_merge_maps(&partitioning, &clusters);
  arena_free(&odd);
  return in_order(&partitioning, clusters);
}
