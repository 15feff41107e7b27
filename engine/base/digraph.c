#include "engine/base/digraph.h"

void digraph_add_edge(Arena *arena, Digraph *graph, uint32_t target) {
  PUSH(arena, graph->targets, target);
}

void digraph_end_vertex(Arena *arena, Digraph *graph) {
  PUSH(arena, graph->ends, graph->targets.count);
}

Span digraph_edges(const Digraph *graph, uint32_t vertex) {
  const uint32_t start = vertex ? graph->ends.items[vertex - 1] : 0;
  const uint32_t count = graph->ends.items[vertex] - start;
  return (Span){count ? graph->targets.items + start : NULL, count};
}

Digraph digraph_buckets(Arena *arena, const uint32_t *bucket_of, uint32_t count, uint32_t buckets) {
  uint32_t *ends = NEW(arena, uint32_t, buckets + 1), *targets = NEW(arena, uint32_t, count);
  for (uint32_t i = 0; i < count; i++)
    if (bucket_of[i] != NONE) ends[bucket_of[i] + 1]++;
  for (uint32_t b = 0; b < buckets; b++) ends[b + 1] += ends[b];
  for (uint32_t i = 0; i < count; i++)
    if (bucket_of[i] != NONE) targets[ends[bucket_of[i]]++] = i;
  return (Digraph){{ends, buckets, buckets}, {targets, ends[buckets], count}};
}

// Tarjan's search, with a stack of its own: a patch can be deeper than the C stack.
typedef struct {
  const Digraph *graph;
  uint32_t *found, *lowest, *next_edge;  // by vertex
  uint32_t *path, *open;
  uint32_t path_count, open_count, clock;
  Components result;
} Search;

static void enter(Search *search, uint32_t vertex) {
  search->found[vertex] = search->lowest[vertex] = ++search->clock;
  search->path[search->path_count++] = search->open[search->open_count++] = vertex;
}

static void lower(uint32_t *value, uint32_t to) {
  if (to < *value) *value = to;
}

static void leave(Search *search, uint32_t vertex) {
  if (--search->path_count)
    lower(&search->lowest[search->path[search->path_count - 1]], search->lowest[vertex]);
  if (search->lowest[vertex] != search->found[vertex]) return;
  uint32_t member;
  do {
    member = search->open[--search->open_count];
    search->result.of[member] = search->result.count;
  } while (member != vertex);
  search->result.count++;
}

static void explore(Search *search, uint32_t root) {
  enter(search, root);
  while (search->path_count) {
    const uint32_t vertex = search->path[search->path_count - 1];
    const Span edges = digraph_edges(search->graph, vertex);
    if (search->next_edge[vertex] >= edges.count) {
      leave(search, vertex);
      continue;
    }
    const uint32_t target = edges.items[search->next_edge[vertex]++];
    if (!search->found[target])
      enter(search, target);
    else if (search->result.of[target] == NONE)
      lower(&search->lowest[vertex], search->found[target]);
  }
}

Components digraph_components(Arena *arena, const Digraph *graph) {
  const uint32_t count = graph->ends.count;
  Search search = {.graph = graph, .result.of = arena_indices(arena, count)};
  Arena scratch = {.escape = arena->escape};
  search.found = NEW(&scratch, uint32_t, (size_t)5 * count);
  search.lowest = search.found + count;
  search.next_edge = search.lowest + count;
  search.path = search.next_edge + count;
  search.open = search.path + count;
  for (uint32_t vertex = 0; vertex < count; vertex++)
    if (!search.found[vertex]) explore(&search, vertex);
  arena_free(&scratch);

  Components result = search.result;
  result.members = digraph_buckets(arena, result.of, count, result.count);
  result.cyclic = NEW(arena, bool, result.count);
  for (uint32_t vertex = 0; vertex < count; vertex++) {
    const Span edges = digraph_edges(graph, vertex);
    for (uint32_t i = 0; i < edges.count; i++)
      if (result.of[edges.items[i]] == result.of[vertex]) result.cyclic[result.of[vertex]] = true;
  }
  return result;
}
