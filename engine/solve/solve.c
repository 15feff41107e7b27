// Turns a shape's equations into a kernel, one zero-delay group after another.

#include "engine/solve/solver.h"

// With more states than this a recursion is bound by its operation count, not its latency.
enum { MOST_WAITING_STATES = 12 };

static bool waits_on_latency(const Kernel *kernel) {
  return kernel->shape->states.count <= MOST_WAITING_STATES;
}

static void gather_operands(const Solver *solver, const Equation *e, Term operands[3]) {
  for (uint32_t i = 0; i < 3; i++)
    operands[i] = i < equation_arity(e) && solver->place[e->in[i]] == NONE ? solver->terms[e->in[i]]
                                                                           : literal(0);
}

// Fills `operands` with their code, and applies the member's operation to them.
static Term apply_member(const Solver *solver, Value member, Term operands[3]) {
  const Equation *e = equation(solver->body, member);
  gather_operands(solver, e, operands);
  solver->kernel->code.node = member;
  return e->op == OP_WIRE ? operands[0]
                          : term_operation(e->op, operands[0], operands[1], operands[2]);
}

void solver_share_wires(const Solver *solver, Span members, Term *values) {
  for (uint32_t m = 0; m < members.count; m++) {
    const Equation *e = equation(solver->body, members.items[m]);
    if (e->op != OP_WIRE || equation_is_implicit(e)) continue;
    if (solver->place[e->in[0]] != NONE && !solver->torn[e->in[0]])
      values[solver->place[e->in[0]]] = values[m];
  }
}

Flow *solver_flow(const Solver *solver, Span members, uint32_t extra) {
  const bool circuit = solver_has_implicit(solver, members);
  Flow *flow = flow_create(solver->scratch, members.count + extra,
                           solver->kernel->shape->caution == CAUTION_NONE);
  if (waits_on_latency(solver->kernel)) flow_hurry(flow);
  for (uint32_t m = 0; m < members.count; m++) {
    const Equation *e = equation(solver->body, members.items[m]);
    if (equation_is_implicit(e)) {
      flow_make_implicit(flow, m);
      flow_defer(flow, m, ROUND_IMPLICIT + e->index);
    } else if (e->op == OP_WIRE) {
      flow_keep(flow, m, KEEP_LONG);
      if (circuit) flow_defer(flow, m, ROUND_PLAIN_WIRES);
    }
  }
  return flow;
}

bool solver_eliminate(const Solver *solver, Flow *flow, FlowSolution *solution) {
  Kernel *kernel = solver->kernel;
  if (!flow_solve(flow, &kernel->code, MOST_KERNEL_CODE, solution)) return false;
  if (!term_is(solution->mistrust, 0))
    PUSH(solver->arena, kernel->doubts,
         (Doubt){.unstable = term_value(&kernel->code, solution->mistrust), .avoidable = true});
  return true;
}

static void add_doubt(Solver *solver, const FlowSolution *solution, Value member, bool inner) {
  Equations *code = &solver->kernel->code;
  if (term_is(solution->unstable, 0) || term_pace(solution->unstable) == PACE_ITERATION) return;
  Doubt doubt = {
      .unstable = term_value(code, solution->unstable), .member = member, .avoidable = inner};
  if (solution->core_size > 1 && term_pace(solution->unstable) == PACE_CONSTANT) {
    doubt.size = solution->core_size;
    for (uint32_t i = 0; i < solution->core.count; i++) {
      const FlowCoefficient c = solution->core.items[i];
      PUSH(solver->arena, doubt.core, (Coefficient){c.row, c.column, term_value(code, c.value)});
    }
  }
  PUSH(solver->arena, solver->kernel->doubts, doubt);
}

// With the group's own values at zero, an equation gives its source, and its slopes the weights.
static bool solve_linear(Solver *solver, Span members, bool inner) {
  Flow *flow = solver_flow(solver, members, 0);
  solver_place(solver, members, true);
  for (uint32_t m = 0; m < members.count; m++) {
    const Equation *e = equation(solver->body, members.items[m]);
    Term operands[3];
    const Term source = apply_member(solver, members.items[m], operands);
    flow_add_source(flow, m, source);
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (solver->place[e->in[i]] != NONE)
        flow_add_edge(flow, m, solver->place[e->in[i]], term_slope(e->op, i, operands, source));
  }

  FlowSolution solution;
  solver->kernel->code.node = members.items[0];
  if (!solver_eliminate(solver, flow, &solution)) return false;
  solver_share_wires(solver, members, solution.values);
  for (uint32_t m = 0; m < members.count; m++) solver->terms[members.items[m]] = solution.values[m];
  solver_place(solver, members, false);
  add_doubt(solver, &solution, members.items[0], inner);
  if (!inner) PUSH(solver->arena, solver->kernel->groups, (Group){members, solution.loops, false});
  return true;
}

static bool solve_group(Solver *solver, const Region *region, uint32_t component, bool inner) {
  const Span indices = digraph_edges(&region->components.members, component);
  const Span members = region_component(region, inner ? solver->scratch : solver->arena, component);
  for (uint32_t i = 0; i < indices.count; i++)
    if (region_is_nonlinear(solver, region, indices.items[i]))
      return solve_nonlinear(solver, members);
  return solve_linear(solver, members, inner);
}

