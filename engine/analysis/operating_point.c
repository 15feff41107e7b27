// Each cycle is solved by Newton's method on its wires and memories, first with the memories at
// their initial values and then with them at rest.
#include "engine/analysis/operating_point.h"

#include "engine/analysis/sparse.h"
#include "engine/equations/term.h"

enum { MOST_STEPS = 200, MOST_HALVINGS = 60 };

#define CLOSE_ENOUGH 1e-11  // the last step, as a share of the value

typedef struct {
  OperatingPoint point;
  const double *controls;
  bool *keeps_time;  // by node
  bool settling;
  Components components;
  Sparse *matrix;
  Span members;     // of the cycle being solved
  uint32_t *place;  // by equation: its index among its component's members
  Complex *step;    // by member, like the next two
  double *before, *first_sample;
} Search;

static bool is_memory(const Equation *e) { return e->op == OP_STATE || e->op == OP_LINE; }
static bool closes_loop(const Equation *e) { return is_memory(e) || e->op == OP_WIRE; }

static bool is_frozen(const Search *search, const Equation *e) {
  return is_memory(e) && (!search->settling || search->keeps_time[e->node]);
}

static bool jumps(Op op) {
  return op == OP_GT || op == OP_CHOOSE || op == OP_FLOOR || op == OP_FRACT || op == OP_MOD ||
         op == OP_SCRAMBLE || op == OP_LOOKUP;
}

// A node keeps time if it takes decisions on its own state, or has one that marks the start.
static bool *find_timekeepers(Arena *arena, const Equations *equations, const Graph *graph) {
  bool *keeps_time = NEW(arena, bool, graph->nodes.count);
  bool *remembers = NEW(arena, bool, equations->list.count);
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    remembers[v] = e->op == OP_STATE;
    for (uint32_t i = 0; i < equation_arity(e); i++)
      remembers[v] |= remembers[e->in[i]] && equation(equations, e->in[i])->node == e->node;
    const bool marks_start =
        e->op == OP_STATE && (e->number != 0 || equation(equations, e->in[0])->op == OP_LITERAL);
    if (marks_start || (remembers[v] && jumps(e->op))) keeps_time[e->node] = true;
  }
  return keeps_time;
}

static const Table *table_of(const Equations *equations, Value value) {
  return &equations->tables.items[equation(equations, value)->index];
}

static double table_sum(const Table *table) {
  double sum = 0;
  for (uint32_t k = 0; k < table->count; k++) sum += table->numbers[k];
  return sum;
}

static double table_at(const Table *table, double index) {
  return table->count ? table->numbers[(uint32_t)fmin(fmax(index, 0), table->count - 1)] : 0;
}

// What the equation gives if its operands have always had their present values.
static double steady_value(const Search *search, Value v) {
  const Equations *equations = search->point.equations;
  const Equation *e = equation(equations, v);
  double in[3] = {0};
  for (uint32_t i = 0; i < equation_arity(e); i++) in[i] = search->point.values[e->in[i]];
  if (op_is_arithmetic(e->op)) return op_evaluate(e->op, in[0], in[1], in[2]);
  if (is_frozen(search, e)) return e->op == OP_STATE ? e->number : 0;
  switch (e->op) {
    case OP_LITERAL:
    case OP_NUMBER: return e->number;
    case OP_CONTROL: return search->controls[e->index];
    case OP_CONVOLVE: return in[0] * table_sum(table_of(equations, e->in[1]));
    case OP_LOOKUP: return table_at(table_of(equations, e->in[0]), in[1]);
    case OP_INTERLEAVE: return (in[0] + in[1]) / 2;
    default: return in[0];
  }
}

double operating_slope(const OperatingPoint *point, Value value, uint32_t operand, double nudge) {
  const Equation *e = equation(point->equations, value);
  double in[3] = {0};
  for (uint32_t i = 0; i < equation_arity(e); i++) in[i] = point->values[e->in[i]];
  in[operand] += nudge;
  const Term operands[] = {literal(in[0]), literal(in[1]), literal(in[2])};
  const Term y = literal(op_evaluate(e->op, in[0], in[1], in[2]));
  return term_slope(e->op, operand, operands, y).literal;
}

static double steady_slope(const Search *search, Value v, uint32_t operand) {
  const Equation *e = equation(search->point.equations, v);
  if (op_is_arithmetic(e->op)) return operating_slope(&search->point, v, operand, 0);
  if (e->op == OP_INTERLEAVE) return 0.5;
  if (operand || e->op == OP_LOOKUP || is_frozen(search, e)) return 0;
  return e->op == OP_CONVOLVE ? table_sum(table_of(search->point.equations, e->in[1])) : 1;
}

static const Equation *member(const Search *search, uint32_t m) {
  return equation(search->point.equations, search->members.items[m]);
}

static double *value_of(const Search *search, uint32_t m) {
  return &search->point.values[search->members.items[m]];
}

static double shortfall(const Search *search, uint32_t m) {
  return steady_value(search, search->members.items[m]) - *value_of(search, m);
}

// Works out the cycle from its wires and memories, and returns how far those are from right.
static double evaluate_cycle(Search *search) {
  for (uint32_t m = 0; m < search->members.count; m++)
    if (!closes_loop(member(search, m)) || is_frozen(search, member(search, m)))
      *value_of(search, m) = steady_value(search, search->members.items[m]);
  double error = 0;
  for (uint32_t m = 0; m < search->members.count; m++)
    if (closes_loop(member(search, m))) error += fabs(shortfall(search, m));
  return error;
}

