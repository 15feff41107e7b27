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
