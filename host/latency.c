#include "host/latency.h"

#include <math.h>
#include <string.h>

// The latest that a signal can be. With no way from an input, `from_input` is minus infinity.
typedef struct {
  double from_input, from_anywhere;
} Lateness;

static Lateness later(Lateness a, Lateness b) {
  return (Lateness){fmax(a.from_input, b.from_input), fmax(a.from_anywhere, b.from_anywhere)};
}

// A feedback loop counts as one node, as late as the latest of its members.
double patch_latency(const Graph *graph, const Equations *equations) {
  const Lateness prompt = {-INFINITY, 0};
  Arena arena = {0};
  const Digraph edges = graph_edges(&arena, graph);
  const Components components = digraph_components(&arena, &edges);
  Lateness *lateness = NEW(&arena, Lateness, components.count);
  for (uint32_t c = 0; c < components.count; c++) {
    const Span members = digraph_edges(&components.members, c);
    double added = 0;
    lateness[c] = prompt;
    for (uint32_t m = 0; m < members.count; m++) {
      const uint32_t node = members.items[m];
      const Span needs = digraph_edges(&edges, node);
      for (uint32_t i = 0; i < needs.count; i++)
        lateness[c] = later(lateness[c], lateness[components.of[needs.items[i]]]);
      if (strcmp(graph->nodes.items[node].type->name, "input") == 0) lateness[c].from_input = 0;
      added = fmax(added, equations->latency[node]);
    }
    lateness[c].from_input += added;
    lateness[c].from_anywhere += added;
  }
  Lateness latest = prompt;
  for (uint32_t i = 0; i < graph->outputs.count; i++)
    if (graph->outputs.items[i].node != NONE)
      latest = later(latest, lateness[components.of[graph->outputs.items[i].node]]);
  arena_free(&arena);
  return latest.from_input >= 0 ? latest.from_input : latest.from_anywhere;
}
