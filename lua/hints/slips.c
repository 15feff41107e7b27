// A false alarm teaches people to skip warnings, so each rule keeps to the case that is plain.
#include "lua/hints/slips.h"

#include <math.h>
#include <string.h>

#include "lua/embedded.h"
#include "lua/hints/bounds.h"
#include "lua/hints/words.h"

enum { LOWEST_PITCH = 20 };  // Hz: no sound stays above this value, and no cutoff under 0

typedef struct {
  Load *load;
  const Graph *graph;
  const Bounds *bounds;
  uint32_t *used;  // by node, a bit for each output that something reads
} Survey;

static bool is_a(const Node *node, const char *name) { return strcmp(node->type->name, name) == 0; }

// What the patch called: a library node, rather than a part of it.
static const char *called(const Node *node) {
  return node->maker && embedded_node(node->maker) ? node->maker : node->type->name;
}

// A number such as 0 or 0.25 is meant, and so is a row of them. One such as 440 or sin(440) was
// meant to be a tone.
static void check_outputs(const Survey *survey) {
  if (survey->graph->outputs.count > 2) return;
  double odd = 0;
  for (uint32_t i = 0; i < survey->graph->outputs.count; i++) {
    const Source output = survey->graph->outputs.items[i];
    if (output.node != NONE) return;
    const double thousandths = 1000 * output.number;
    if (fabs(output.number) > 1 ||
        fabs(thousandths - round(thousandths)) > 1e-12 * fabs(thousandths))
      odd = output.number;
  }
  if (odd != 0)
    report_warning(&survey->load->report, survey->load->returned_at,
                   "the output is the constant %g, which makes no sound; a tone is sine(440)", odd);
}

static void check_triggers(const Survey *survey, const Node *node) {
  for (uint32_t i = 0; i < node->type->parameter_count; i++) {
    const char *name = node->type->parameters[i].name;
    const Source source = node->arguments[i].source;
    if (source.node != NONE || !node->arguments[i].given || !(source.number > 0)) continue;
    if (strcmp(name, "trigger") != 0 && strcmp(name, "reset") != 0) continue;
    report_warning(&survey->load->report, node->location,
                   "%s: '%s' is the constant %g, which fires only at the start; metro(%g) fires "
                   "that often in a second, and impulse() once",
                   called(node), name, source.number, source.number);
  }
}

// A frequency or a time is never under 0, and a sound is neither a high value nor a number.
static void check_order(const Survey *survey, const Node *node) {
  const Parameter *parameters = node->type->parameters;
  if (node->type->parameter_count < 2 || strcmp(parameters[0].name, "x") != 0) return;
  if (node->arguments[1].source.node == NONE) return;
  const Bounds x = bounds_of(survey->bounds, node->arguments[0].source);
  const Bounds second = bounds_of(survey->bounds, node->arguments[1].source);
  const bool is_number = node->arguments[0].source.node == NONE;
  const bool is_frequency =
      parameters[1].per_rate && x.low >= LOWEST_PITCH && (is_number || isfinite(second.low));
  const bool is_time =
      strcmp(parameters[1].name, "time") == 0 && is_number && x.low > 0 && isfinite(second.low);
  if (second.low < 0 && (is_frequency || is_time))
    report_warning(&survey->load->report, node->location,
                   "%s: the arguments seem to be in the wrong order; the sound comes first, as in "
                   "%s(x, %s)",
                   called(node), called(node), parameters[1].name);
}

static void check_pan(const Survey *survey, const Node *node, uint32_t used) {
  if (is_a(node, "pan") && used == 1)
    report_warning(&survey->load->report, node->location,
                   "pan: its right side is lost, as Lua keeps only the first result within an "
                   "expression; make pan the last step, or write list(pan(...))");
}

static void check_delay_time(const Survey *survey, const Node *node) {
  const Argument *time = node_argument(node, "time"), *max = node_argument(node, "max");
  if (!time || !max) return;
  const Bounds bounds = bounds_of(survey->bounds, time->source);
  if (bounds.param && isfinite(bounds.high) && bounds.high > max->source.number * (1 + 1e-9))
    report_warning(&survey->load->report, node->location,
                   "%s: the param '%s' can take the time to %g s, but it stops at max = %g; give "
                   "{ max = %g }",
                   called(node), bounds.param, bounds.high, max->source.number, bounds.high);
}

