// The linear system of one Newton step. It is the group's own flow graph with each operation's
// slopes for weights, so its solution says how far every value will move.
//
// A loop is evaluated whole. With the unknowns u cut it gives F(u), and the step d solves
// (I - F')·d = F(u) - u. A circuit may have no F: a node between two junctions has no voltage while
// their currents are given. So only its devices are evaluated, and their tangents join the linear
// rest in one sparse system, as in SPICE.
#include "engine/solve/iteration.h"

// So many pivots can be multiplied with no fear of overflow or underflow.
enum { MOST_FACTORS = 6 };

static const Equation *member_at(const Iteration *iteration, uint32_t m) {
  return equation(iteration->solver->body, iteration->members.items[m]);
}

void iteration_operands(const Iteration *iteration, uint32_t m, Term operands[3]) {
  const Equation *e = member_at(iteration, m);
  for (uint32_t i = 0; i < 3; i++)
    operands[i] = i < equation_arity(e) ? iteration->solver->terms[e->in[i]] : literal(0);
}

Term iteration_value(const Iteration *iteration, uint32_t m) {
  const Value member = iteration->members.items[m];
  return iteration->solver->torn[member] ? iteration->results[m] : iteration->solver->terms[member];
}

Term iteration_guard(const Iteration *iteration, uint32_t m, Term test, Term term) {
  const bool guarded = iteration->guarded[m] && term_pace(test) == PACE_ITERATION;
  return guarded ? choose(sub(INFINITY, absolute(test)), term, 0) : term;
}

Term iteration_slope(const Iteration *iteration, uint32_t m, uint32_t i) {
  Term operands[3];
  iteration_operands(iteration, m, operands);
  const Term slope =
      term_slope(member_at(iteration, m)->op, i, operands, iteration_value(iteration, m));
  return iteration_guard(iteration, m, slope, slope);
}

// A branch that is not taken may be outside its domain, and a power is vertical at zero.
static bool hides_faults(Op op) { return op == OP_CHOOSE || op_is_clamp(op) || op == OP_POW; }

static bool is_partial(Op op) { return op_is_steep(op) || op == OP_DIV; }

static void guard_loop(const Iteration *iteration) {
  bool hides = false, partial = false;
  for (uint32_t m = 0; m < iteration->members.count; m++) {
    hides |= hides_faults(member_at(iteration, m)->op);
    partial |= is_partial(member_at(iteration, m)->op);
  }
  for (uint32_t m = 0; m < iteration->members.count; m++) iteration->guarded[m] = hides && partial;
}

bool step_of_loop(Iteration *iteration) {
  Solver *solver = iteration->solver;
  const Span members = iteration->members;
  guard_loop(iteration);
  iteration->order = region_of(solver, solver->scratch, members).components.members.targets;
  if (!solve_region(solver, members, iteration->results)) return false;

  solver_place(solver, members, true);
  Flow *flow = solver_flow(solver, members, 0);
  for (uint32_t k = 0; k < iteration->tears.count; k++) {
    const Value tear = iteration->tears.items[k];
    const uint32_t m = solver->place[tear];
    iteration->residuals[k] = sub(iteration->results[m], solver->terms[tear]);
    flow_keep(flow, m, KEEP_LAST);
    flow_add_edge(flow, m, m, negate(iteration->nudge));
    flow_add_source(flow, m, iteration->residuals[k]);
  }
  for (uint32_t m = 0; m < members.count; m++) {
    const Equation *e = member_at(iteration, m);
    iteration->evaluated[m] = true;
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (solver->place[e->in[i]] != NONE)
        flow_add_edge(flow, m, solver->place[e->in[i]], iteration_slope(iteration, m, i));
  }
  FlowSolution solution;
  if (!solver_eliminate(solver, flow, &solution)) return false;
  iteration->moves = solution.values;
  for (uint32_t k = 0; k < iteration->tears.count; k++)
    iteration->pivots[k] = solution.pivots[solver->place[iteration->tears.items[k]]];
  return true;
}

// A netlist keeps its functions within their domains. So guards are needed only in a loop that the
// patch draws round it, which ends in a plain wire, and there between a partial function and a
// choice.
static void guard_devices(const Iteration *iteration) {
  const Solver *solver = iteration->solver;
  const Indices order = iteration->order;
  bool *drawn = NEW(solver->scratch, bool, order.count);
  bool *hidden = NEW(solver->scratch, bool, order.count);
  for (uint32_t m = 0; m < order.count; m++) {
    const Equation *e = member_at(iteration, m);
    if (e->op == OP_WIRE && !equation_is_implicit(e)) drawn[solver->place[e->in[0]]] = true;
  }
  for (uint32_t k = order.count; k--;) {
    const uint32_t m = order.items[k];
    const Equation *e = member_at(iteration, m);
    if (!drawn[m] || e->op == OP_WIRE) continue;
    hidden[m] |= e->op == OP_POW;
    for (uint32_t i = 0; i < equation_arity(e); i++) {
      const uint32_t operand = solver->place[e->in[i]];
      if (operand == NONE) continue;
      drawn[operand] = true;
      hidden[operand] |= iteration->evaluated[m] && (hidden[m] || hides_faults(e->op));
    }
  }
  for (uint32_t k = 0; k < order.count; k++) {
    const uint32_t m = order.items[k];
    const Equation *e = member_at(iteration, m);
    bool moves[3];
    solver_moving_operands(solver, iteration->members.items[m], moves);
    bool faulty = is_partial(e->op) && !op_is_linear(e->op, moves);
    for (uint32_t i = 0; i < 3; i++)
      faulty |= moves[i] && iteration->guarded[solver->place[e->in[i]]];
    iteration->guarded[m] = iteration->evaluated[m] && hidden[m] && faulty;
  }
}

