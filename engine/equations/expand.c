// Asks each node for its equations, sources before their readers.
#include "engine/equations/passes.h"
#include "engine/limits.h"

static Expansion begin_node(Equations *equations, Expander *expander, uint32_t index) {
  const Node *node = &expander->graph->nodes.items[index];
  equations->node = index;
  equations->clock = node->clock;
  // One line, run in a Lua loop, shares its work; two lines that hold equal numbers today do not.
  equations->origin = hash_text(node->location.line, node->type->name);
  expander->states = expander->lines = 0;
  return (Expansion){.equations = equations,
                     .node = node,
                     .type = node->type,
                     .rate = ldexp(expander->graph->rate, node->clock),
                     .expander = expander};
}

static uint32_t *count_ordinals(Arena *arena, const Graph *graph) {
  uint32_t *ordinals = NEW(arena, uint32_t, graph->nodes.count);
  HashTable last = {0};
  for (uint32_t n = 0; n < graph->nodes.count; n++)
    ordinals[n] = ++*hash_slot(arena, &last, (uintptr_t)graph->nodes.items[n].type);  // NONE wraps
  return ordinals;
}

static void lay_out_outputs(Expander *expander) {
  const Graph *graph = expander->graph;
  uint32_t count = 0;
  expander->first_output = NEW(expander->scratch, uint32_t, graph->nodes.count);
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    expander->first_output[n] = count;
    count += node_type_outputs(graph->nodes.items[n].type);
  }
  expander->outputs = NEW(expander->scratch, Term, count);
}

static void connect_outputs(Equations *equations, const Expander *expander) {
  const Graph *graph = expander->graph;
  equations->clock = 0;
  for (uint32_t i = 0; i < graph->outputs.count; i++) {
    const Source source = graph->outputs.items[i];
    const Node *node = source.node == NONE ? NULL : &graph->nodes.items[source.node];
    equations->node = source.node;
    const Term term = node ? expander->outputs[expander->first_output[source.node] + source.output]
                           : term_number(equations, source.number);
    if (node && node->clock)
      report_error(expander->report, node->location,
                   "a signal made inside oversample is an output; return it from there instead");
    PUSH(equations->arena, equations->outputs, term_value(equations, term));
  }
}

static bool expand(Equations *equations, Arena *scratch, const Graph *graph, Report *report) {
  const uint32_t errors = report->errors;
  Expander expander = {.graph = graph, .report = report, .scratch = scratch};
  lay_out_outputs(&expander);
  equations->latency = NEW(equations->arena, double, graph->nodes.count);
  const uint32_t *ordinals = count_ordinals(scratch, graph);
  const Digraph edges = graph_edges(scratch, graph);
  const Components order = digraph_components(scratch, &edges);

  for (uint32_t i = 0; i < graph->nodes.count && report->errors == errors; i++) {
    const uint32_t index = order.members.targets.items[i];
    Expansion node = begin_node(equations, &expander, index);
    node.ordinal = ordinals[index];
    expander.in_cycle = order.cyclic[order.of[index]];
    node.type->emit(&node);
    if (equations->list.count > MOST_EQUATIONS)
      node_error(&node, "the patch is past the limit of %d equations", MOST_EQUATIONS);
  }
  for (uint32_t i = 0; i < expander.late.count && report->errors == errors; i++) {
    const LateSignal *late = &expander.late.items[i];
    Expansion node = begin_node(equations, &expander, late->node);
    define(late->wire, signal_of(&node, late->name));
  }
  if (report->errors == errors) connect_outputs(equations, &expander);
  return report->errors == errors;
}

Equations *equations_expand(Arena *arena, const Graph *graph, Report *report) {
  Equations *equations = NEW(arena, Equations, 1);
  equations->arena = arena;
  Arena scratch = {.escape = arena->escape};
  const bool expanded = expand(equations, &scratch, graph, report);
  arena_free(&scratch);
  return expanded ? equations : NULL;
}

Equations *equations_from_graph(Arena *arena, const Graph *graph, Report *report) {
  Equations *equations = equations_expand(arena, graph, report);
  if (!equations) return NULL;
  Arena scratch = {.escape = arena->escape};
  equations->probes.count = equations->clocks.count = 0;
  equations_cheapen(equations, &scratch);
  equations_prune(equations, &scratch);
  arena_free(&scratch);
  return equations;
}

bool equations_fold_node(const Node *node, double rate, double *outputs, Report *report) {
  const uint32_t errors = report->errors, count = node_type_outputs(node->type);
  Arena arena = {0};
  Equations equations = {.arena = &arena};
  Expander expander = {.report = report,
                       .scratch = &arena,
                       .outputs = NEW(&arena, Term, count),
                       .first_output = NEW(&arena, uint32_t, 1)};
  node->type->emit(&(Expansion){.equations = &equations,
                                .node = node,
                                .type = node->type,
                                .rate = rate,
                                .expander = &expander});
  for (uint32_t i = 0; i < count; i++)
    if (!term_constant(expander.outputs[i], &outputs[i])) outputs[i] = NAN;
  arena_free(&arena);
  return report->errors == errors;
}