// After `local y = 0`, `y = x + delay(y, 0.1)` delays that 0.
static void check_delayed_zero(const Survey *survey, const Node *node) {
  if (!is_a(node, "delay") && !is_a(node, "z1")) return;
  const Source x = node->arguments[0].source;
  if (x.node != NONE || x.number != 0) return;
  const Word name = word_defined_by_itself(line_at(survey->load, node->location));
  if (name.length > 0)
    report_warning(&survey->load->report, node->location,
                   "%s: its input is the constant 0, as an assignment makes no loop; make a "
                   "wire() first, and define it with %.*s:from(...)",
                   node->type->name, name.length, name.start);
}

// The edges along which a held value passes at once: through arithmetic, wires and holds.
static Digraph instant_edges(Arena *arena, const Graph *graph) {
  const Digraph all = graph_edges(arena, graph);
  Digraph edges = {0};
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    const Span sources = digraph_edges(&all, n);
    for (uint32_t i = 0; (node->type->pure || is_a(node, "wire")) && i < sources.count; i++)
      digraph_add_edge(arena, &edges, sources.items[i]);
    if (is_a(node, "hold") && node->arguments[0].source.node != NONE)
      digraph_add_edge(arena, &edges, node->arguments[0].source.node);
    digraph_end_vertex(arena, &edges);
  }
  return edges;
}

// Holds with different triggers may take turns, as in a flip-flop.
static const Node *hold_that_hears_itself(const Graph *graph, Span loop) {
  const Node *hold = NULL;
  for (uint32_t i = 0; i < loop.count; i++) {
    const Node *node = &graph->nodes.items[loop.items[i]];
    if (!is_a(node, "hold")) continue;
    if (!hold) hold = node;
    const Source a = node_argument(hold, "trigger")->source;
    const Source b = node_argument(node, "trigger")->source;
    if (a.node != b.node || a.output != b.output) return NULL;
  }
  return hold;
}

static void check_holds(const Survey *survey, Arena *arena) {
  const Digraph edges = instant_edges(arena, survey->graph);
  const Components loops = digraph_components(arena, &edges);
  for (uint32_t i = 0; i < loops.count; i++) {
    if (!loops.cyclic[i]) continue;
    const Node *hold = hold_that_hears_itself(survey->graph, digraph_edges(&loops.members, i));
    if (hold)
      report_warning(&survey->load->report, hold->location,
                     "hold: on a trigger its input depends on its new value, as a wire adds no "
                     "delay; to build on the old value, put z1 in the loop");
  }
}

static void mark_used(uint32_t *used, const Source *sources, uint32_t count) {
  for (uint32_t i = 0; sources && i < count; i++)
    if (sources[i].node != NONE) used[sources[i].node] |= 1U << sources[i].output % 32;
}

void warn_of_slips(Load *load) {
  Arena arena = {0};
  const Graph *graph = load->graph;
  const Survey survey = {load, graph, bounds_of_nodes(&arena, graph),
                         NEW(&arena, uint32_t, graph->nodes.count)};
  mark_used(survey.used, graph->outputs.items, graph->outputs.count);
  bool has_hold = false;
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    has_hold |= is_a(node, "hold");
    for (uint32_t i = 0; i < node->type->parameter_count; i++) {
      mark_used(survey.used, &node->arguments[i].source, 1);
      mark_used(survey.used, node->arguments[i].sources, node->arguments[i].count);
    }
  }
  check_outputs(&survey);
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    if (!survey.used[n]) continue;
    check_triggers(&survey, node);
    check_order(&survey, node);
    check_pan(&survey, node, survey.used[n]);
    check_delay_time(&survey, node);
    check_delayed_zero(&survey, node);
  }
  if (has_hold) check_holds(&survey, &arena);
  arena_free(&arena);
}
