#include "engine/analysis/operating_point.h"

#include "engine/solve/resting.h"
#include "engine/solve/steady.h"

static bool *find_driven(Arena *arena, const Equations *equations) {
  Arena scratch = {.escape = arena->escape};
  Indices operands = {0}, readers = {0}, pending = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (e->op == OP_INPUT && e->index == 0) PUSH(&scratch, pending, v);
    for (uint32_t i = 0; i < equation_arity(e); i++) {
      PUSH(&scratch, operands, e->in[i]);
      PUSH(&scratch, readers, v);
    }
  }
  const Digraph uses =
      digraph_buckets(&scratch, operands.items, operands.count, equations->list.count);
  bool *driven = NEW(arena, bool, equations->list.count);
  while (pending.count) {
    const Value v = pending.items[--pending.count];
    const Span own = digraph_edges(&uses, v);
    for (uint32_t i = 0; readers.count && !driven[v] && i < own.count; i++)
      PUSH(&scratch, pending, readers.items[own.items[i]]);
    driven[v] = true;
  }
  arena_free(&scratch);
  return driven;
}

OperatingPoint operating_point(Arena *arena, const Equations *equations, const Graph *graph,
                               const double *controls) {
  const Steady steady = steady_state(arena, equations, graph, controls, (Span){0});
  return (OperatingPoint){equations, steady.values, find_driven(arena, equations), steady.restless};
}

double operating_slope(const OperatingPoint *point, Value value, uint32_t operand, double nudge) {
  return slope_at(point->equations, point->values, value, operand, nudge);
}
