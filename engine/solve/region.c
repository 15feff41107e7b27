#include "engine/solve/solver.h"

void solver_place(const Solver *solver, Span members, bool set) {
  for (uint32_t i = 0; i < members.count; i++) solver->place[members.items[i]] = set ? i : NONE;
}

bool solver_has_implicit(const Solver *solver, Span members) {
  for (uint32_t m = 0; m < members.count; m++)
    if (equation_is_implicit(equation(solver->body, members.items[m]))) return true;
  return false;
}

uint32_t solver_moving_operands(const Solver *solver, Value member, bool moves[3]) {
  const Equation *e = equation(solver->body, member);
  uint32_t count = 0;
  for (uint32_t i = 0; i < 3; i++) {
    moves[i] = i < equation_arity(e) && solver->place[e->in[i]] != NONE;
    count += moves[i];
  }
  return count;
}

Region region_of(const Solver *solver, Arena *arena, Span members) {
  Region region = {.members = members};
  solver_place(solver, members, true);
  for (uint32_t m = 0; m < members.count; m++) {
    const Equation *e = equation(solver->body, members.items[m]);
    for (uint32_t i = 0; e->op != OP_STATE && e->op != OP_LINE && i < equation_arity(e); i++)
      if (solver->place[e->in[i]] != NONE && !solver->torn[e->in[i]])
        digraph_add_edge(arena, &region.edges, solver->place[e->in[i]]);
    digraph_end_vertex(arena, &region.edges);
  }
  solver_place(solver, members, false);
  region.components = digraph_components(arena, &region.edges);
  return region;
}

Span region_component(const Region *region, Arena *arena, uint32_t component) {
  const Span indices = digraph_edges(&region->components.members, component);
  Value *members = NEW(arena, Value, indices.count);
  for (uint32_t i = 0; i < indices.count; i++) members[i] = region->members.items[indices.items[i]];
  return (Span){members, indices.count};
}

bool region_is_nonlinear(const Solver *solver, const Region *region, uint32_t index) {
  const uint32_t *component = region->components.of;
  if (!region->components.cyclic[component[index]]) return false;
  const Equation *e = equation(solver->body, region->members.items[index]);
  const Span edges = digraph_edges(&region->edges, index);
  bool moves[3] = {false};
  for (uint32_t k = 0; k < edges.count; k++)
    for (uint32_t i = 0; i < equation_arity(e); i++)
      moves[i] |= e->in[i] == region->members.items[edges.items[k]] &&
                  component[edges.items[k]] == component[index];
  return !op_is_linear(e->op, moves);
}