// With `inertia`, a step is one of a smoother in the loop. False if there is too little of it for
// the step to go the way that the loop itself would.
static bool find_step(Search *search, double inertia) {
  const uint32_t *component = search->components.of;
  sparse_begin(search->matrix, search->members.count);
  for (uint32_t m = 0; m < search->members.count; m++) {
    const Value v = search->members.items[m];
    const Equation *e = member(search, m);
    sparse_add(search->matrix, m, closes_loop(e) ? 1 + inertia : 1);
    for (uint32_t i = 0; i < equation_arity(e); i++) {
      const double slope = component[e->in[i]] == component[v] ? steady_slope(search, v, i) : 0;
      if (isfinite(slope) && slope != 0)
        sparse_add(search->matrix, search->place[e->in[i]], -slope);
    }
    if (!sparse_end_row(search->matrix)) return false;
    search->step[m] = closes_loop(e) ? shortfall(search, m) : 0;
  }
  sparse_solve(search->matrix, search->step);
  return sparse_determinant_is_positive(search->matrix);
}

static bool step_is_tiny(const Search *search) {
  for (uint32_t m = 0; m < search->members.count; m++)
    if (closes_loop(member(search, m)) &&
        !(rough_size(search->step[m]) <= CLOSE_ENOUGH * (fabs(*value_of(search, m)) + 1e-3)))
      return false;
  return true;
}

// Goes as much of the step as keeps the error within `allowed`, and returns the new error.
static double take_step(Search *search, double allowed) {
  for (uint32_t m = 0; m < search->members.count; m++) search->before[m] = *value_of(search, m);
  for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    for (uint32_t m = 0; m < search->members.count; m++)
      *value_of(search, m) = search->before[m] + ldexp((double)creall(search->step[m]), -halvings);
    const double error = evaluate_cycle(search);
    if (error <= allowed) return error;
  }
  return NAN;
}

static bool solve_cycle(Search *search) {
  double error = evaluate_cycle(search), inertia = 0;
  for (int steps = 0; steps < MOST_STEPS && error > 0; steps++) {
    if (!find_step(search, inertia)) {
      inertia = fmax(4 * inertia, 1);
      continue;
    }
    const bool last = inertia == 0 && step_is_tiny(search);
    // Leaving an unstable balance makes the error grow for a while.
    error = take_step(search, last ? DBL_MAX : inertia > 0 ? 4 * error : error);
    if (last) return isfinite(error);
    inertia = inertia > 0.01 ? inertia / 4 : 0;
  }
  return error == 0;
}

// Zero is where the engine starts too, but it may lie outside a function's domain.
static bool solve_first_sample(Search *search) {
  static const double guesses[] = {0, 0.5, -0.5, 2};
  for (size_t i = 0; i < COUNT_OF(guesses); i++) {
    for (uint32_t m = 0; m < search->members.count; m++) *value_of(search, m) = guesses[i];
    if (solve_cycle(search)) return true;
  }
  for (uint32_t m = 0; m < search->members.count; m++) *value_of(search, m) = 0;
  evaluate_cycle(search);
  return false;
}

static bool settle_cycle(Search *search) {
  const uint32_t count = search->members.count;
  for (uint32_t m = 0; m < count; m++) search->place[search->members.items[m]] = m;
  search->settling = false;
  solve_first_sample(search);
  for (uint32_t m = 0; m < count; m++) search->first_sample[m] = *value_of(search, m);
  search->settling = true;
  if (solve_cycle(search)) return true;
  for (uint32_t m = 0; m < count; m++) *value_of(search, m) = search->first_sample[m];
  return false;
}

static bool is_driven(const Search *search) {
  for (uint32_t m = 0; m < search->members.count; m++) {
    const Equation *e = member(search, m);
    if (e->op == OP_INPUT && e->index == 0) return true;
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (search->point.driven[e->in[i]]) return true;
  }
  return false;
}

static Components find_cycles(Arena *arena, const Equations *equations) {
  Digraph edges = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    for (uint32_t i = 0; i < equation_arity(e); i++) digraph_add_edge(arena, &edges, e->in[i]);
    digraph_end_vertex(arena, &edges);
  }
  return digraph_components(arena, &edges);
}

OperatingPoint operating_point(Arena *arena, const Equations *equations, const Graph *graph,
                               const double *controls) {
  const uint32_t count = equations->list.count;
  Arena scratch = {.escape = arena->escape};
  Search search = {
      .point = {equations, NEW(arena, double, count), NEW(arena, bool, count),
                NEW(arena, bool, count)},
      .controls = controls,
      .keeps_time = find_timekeepers(&scratch, equations, graph),
      .settling = true,
      .components = find_cycles(&scratch, equations),
      .matrix = sparse_create(&scratch),
      .place = NEW(&scratch, uint32_t, count),
      .step = NEW(&scratch, Complex, count),
      .before = NEW(&scratch, double, count),
      .first_sample = NEW(&scratch, double, count),
  };
  for (uint32_t c = 0; c < search.components.count; c++) {
    search.members = digraph_edges(&search.components.members, c);
    const Value first = search.members.items[0];
    const bool driven = is_driven(&search), cyclic = search.components.cyclic[c];
    if (!cyclic) search.point.values[first] = steady_value(&search, first);
    const bool restless = cyclic && !settle_cycle(&search);
    for (uint32_t m = 0; m < search.members.count; m++) {
      search.point.driven[search.members.items[m]] = driven;
      search.point.restless[search.members.items[m]] = restless;
    }
  }
  arena_free(&scratch);
  return search.point;
}