bool solve_region(Solver *solver, Span members, Term *results) {
  const Region region = region_of(solver, solver->scratch, members);
  for (uint32_t c = 0; c < region.components.count; c++) {
    const uint32_t index = digraph_edges(&region.components.members, c).items[0];
    const Value member = members.items[index];
    const Op op = equation(solver->body, member)->op;
    Term operands[3];
    if (region.components.cyclic[c]) {
      if (solve_group(solver, &region, c, results != NULL)) continue;
      solver->kernel->code.node = member;
      return false;
    }
    if (op == OP_STATE || op == OP_LINE) continue;
    const Term result = apply_member(solver, member, operands);
    *(results && solver->torn[member] ? &results[index] : &solver->terms[member]) = result;
  }
  return true;
}

static void declare_sources(const Solver *solver) {
  Equations *code = &solver->kernel->code;
  for (Value v = 0; v < solver->body->list.count; v++) {
    Equation e = *equation(solver->body, v);
    const bool member = v < solver->kernel->shape->member_count;
    if (member && e.op != OP_STATE && e.op != OP_LINE) continue;
    if (member) e.pace = PACE_STATE;
    e.in[0] = NONE;
    code->node = v;
    solver->terms[v] =
        e.op == OP_LITERAL ? literal(e.number) : term_of(code, equations_append(code, e));
  }
}

static void connect_results(const Solver *solver) {
  Kernel *kernel = solver->kernel;
  const Shape *shape = kernel->shape;
  for (uint32_t i = 0; i < shape->outputs.count; i++)
    PUSH(solver->arena, kernel->outputs,
         term_value(&kernel->code, solver->terms[shape->outputs.items[i]]));
  for (Value v = 0; v < shape->member_count; v++) {
    const Equation *e = equation(solver->body, v);
    if (e->op != OP_STATE && e->op != OP_LINE) continue;
    const Value next = term_value(&kernel->code, solver->terms[e->in[0]]);
    if (e->op == OP_STATE)
      kernel->cells.items[e->index].next = next;
    else
      PUSH(solver->arena, kernel->writes, (Write){e->index, next});
  }
}

static const Equations *body_with_residuals(Arena *scratch, const Equations *original) {
  Equations *body = arena_copy(scratch, original, 1, sizeof *body);
  body->list.items = arena_copy(scratch, body->list.items, body->list.count, sizeof(Equation));
  for (Value v = 0; v < body->list.count; v++) {
    Equation *wire = equation(body, v);
    if (!equation_is_implicit(wire)) continue;
    const Equation *product = equation(original, implicit_product(original, v));
    wire->in[0] = product->in[1];
    wire->in[1] = product->in[0];
  }
  return body;
}

static bool solve_shape(Kernel *kernel, Arena *arena, Arena *scratch) {
  const Shape *shape = kernel->shape;
  const uint32_t count = shape->body.list.count;
  Solver solver = {.arena = arena,
                   .scratch = scratch,
                   .kernel = kernel,
                   .body = body_with_residuals(scratch, &shape->body),
                   .terms = NEW(scratch, Term, count),
                   .torn = NEW(scratch, bool, count),
                   .place = arena_indices(scratch, count)};
  for (uint32_t i = 0; i < shape->states.count; i++)
    PUSH(arena, kernel->cells, (Cell){.member = shape->states.items[i]});
  Value *members = NEW(scratch, Value, shape->member_count);
  for (Value v = 0; v < shape->member_count; v++) members[v] = v;

  declare_sources(&solver);
  if (!solve_region(&solver, (Span){members, shape->member_count}, NULL)) return false;
  connect_results(&solver);
  if (kernel->groups.count && waits_on_latency(kernel)) {
    // Lanes wait on Newton's long chains too, but not on a linear loop's.
    if (kernel->lanes == 1 || kernel->newtons.count)
      kernel_shorten(kernel, scratch, PACE_ITERATION);
    if (kernel->lanes == 1) kernel_shorten(kernel, scratch, PACE_STATE);
  }
  kernel_arrange(kernel, arena, scratch);
  return true;
}

Kernel *kernel_of(Arena *arena, Shape *shape, uint32_t lanes, Value *culprit) {
  Kernel **known = &shape->kernels[lanes > 1];
  if (*known) return *known;
  Arena scratch = {.escape = arena->escape};
  Kernel *kernel = NEW(arena, Kernel, 1);
  *kernel = (Kernel){.shape = shape, .lanes = lanes, .code = {.arena = &scratch, .symbolic = true}};
  if (solve_shape(kernel, arena, &scratch))
    *known = kernel;
  else
    *culprit = kernel->code.node;
  arena_free(&scratch);
  return *known;
}

void kernel_constants(const Kernel *kernel, const Equations *equations, const Part *part,
                      double *registers) {
  for (Value v = 0; v < kernel->varying; v++) {
    const Equation *e = equation(&kernel->code, v);
    if (e->op == OP_NUMBER)
      registers[v] =
          equation(equations, part->origin[kernel->shape->numbers.items[e->index]])->number;
    else if (e->op == OP_LITERAL)
      registers[v] = e->number;
    else
      registers[v] =
          op_evaluate(e->op, registers[e->in[0]], registers[e->in[1]], registers[e->in[2]]);
  }
}
