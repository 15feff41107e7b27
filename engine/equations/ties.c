// Round numbers make exact ties, as in gt(phasor(2), 0.5), and rounding decides those. A phase that
// is summed a vector at a time rounds differently wherever a block ends, so its edges would move by
// a sample with the host's block size. A phase that the patch compares is summed in order instead.
#include "engine/equations/term.h"

static bool is_pure(const Graph *graph, const Equation *e) {
  return e->node != NONE && graph->nodes.items[e->node].type->pure;
}

// The operands that put a step into the result: none, the first, or both. A node that is not pure
// floors a position only to interpolate, so only its gates count.
static uint32_t deciding_operands(const Graph *graph, const Equation *e) {
  if (e->op == OP_GT) return 2;
  if (e->op != OP_FLOOR && e->op != OP_MOD && e->op != OP_CHOOSE) return 0;
  return is_pure(graph, e);
}

// No scan knows a `turn`.
static void order_if_phase(Equations *equations, Value next) {
  if (equation(equations, next)->op == OP_FRACT) {
    const Value zero = term_value(equations, literal(0));
    equation(equations, next)->in[1] = zero;
  } else if (equation(equations, next)->op != OP_WRAP) {
    return;
  }
  equation(equations, next)->op = OP_TURN;
}

void equations_order_ties(Equations *equations, const Graph *graph, Arena *scratch) {
  bool *seen = NEW(scratch, bool, equations->list.count + 1);  // a zero may be added
  Indices open = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *decision = equation(equations, v);
    for (uint32_t i = 0; i < deciding_operands(graph, decision); i++)
      if (is_pure(graph, decision) || equation(equations, decision->in[i])->node != decision->node)
        PUSH(scratch, open, decision->in[i]);
  }
  while (open.count) {
    const Value value = open.items[--open.count];
    const Equation e = *equation(equations, value);
    if (seen[value]) continue;
    seen[value] = true;
    if (e.op == OP_STATE) order_if_phase(equations, e.in[0]);
    if (!op_is_arithmetic(e.op) && e.op != OP_WIRE) continue;
    for (uint32_t i = 0; i < equation_arity(&e); i++) PUSH(scratch, open, e.in[i]);
  }
}
