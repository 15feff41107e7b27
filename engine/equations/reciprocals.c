// A division costs ten times a product, and x·(1/b) is within a last digit of x/b. That digit
// counts on the way to a floor or a comparison, so divisions that lead to one stay as they are.
#include "engine/equations/equations.h"

static bool needs_exact(const Equation *e, uint32_t operand) {
  if (e->op == OP_TAP || e->op == OP_STORE || e->op == OP_POW) return operand == 1;
  return op_jumps(e->op) && (e->op != OP_CHOOSE || operand == 0);
}

static bool *find_exact(const Equations *equations, Arena *scratch) {
  bool *exact = NEW(scratch, bool, equations->list.count);
  Indices pending = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (needs_exact(e, i)) PUSH(scratch, pending, e->in[i]);
    while (pending.count) {
      const Value value = pending.items[--pending.count];
      if (exact[value]) continue;
      exact[value] = true;
      const Equation *source = equation(equations, value);
      for (uint32_t i = 0; i < equation_arity(source); i++) PUSH(scratch, pending, source->in[i]);
    }
  }
  return exact;
}

void equations_use_reciprocals(Equations *equations, Arena *scratch) {
  const bool *exact = find_exact(equations, scratch);
  for (Value v = equations->list.count; v--;) {
    const Equation e = *equation(equations, v);
    if (e.op != OP_DIV || e.pace != PACE_SAMPLE || exact[v]) continue;
    Equation divisor = *equation(equations, e.in[1]);
    if (divisor.pace != PACE_CONSTANT || !isnormal(1 / divisor.number)) continue;
    divisor.number = 1 / divisor.number;
    equations->node = e.node;
    const Value reciprocal = equations_append(equations, divisor);
    equation(equations, v)->op = OP_MUL;
    equation(equations, v)->in[1] = reciprocal;
  }
}
