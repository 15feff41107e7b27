// Equations do not record which value was which node's output. So a copy of the graph gets a
// probe on each signal, and returns the probes as further channels.
#include "engine/analysis/held.h"

#include <string.h>

#include "engine/analysis/groups.h"
#include "engine/equations/expansion.h"
#include "engine/solve/start.h"

// A channel runs at the patch's rate, so a probe reads at its source's and comes down from there.
static void emit_probe(Expansion *node) {
  uint8_t clock = argument_clock(node, "x");
  set_clock(node, clock);
  Term x = signal_of(node, "x");
  while (clock--) {
    set_clock(node, clock);
    x = decimate(node, x, false);
  }
  output(node, NULL, x);
}

static const NodeType probe_node = {.name = "probe", PARAMETERS({.name = "x"}), .emit = emit_probe};

static uint64_t source_key(Source source) {
  return hash_mix(hash_mix(0, source.node), source.output);
}

Probes probes_attach(Arena *arena, const Graph *graph, Report *report) {
  Probes probes = {.graph = graph};
  Graph *probed = NEW(arena, Graph, 1);
  *probed = (Graph){.path = graph->path, .rate = graph->rate};
  for (uint32_t n = 0; n < graph->nodes.count; n++)
    PUSH(arena, probed->nodes, graph->nodes.items[n]);
  for (uint32_t i = 0; i < graph->outputs.count; i++)
    PUSH(arena, probed->outputs, graph->outputs.items[i]);

  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint32_t i = 0; i < node->type->parameter_count; i++) {
      Argument *argument = &node->arguments[i];
      if (argument->source.node == NONE) continue;
      uint32_t *channel = hash_slot(arena, &probes.channels, source_key(argument->source));
      if (*channel != NONE) continue;
      *channel = probed->outputs.count;
      PUSH(arena, probed->outputs, (Source){.node = probed->nodes.count});
      PUSH(arena, probed->nodes, (Node){&probe_node, argument, .location = node->location});
    }
  }
  Equations *equations = equations_from_graph(arena, probed, report);
  if (equations && solve_start(equations, probed, report)) probes.equations = equations;
  return probes;
}

void probes_choose(Probes *probes, uint32_t input, uint32_t output) {
  Equations *equations = probes->equations;
  for (Value v = 0; v < equations->list.count; v++) {
    Equation *e = equation(equations, v);
    if (e->op == OP_INPUT && (e->index == 0 || e->index == input)) e->index = input - e->index;
  }
  equations->outputs.items[0] = equations->outputs.items[output];
  probes->input = input;
  probes->output = output;
}

// The nodes that the output needs and that work on something driven.
static bool *find_concerned(Arena *arena, const Probes *probes, const OperatingPoint *point) {
  const Graph *graph = probes->graph;
  const bool *heard = nodes_heard(arena, graph, &graph->outputs.items[probes->output], 1);
  bool *concerned = NEW(arena, bool, graph->nodes.count);
  for (Value v = 0; v < point->equations->list.count; v++) {
    const uint32_t n = equation(point->equations, v)->node;
    if (point->driven[v] && n < graph->nodes.count) concerned[n] = heard[n];
  }
  return concerned;
}

// False if the argument is constant, or is the very signal whose response is sought.
static bool hold_argument(const Probes *probes, const OperatingPoint *point, Source source,
                          Held *held) {
  if (source.node == NONE) return false;
  const Equations *equations = probes->equations;
  const Value value = equations->outputs.items[hash_find(&probes->channels, source_key(source))];
  if (equation(equations, value)->op == OP_TABLE) return false;
  const Pace pace = equation(equations, value)->pace;
  const Parameter *parameter = held->parameter;
  const bool ranged = parameter->low != parameter->high;
  const double scale = parameter->per_rate ? ldexp(probes->graph->rate, held->node->clock) : 1;
  held->value = point->values[value] + 0.0;
  if (ranged)
    held->value = fmin(fmax(held->value, parameter->low * scale), parameter->high * scale);
  if (point->driven[value]) {
    held->mover = MOVED_BY_INPUT;
    return !held->node->type->pure && (ranged || parameter->unit);
  }
  held->mover = pace == PACE_CONTROL ? MOVED_BY_CONTROL : MOVED_BY_SIGNAL;
  return pace != PACE_CONSTANT;
}

// By node: the first node that its call made. That one is concerned if any of them is.
static uint32_t *find_calls(Arena *arena, const Graph *graph, bool *concerned) {
  uint32_t *first = NEW(arena, uint32_t, graph->nodes.count);
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    first[n] = graph->nodes.items[n].same_call ? first[n - 1] : n;
    concerned[first[n]] |= concerned[n];
  }
  return first;
}

// The insides of a node in Lua mean nothing to its user, so only what it is given counts, under the
// best name at hand. NULL for anything else.
static const Parameter *as_given(Arena *arena, const Graph *graph, const uint32_t *first,
                                 uint32_t reader, uint32_t index) {
  static const Parameter nameless = {.name = "an argument"};
  const Node *node = &graph->nodes.items[reader];
  const Parameter *parameter = &node->type->parameters[index];
  const uint32_t source = node->arguments[index].source.node;
  if (!node->maker || source == NONE) return parameter;
  const Node *giver = &graph->nodes.items[source];
  if (strcmp(giver->type->name, "param") == 0) {
    Parameter *knob = NEW(arena, Parameter, 1);
    knob->name = node_argument(giver, "name")->text;
    knob->unit = node_argument(giver, "unit")->text;
    return knob;
  }
  if (first[source] == first[reader]) return NULL;
  // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): `index` is one of the parameters
  return parameter->unit ? parameter : &nameless;
}

// `call` is the first node of the call that made the held one.
static uint64_t held_key(const Held *held, const Node *call) {
  const uint64_t place = hash_text(call->location.line, call->location.file);
  const uint64_t key = hash_text(place, call->maker ? call->maker : call->type->name);
  return hash_number(hash_text(key, held->parameter->name), held->value);
}

HeldList held_arguments(Arena *arena, const Probes *probes, const OperatingPoint *point) {
  const Graph *graph = probes->graph;
  bool *concerned = find_concerned(arena, probes, point);
  const uint32_t *first = find_calls(arena, graph, concerned);
  HeldList list = {0};
  HashTable listed = {0};
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint32_t i = 0; concerned[first[n]] && i < node->type->parameter_count; i++) {
      Held held = {.node = node, .parameter = as_given(arena, graph, first, n, i)};
      if (!held.parameter || !hold_argument(probes, point, node->arguments[i].source, &held))
        continue;
      uint32_t *slot = hash_slot(arena, &listed, held_key(&held, &graph->nodes.items[first[n]]));
      if (*slot == NONE) PUSH(arena, list, held);
      *slot = 0;
    }
  }
  return list;
}
