#include "engine/solve/resting.h"

#include "engine/equations/term.h"
#include "engine/runtime/convolver.h"

static bool is_memory(const Equation *e) { return e->op == OP_STATE || e->op == OP_LINE; }

// A node keeps time if it takes decisions on its own state, or has one that marks the start.
static void find_timekeepers(Arena *arena, const Resting *resting) {
  const Equations *equations = resting->equations;
  bool *remembers = NEW(arena, bool, equations->list.count);
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    remembers[v] = e->op == OP_STATE;
    for (uint32_t i = 0; i < equation_arity(e); i++)
      remembers[v] |= remembers[e->in[i]] && equation(equations, e->in[i])->node == e->node;
    const bool marks_start =
        e->op == OP_STATE && (e->number != 0 || equation(equations, e->in[0])->op == OP_LITERAL);
    if (marks_start || (remembers[v] && op_jumps(e->op))) resting->keeps_time[e->node] = true;
  }
}

Resting resting_create(Arena *arena, const Equations *equations, const Graph *graph,
                       const double *controls) {
  const Resting resting = {.equations = equations,
                           .controls = controls,
                           .values = NEW(arena, double, equations->list.count),
                           .rests = NEW(arena, const Rest *, equations->list.count),
                           .keeps_time = NEW(arena, bool, graph->nodes.count)};
  for (uint32_t i = 0; i < equations->rests.count; i++)
    resting.rests[equations->rests.items[i].value] = &equations->rests.items[i];
  find_timekeepers(arena, &resting);
  return resting;
}

static bool is_frozen(const Resting *resting, const Equation *e) {
  return is_memory(e) && (resting->first_sample || resting->keeps_time[e->node]);
}

Span resting_operands(const Resting *resting, Value value) {
  const Rest *rest = resting->rests[value];
  const Equation *e = equation(resting->equations, value);
  return rest ? (Span){&rest->like, rest->like != NONE} : (Span){e->in, equation_arity(e)};
}

bool resting_is_free(const Resting *resting, Value value) {
  const Equation *e = equation(resting->equations, value);
  return (e->op == OP_WIRE || is_memory(e)) && !resting->rests[value] && !is_frozen(resting, e);
}

static const Table *table_of(const Equations *equations, Value value) {
  return &equations->tables.items[equation(equations, value)->index];
}

static double table_sum(const Table *table) {
  double sum = 0;
  for (uint32_t k = table->is_response ? CONVOLVER_HEAD : 0; k < table->count; k++)
    sum += table->numbers[k];
  return sum;
}

static double table_at(const Table *table, double index) {
  return table->count ? table->numbers[(uint32_t)fmin(fmax(index, 0), table->count - 1)] : 0;
}

double resting_value(const Resting *resting, Value value) {
  const Equations *equations = resting->equations;
  const Equation *e = equation(equations, value);
  const Rest *rest = resting->rests[value];
  if (rest) return rest->like == NONE ? e->number : resting->values[rest->like];
  double in[3] = {0};
  for (uint32_t i = 0; i < equation_arity(e); i++) in[i] = resting->values[e->in[i]];
  if (op_is_arithmetic(e->op)) return op_evaluate(e->op, in[0], in[1], in[2]);
  if (is_frozen(resting, e)) return e->op == OP_STATE ? e->number : 0;
  switch (e->op) {
    case OP_LITERAL:
    case OP_NUMBER: return e->number;
    case OP_STORE: return 0;
    case OP_CONTROL: return resting->controls[e->index];
    case OP_CONVOLVE:
    case OP_TAIL: return in[0] * table_sum(table_of(equations, e->in[1]));
    case OP_LOOKUP: return table_at(table_of(equations, e->in[0]), in[1]);
    case OP_INTERLEAVE: return (in[0] + in[1]) / 2;
    default: return in[0];
  }
}

double slope_at(const Equations *equations, const double *values, Value value, uint32_t operand,
                double nudge) {
  const Equation *e = equation(equations, value);
  double in[3] = {0};
  for (uint32_t i = 0; i < equation_arity(e); i++) in[i] = values[e->in[i]];
  in[operand] += nudge;
  const Term operands[] = {literal(in[0]), literal(in[1]), literal(in[2])};
  const Term y = literal(op_evaluate(e->op, in[0], in[1], in[2]));
  return term_slope(e->op, operand, operands, y).literal;
}

double resting_slope(const Resting *resting, Value value, uint32_t operand) {
  const Equations *equations = resting->equations;
  const Equation *e = equation(equations, value);
  if (resting->rests[value]) return 1;
  if (op_is_arithmetic(e->op)) return slope_at(equations, resting->values, value, operand, 0);
  if (e->op == OP_INTERLEAVE) return 0.5;
  if (operand || e->op == OP_LOOKUP || is_frozen(resting, e)) return 0;
  const bool sums = e->op == OP_CONVOLVE || e->op == OP_TAIL;
  return sums ? table_sum(table_of(equations, e->in[1])) : 1;
}