static void evaluate_devices(const Iteration *iteration) {
  const Solver *solver = iteration->solver;
  for (uint32_t k = 0; k < iteration->order.count; k++) {
    const uint32_t m = iteration->order.items[k];
    const Value member = iteration->members.items[m];
    if (solver->torn[member]) continue;
    Term in[3];
    iteration_operands(iteration, m, in);
    solver->kernel->code.node = member;
    solver->terms[member] = iteration->evaluated[m]
                                ? term_operation(member_at(iteration, m)->op, in[0], in[1], in[2])
                                : literal(0);
  }
}

// Its variable is its move. `step_of`, by member, holds the variable of a torn one's step.
static void add_device_row(const Iteration *iteration, Flow *flow, uint32_t m,
                           const uint32_t *step_of) {
  const Equation *e = member_at(iteration, m);
  bool moves[3];
  solver_moving_operands(iteration->solver, iteration->members.items[m], moves);
  if (!op_is_linear(e->op, moves)) flow_defer(flow, m, ROUND_DEVICES);
  for (uint32_t i = 0; i < 3; i++) {
    if (!moves[i]) continue;
    const uint32_t operand = iteration->solver->place[e->in[i]];
    flow_add_edge(flow, m, step_of[operand] == NONE ? operand : step_of[operand],
                  iteration_slope(iteration, m, i));
  }
}

// Its variable is its whole new value.
static void add_linear_row(const Iteration *iteration, Flow *flow, uint32_t m) {
  const Solver *solver = iteration->solver;
  const Equation *e = member_at(iteration, m);
  bool moves[3];
  solver_moving_operands(solver, iteration->members.items[m], moves);
  Term in[3], held[3];
  iteration_operands(iteration, m, in);
  for (uint32_t i = 0; i < 3; i++) held[i] = moves[i] ? literal(0) : in[i];
  const Term offset = e->op == OP_WIRE ? held[0] : term_operation(e->op, held[0], held[1], held[2]);
  flow_add_source(flow, m, offset);
  for (uint32_t i = 0; i < 3; i++) {
    if (!moves[i]) continue;
    const uint32_t operand = solver->place[e->in[i]];
    const Term slope = term_slope(e->op, i, held, offset);
    flow_add_edge(flow, m, operand, slope);
    if (iteration->evaluated[operand]) flow_add_source(flow, m, mul(slope, in[i]));
  }
  if (e->op == OP_WIRE && !equation_is_implicit(e)) flow_keep(flow, m, KEEP_LAST);
}

// Positive where the solution is stable. The flow's pivot is that of 0 = residual, so it is the
// negative of the residual's slope.
static Term sign_of_determinant(const Iteration *iteration, const Term *pivots) {
  const Solver *solver = iteration->solver;
  Term fixed = literal(1), moving = literal(1);
  uint32_t factors = 0;
  for (uint32_t m = 0; m < iteration->members.count; m++) {
    const Equation *e = member_at(iteration, m);
    if (e->op != OP_WIRE) continue;
    if (equation_is_implicit(e)) fixed = choose(solver->terms[e->in[1]], negate(fixed), fixed);
    if (term_pace(pivots[m]) != PACE_ITERATION) {
      fixed = mul(choose(pivots[m], 1, -1), fixed);
      continue;
    }
    if (++factors % MOST_FACTORS == 0) moving = choose(moving, 1, -1);
    moving = mul(pivots[m], moving);
  }
  return mul(fixed, choose(moving, 1, -1));
}

bool step_of_circuit(Iteration *iteration) {
  const Solver *solver = iteration->solver;
  const Span members = iteration->members;
  const Indices tears = iteration->tears;
  solver_place(solver, members, true);
  guard_devices(iteration);
  evaluate_devices(iteration);

  Flow *flow = solver_flow(solver, members, tears.count);
  uint32_t *step_of = arena_indices(solver->scratch, members.count);
  for (uint32_t k = 0; k < tears.count; k++) {
    const uint32_t m = solver->place[tears.items[k]], step = members.count + k;
    step_of[m] = step;
    flow_defer(flow, step, ROUND_STEPS);
    flow_add_edge(flow, step, m, literal(1));
    flow_add_source(flow, step, negate(solver->terms[tears.items[k]]));
  }
  for (uint32_t m = 0; m < members.count; m++) {
    if (iteration->evaluated[m])
      add_device_row(iteration, flow, m, step_of);
    else
      add_linear_row(iteration, flow, m);
  }
  FlowSolution solution;
  if (!solver_eliminate(solver, flow, &solution)) return false;

  iteration->moves = solution.values;
  for (uint32_t k = 0; k < tears.count; k++) {
    const Term step = solution.values[members.count + k];
    const uint32_t m = solver->place[tears.items[k]];
    iteration->results[m] = solution.values[m];
    iteration->moves[m] = iteration->residuals[k] = step;
    iteration->pivots[k] = k ? literal(1) : sign_of_determinant(iteration, solution.pivots);
  }
  return true;
}
