#include "engine/graph/graph.h"

#include <stdlib.h>
#include <string.h>

Graph *graph_create(const char *path, double rate) {
  Graph *graph = calloc(1, sizeof *graph);
  if (!graph) return NULL;
  graph->path = arena_string(&graph->arena, path);
  graph->rate = rate;
  return graph;
}

Graph *graph_hold(const Graph *graph) {
  Graph *held = (Graph *)graph;
  held->guests++;
  return held;
}

void graph_destroy(Graph *graph) {
  if (!graph || atomic_fetch_sub(&graph->guests, 1) > 0) return;
  for (uint32_t i = 0; i < graph->shared.count; i++) shared_release(graph->shared.items[i]);
  arena_free(&graph->arena);
  free(graph);
}

uint32_t graph_add(Graph *graph, const NodeType *type, Location location) {
  Argument *arguments = NEW(&graph->arena, Argument, type->parameter_count);
  for (uint32_t i = 0; i < type->parameter_count; i++)
    arguments[i].source = (Source){.node = NONE, .number = type->parameters[i].fallback};
  PUSH(&graph->arena, graph->nodes,
       (Node){.type = type, .arguments = arguments, .location = location});
  return graph->nodes.count - 1;
}

Argument *node_argument(const Node *node, const char *name) {
  for (uint32_t i = 0; i < node->type->parameter_count; i++)
    if (!strcmp(node->type->parameters[i].name, name)) return &node->arguments[i];
  return NULL;
}

Digraph graph_edges(Arena *arena, const Graph *graph) {
  Digraph edges = {0};
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint32_t i = 0; i < node->type->parameter_count; i++) {
      const Argument *argument = &node->arguments[i];
      if (argument->source.node != NONE) digraph_add_edge(arena, &edges, argument->source.node);
      for (uint32_t k = 0; argument->sources && k < argument->count; k++)
        if (argument->sources[k].node != NONE)
          digraph_add_edge(arena, &edges, argument->sources[k].node);
    }
    digraph_end_vertex(arena, &edges);
  }
  return edges;
}
