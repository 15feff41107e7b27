#include "engine/solve/start.h"

#include "engine/equations/term.h"
#include "engine/solve/pivots.h"
#include "engine/solve/steady.h"

enum { MOST_CULPRITS_NAMED = 8 };

typedef struct {
  Equations *equations;
  const Graph *graph;
  Report *report;
  Arena *scratch;
  bool *is_input;  // by equation: a wire by which a signal enters a circuit
  Steady steady;
} Start;

static Location location_of(const Start *start, Value value) {
  return start->graph->nodes.items[equation(start->equations, value)->node].location;
}

static void emit_as(Equations *equations, Value value) {
  equations->node = equation(equations, value)->node;
  equations->clock = equation(equations, value)->clock;
}

// A residual is connected by a wire, which would be one more unknown.
static void skip_residual_wires(const Start *start) {
  const Equations *equations = start->equations;
  for (Value v = 0; v < equations->list.count; v++) {
    if (!equation_is_implicit(equation(equations, v))) continue;
    const Value product = implicit_product(equations, v);
    const Value residual = equation(equations, product)->in[1];
    const Equation *wire = equation(equations, residual);
    if (wire->op != OP_WIRE || wire->index != WIRE_PLAIN || start->is_input[residual]) continue;
    // Defined anew, so that operands still come before their readers.
    emit_as(start->equations, v);
    implicit_define(start->equations, v, 1, wire->in[0]);
  }
}

static double opening_value(const Graph *graph, const Control *control) {
  for (uint32_t i = graph->openings.count; i--;)
    if (strcmp(graph->openings.items[i].name, control->name) == 0)
      return fmin(fmax(graph->openings.items[i].value, control->low), control->high);
  return control->initial;
}

static void find_operating_point(Start *start) {
  const Equations *equations = start->equations;
  double *controls = NEW(start->scratch, double, equations->controls.count);
  for (uint32_t i = 0; i < equations->controls.count; i++)
    controls[i] = opening_value(start->graph, &equations->controls.items[i]);
  Indices roots = {0};
  for (uint32_t i = 0; i < equations->readings.count; i++)
    PUSH(start->scratch, roots, equations->readings.items[i].wire);
  for (uint32_t i = 0; i < equations->rests.count; i++)
    PUSH(start->scratch, roots, equations->rests.items[i].value);
  start->steady = steady_state(start->scratch, equations, start->graph, controls,
                               (Span){roots.items, roots.count});
}

static void report_singular(const Start *start, Indices culprits) {
  const Equations *equations = start->equations;
  const char *names = "";
  uint32_t count = 0;
  Value last = culprits.items[0];
  for (uint32_t i = 0; i < equations->readings.count; i++) {
    const NamedValue *reading = &equations->readings.items[i];
    for (uint32_t k = 0; k < culprits.count; k++) {
      if (reading->wire != culprits.items[k] || count > MOST_CULPRITS_NAMED) continue;
      const char *label = count == MOST_CULPRITS_NAMED ? "and more" : reading->label;
      names = arena_format(start->scratch, "%s%s%s", names, count++ ? ", " : "", label);
      last = reading->wire;
    }
  }
  report_error(start->report, location_of(start, last),
               "the circuit has no single solution for %s; look there for a loop of voltage "
               "sources, or for a part that floats or that only current sources feed",
               names);
}

static Value residual_of(Equations *equations, Value wire) {
  const Equation e = *equation(equations, wire);
  if (equation_is_implicit(&e))
    return equation(equations, implicit_product(equations, wire))->in[1];
  emit_as(equations, wire);
  return equations_append(
      equations,
      (Equation){.op = OP_SUB, .pace = PACE_SAMPLE, .signs = ANY_SIGN, .in = {wire, e.in[0]}});
}

static void apply_pivots(const Start *start, const Pivots *pivots) {
  Equations *equations = start->equations;
  Value *residuals = NEW(start->scratch, Value, pivots->order.count);
  for (uint32_t k = 0; k < pivots->order.count; k++)
    residuals[k] = residual_of(equations, pivots->order.items[k].equation);
  for (uint32_t k = 0; k < pivots->order.count; k++) {
    const Pivot *pivot = &pivots->order.items[k];
    emit_as(equations, pivot->wire);
    implicit_define(equations, pivot->wire, pivot->scale, residuals[k]);
    equation(equations, pivot->wire)->index = WIRE_IMPLICIT + k;
  }
}

