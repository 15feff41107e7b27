// Zavalishin's cheap method. A group with a cheap wire gets a twin in which each operation is its
// tangent at zero. The wire then takes its value from the twin, which cuts the real loop open.
#include "engine/equations/passes.h"

typedef struct {
  Equations *equations;
  const Components *groups;
  Term *twin;  // by value
} Twinning;

static Term tangent_at_zero(const Twinning *twinning, Value value) {
  const Equation e = *equation(twinning->equations, value);
  Term at_zero[3] = {0}, moves[3] = {0};
  for (uint32_t i = 0; i < equation_arity(&e); i++) {
    if (twinning->groups->of[e.in[i]] == twinning->groups->of[value])
      moves[i] = twinning->twin[e.in[i]];
    else
      at_zero[i] = term_of(twinning->equations, e.in[i]);
  }
  // Reading memory has no tangent, and a delay of zero does not exist.
  if (!op_is_arithmetic(e.op))
    return apply2(e.op, add(at_zero[0], moves[0]), add(at_zero[1], moves[1]));
  const Term y = term_operation(e.op, at_zero[0], at_zero[1], at_zero[2]);
  Term sum = y;
  for (uint32_t i = 0; i < equation_arity(&e); i++)
    if (!term_is(moves[i], 0)) sum = add(mul(term_slope(e.op, i, at_zero, y), moves[i]), sum);
  return sum;
}

static bool is_cheap(const Equation *e) { return e->op == OP_WIRE && e->index; }

static void cheapen_group(const Twinning *twinning, Span members) {
  Equations *equations = twinning->equations;
  const Equation wire = {.op = OP_WIRE, .pace = PACE_SAMPLE, .signs = ANY_SIGN, .in = {NONE}};
  for (uint32_t i = 0; i < members.count; i++) {
    const Value value = members.items[i];
    equations->node = equation(equations, value)->node;
    equations->clock = equation(equations, value)->clock;
    twinning->twin[value] = equation(equations, value)->op == OP_WIRE
                                ? term_of(equations, equations_append(equations, wire))
                                : tangent_at_zero(twinning, value);
  }
  for (uint32_t i = 0; i < members.count; i++) {
    const Value value = members.items[i];
    if (equation(equations, value)->op != OP_WIRE) continue;
    define(twinning->twin[value], twinning->twin[equation(equations, value)->in[0]]);
    Equation *real = equation(equations, value);
    if (is_cheap(real)) real->in[0] = twinning->twin[value].value;
  }
}

void equations_cheapen(Equations *equations, Arena *scratch) {
  Indices wires = {0};
  for (Value v = 0; v < equations->list.count; v++)
    if (is_cheap(equation(equations, v))) PUSH(scratch, wires, v);
  if (!wires.count) return;

  const Digraph edges = equations_instant_edges(scratch, equations);
  const Components groups = digraph_components(scratch, &edges);
  const Twinning twinning = {equations, &groups, NEW(scratch, Term, equations->list.count)};
  bool *done = NEW(scratch, bool, groups.count);
  for (uint32_t i = 0; i < wires.count; i++) {
    const uint32_t group = groups.of[wires.items[i]];
    if (groups.cyclic[group] && !done[group])
      cheapen_group(&twinning, digraph_edges(&groups.members, group));
    done[group] = true;
  }
}
