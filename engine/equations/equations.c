#include "engine/equations/equations.h"

const Operation operations[] = {
#define ROW(op, name, arity, value, ...) {#name, #value, arity},
    ARITHMETIC(ROW)
#undef ROW
#define ROW(op, name, arity) {#name, NULL, arity},
        STRUCTURE(ROW)
#undef ROW
};

Value equations_append(Equations *equations, Equation equation) {
  equation.node = equations->node;
  equation.clock = equations->clock;
  PUSH(equations->arena, equations->list, equation);
  return equations->list.count - 1;
}

void implicit_define(Equations *equations, Value wire, double scale, Value residual) {
  const Equation number = {.op = OP_NUMBER, .signs = ANY_SIGN, .number = scale};
  Equation e = {.op = OP_MUL, .pace = PACE_SAMPLE, .signs = ANY_SIGN};
  e.in[0] = equations_append(equations, number);
  e.in[1] = residual;
  const Value product = equations_append(equations, e);
  e.op = OP_SUB;
  e.in[0] = wire;
  e.in[1] = product;
  const Value source = equations_append(equations, e);
  equation(equations, wire)->in[0] = source;
}

bool equations_store_to(const Equations *equations, Value table) {
  for (uint32_t i = 0; i < equations->stores.count; i++)
    if (equation(equations, equations->stores.items[i])->in[0] == table) return true;
  return false;
}

Digraph equations_instant_edges(Arena *arena, const Equations *equations) {
  Digraph edges = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    const bool delays = e->op == OP_STATE || e->op == OP_LINE;
    for (uint32_t i = 0; !delays && i < equation_arity(e); i++)
      if (e->in[i] != NONE) digraph_add_edge(arena, &edges, e->in[i]);
    digraph_end_vertex(arena, &edges);
  }
  return edges;
}

void equations_dump(const Equations *equations, FILE *stream) {
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    fprintf(stream, "v%u = %s", v, operations[e->op].name);
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (e->in[i] != NONE) fprintf(stream, " v%u", e->in[i]);
    if (e->op == OP_LITERAL || (e->op == OP_NUMBER && !equations->symbolic))
      fprintf(stream, " %.17g", e->number);
    else if (!op_is_arithmetic(e->op))
      fprintf(stream, " #%u", e->index);
    fputc('\n', stream);
  }
}
