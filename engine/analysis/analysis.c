#include "engine/analysis/analysis.h"

static const Node *node_of(const Probes *probes, Value value) {
  return &probes->graph->nodes.items[equation(probes->equations, value)->node];
}

static bool at_corner(const OperatingPoint *point, Value value) {
  const Equation *e = equation(point->equations, value);
  for (uint32_t i = 0; op_is_arithmetic(e->op) && i < equation_arity(e); i++) {
    if (!point->driven[e->in[i]]) continue;
    const double nudge = 1e-13 * (1 + fabs(point->values[e->in[i]]));
    const double left = operating_slope(point, value, i, -nudge);
    const double right = operating_slope(point, value, i, nudge);
    if (!(fabs(left - right) <= 1e-3 * (1 + fabs(right)))) return true;
  }
  return false;
}

static bool has_finite_slopes(const System *system, uint32_t variable) {
  for (uint32_t k = 0; k < digraph_edges(&system->edges, variable).count; k++)
    if (!isfinite(system_links(system, variable)[k].gain)) return false;
  return true;
}

static bool inspect_path(const Probes *probes, const OperatingPoint *point, Analysis *analysis,
                         Report *report) {
  const System *system = &analysis->system;
  for (uint32_t v = 0; v < system->count; v++) {
    const Value value = system->origin[v];
    const Node *node = node_of(probes, value);
    if (!isfinite(point->values[value]) || !has_finite_slopes(system, v)) {
      report_error(report, node->location,
                   "%s has no finite value or slope while the input is silent, so there is no "
                   "small-signal response",
                   node->type->name);
      return false;
    }
    if (!analysis->restless && point->restless[value]) analysis->restless = node;
    if (!analysis->corner && at_corner(point, value)) analysis->corner = node;
  }
  return true;
}

// Paths may cancel, as in x - x. No other response is zero at two arbitrary frequencies.
static bool is_silent(Arena *arena, const System *system) {
  if (!system->count) return true;
  Transfer *transfer = transfer_create(arena, system, 1);
  return transfer_at(transfer, 0.01 / PI).db == -INFINITY &&
         transfer_at(transfer, 1 / PI).db == -INFINITY;
}

static bool reads_first_input(const Equations *equations) {
  for (Value v = 0; v < equations->list.count; v++)
    if (equation(equations, v)->op == OP_INPUT && equation(equations, v)->index == 0) return true;
  return false;
}

static const char *why_silent(Arena *arena, const Probes *probes, const OperatingPoint *point) {
  const uint32_t input = probes->input + 1, output = probes->output + 1;
  if (!reads_first_input(point->equations))
    return arena_format(
        arena, "this patch does not read input(%u), where the response starts; %s", input,
        point->equations->inputs ? "choose another input with --from"
                                 : "put input() in place of the source that feeds the filter");
  if (!point->driven[point->equations->outputs.items[0]])
    return arena_format(arena, "no path leads from input(%u) to output %u, so there is no response",
                        input, output);
  return arena_format(
      arena,
      "the response is zero: for a small input, every path to output %u has no gain or "
      "cancels another",
      output);
}

bool analyse(Arena *arena, const Probes *probes, const double *controls, Analysis *analysis,
             Report *report) {
  const OperatingPoint point = operating_point(arena, probes->equations, probes->graph, controls);
  *analysis = (Analysis){.system = system_linearise(arena, &point),
                         .held = held_arguments(arena, probes, &point)};
  if (!inspect_path(probes, &point, analysis, report)) return false;
  const uint32_t runaway = system_find_runaway(arena, &analysis->system);
  if (runaway != NONE) {
    report_error(report, node_of(probes, analysis->system.origin[runaway])->location,
                 "this zero-delay loop has a gain of 1 or more while the input is silent, so it "
                 "has no small-signal response; lower the gain, or put z1 in the loop");
    return false;
  }
  if (!is_silent(arena, &analysis->system)) return true;
  report_error(report, (Location){probes->graph->path, 0}, "%s", why_silent(arena, probes, &point));
  return false;
}