// The zero-delay groups, but with each circuit apart from any loop that the patch draws round it.
static Components find_circuits(const Start *start) {
  const Equations *equations = start->equations;
  const Digraph instant = equations_instant_edges(start->scratch, equations);
  Digraph edges = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    const Span needs = digraph_edges(&instant, v);
    for (uint32_t i = 0; !start->is_input[v] && i < needs.count; i++)
      digraph_add_edge(start->scratch, &edges, needs.items[i]);
    digraph_end_vertex(start->scratch, &edges);
  }
  return digraph_components(start->scratch, &edges);
}

static bool choose_pivots(const Start *start) {
  const Components groups = find_circuits(start);
  uint32_t *place = arena_indices(start->scratch, start->equations->list.count);
  for (uint32_t g = 0; g < groups.count; g++) {
    const Span members = digraph_edges(&groups.members, g);
    bool implicit = false;
    for (uint32_t m = 0; m < members.count; m++)
      implicit |= equation_is_implicit(equation(start->equations, members.items[m]));
    if (!implicit) continue;
    const Pivots pivots =
        pivots_choose(start->scratch, start->equations, start->steady.values, members, place);
    if (pivots.culprits.count) {
      report_singular(start, pivots.culprits);
      return false;
    }
    apply_pivots(start, &pivots);
  }
  return true;
}

static void record_values(const Start *start) {
  const Equations *equations = start->equations;
  for (Value v = 0; v < equations->list.count; v++) {
    const double value = start->steady.values[v];
    Equation *e = equation(equations, v);
    if (e->pace == PACE_SAMPLE && value != 0 && isfinite(value)) e->number = value;
  }
}

static void freeze_readings(const Start *start) {
  Equations *equations = start->equations;
  for (uint32_t i = 0; i < equations->readings.count; i++) {
    NamedValue *reading = &equations->readings.items[i];
    reading->number = start->steady.values[reading->wire];
    if (reading->unit) {
      emit_as(equations, reading->wire);
      const Value number = term_value(equations, term_number(equations, reading->number));
      equation(equations, reading->wire)->in[0] = number;
    }
    reading->wire = NONE;
  }
}

static void warn_if_restless(const Start *start) {
  for (uint32_t i = 0; i < start->equations->readings.count; i++) {
    const NamedValue *reading = &start->equations->readings.items[i];
    if (!start->steady.restless[reading->wire]) continue;
    report_warning(start->report, location_of(start, reading->wire),
                   "no operating point was found for %s, so the circuit starts from 0 V",
                   reading->label);
    return;
  }
}

// From here on a circuit's inputs are what the patch gives it, at rest too.
static void release_inputs(Equations *equations) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < equations->rests.count; i++) {
    const Rest rest = equations->rests.items[i];
    if (equation(equations, rest.value)->op != OP_WIRE) equations->rests.items[kept++] = rest;
  }
  equations->rests.count = kept;
}

static void mark_inputs(Start *start) {
  const Equations *equations = start->equations;
  start->is_input = NEW(start->scratch, bool, equations->list.count);
  for (uint32_t i = 0; i < equations->rests.count; i++) {
    const Value value = equations->rests.items[i].value;
    start->is_input[value] = equation(equations, value)->op == OP_WIRE;
  }
}

bool solve_start(Equations *equations, const Graph *graph, Report *report) {
  if (!equations->readings.count && !equations->rests.count) return true;
  Arena scratch = {.escape = equations->arena->escape};
  Start start = {.equations = equations, .graph = graph, .report = report, .scratch = &scratch};
  mark_inputs(&start);
  skip_residual_wires(&start);
  equations_prune(equations, &scratch);
  mark_inputs(&start);
  find_operating_point(&start);
  record_values(&start);
  const bool solvable = choose_pivots(&start);
  if (solvable) {
    warn_if_restless(&start);
    freeze_readings(&start);
    release_inputs(equations);
    equations_prune(equations, &scratch);
  }
  arena_free(&scratch);
  return solvable;
}

void solve_print_readings(const Equations *equations, FILE *stream) {
  int width = 0;
  for (uint32_t i = 0; i < equations->readings.count; i++) {
    const NamedValue *reading = &equations->readings.items[i];
    if (reading->unit && (int)strlen(reading->label) > width) width = (int)strlen(reading->label);
  }
  if (width) fputs("operating point:\n", stream);
  for (uint32_t i = 0; i < equations->readings.count; i++) {
    const NamedValue *reading = &equations->readings.items[i];
    if (reading->unit && *reading->label)
      fprintf(stream, "  %-*s %12.6g %s\n", width, reading->label, reading->number + 0.0,
              reading->unit);
  }
}
