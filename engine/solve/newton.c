// Writes one step of Newton's method for a nonlinear group. With the unknowns u cut, the group
// gives F(u); the step d solves (I - F')·d = F(u) - u. That system is the group's own flow graph
// with each operation's slopes for weights, so its solution says how far every value will move.
//
// Two savings follow. The bends tell, before the step is taken, how well the equations will hold
// after it; and the last step is applied to all values along their tangents, with no evaluation
// to confirm it.
#include "engine/limits.h"
#include "engine/solve/search.h"
#include "engine/solve/solver.h"

enum { ROLE_LAST = 1, ROLE_GUESS };

typedef struct {
  Solver *solver;
  Span members;
  Indices tears;
  Term nudge;
  bool guarded;   // a value or a slope may be NaN or infinite where it does not count
  Term *results;  // by member: for a torn one, F(u)
  FlowSolution moves;
} Iteration;

static Term append(const Solver *solver, Op op, Pace pace, uint32_t index, Value operand) {
  Equations *code = &solver->kernel->code;
  const Equation e = {
      .op = (uint8_t)op, .pace = (uint8_t)pace, .signs = ANY_SIGN, .in = {operand}, .index = index};
  return term_of(code, equations_append(code, e));
}

static Term add_cell(const Solver *solver, Value member, uint32_t role) {
  Kernel *kernel = solver->kernel;
  PUSH(solver->arena, kernel->cells, (Cell){.member = member, .role = role});
  return append(solver, OP_STATE, PACE_STATE, kernel->cells.count - 1, NONE);
}

// A value as it stands when the iteration has ended.
static Term settled(const Solver *solver, Term term) {
  return term_pace(term) == PACE_ITERATION ? append(solver, OP_WIRE, PACE_STATE, 0, term.value)
                                           : term;
}

static Term residual(const Iteration *iteration, Value tear) {
  const Solver *solver = iteration->solver;
  return sub(iteration->results[solver->place[tear]], solver->terms[tear]);
}

static void operands_of(const Solver *solver, const Equation *e, Term operands[3]) {
  for (uint32_t i = 0; i < 3; i++)
    operands[i] = i < equation_arity(e) ? solver->terms[e->in[i]] : literal(0);
}

static Term value_of(const Iteration *iteration, uint32_t m) {
  const Value member = iteration->members.items[m];
  return iteration->solver->torn[member] ? iteration->results[m] : iteration->solver->terms[member];
}

// A branch that is not taken may be outside its domain, and a power is vertical at zero.
static bool needs_guards(const Solver *solver, Span members) {
  bool selects = false, partial = false;
  for (uint32_t m = 0; m < members.count; m++) {
    const Op op = equation(solver->body, members.items[m])->op;
    selects |= op == OP_CHOOSE || op == OP_MIN || op == OP_MAX || op == OP_POW;
    partial |= op_is_steep(op) || op == OP_DIV;
  }
  return selects && partial;
}

// `term`, or in a guarded group 0 where `test` is not finite.
static Term if_finite(const Iteration *iteration, Term test, Term term) {
  const bool guarded = iteration->guarded && term_pace(test) == PACE_ITERATION;
  return guarded ? choose(sub(INFINITY, absolute(test)), term, 0) : term;
}

static Term slope_of(const Iteration *iteration, uint32_t m, uint32_t i, const Term operands[3]) {
  const Op op = equation(iteration->solver->body, iteration->members.items[m])->op;
  const Term slope = term_slope(op, i, operands, value_of(iteration, m));
  return if_finite(iteration, slope, slope);
}

static bool solve_moves(Iteration *iteration) {
  const Solver *solver = iteration->solver;
  Flow *flow = solver_flow(solver, iteration->members);
  for (uint32_t m = 0; m < iteration->members.count; m++) {
    const Value member = iteration->members.items[m];
    const Equation *e = equation(solver->body, member);
    if (e->op == OP_WIRE) flow_keep(flow, m, KEEP_LONG);
    if (solver->torn[member]) {
      flow_keep(flow, m, KEEP_LAST);
      flow_add_edge(flow, m, m, negate(iteration->nudge));
      flow_add_source(flow, m, residual(iteration, member));
    }
    Term operands[3];
    operands_of(solver, e, operands);
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (solver->place[e->in[i]] != NONE)
        flow_add_edge(flow, m, solver->place[e->in[i]], slope_of(iteration, m, i, operands));
  }
  return solver_eliminate(solver, flow, &iteration->moves);
}

static Term bend_of(const Iteration *iteration, uint32_t m) {
  const Solver *solver = iteration->solver;
  const Equation *e = equation(solver->body, iteration->members.items[m]);
  Term operands[3], moves[3] = {0}, move = literal(0);
  bool moving[3] = {false};
  operands_of(solver, e, operands);
  for (uint32_t i = 0; i < equation_arity(e); i++) {
    moving[i] = solver->place[e->in[i]] != NONE;
    if (!moving[i]) continue;
    moves[i] = iteration->moves.values[solver->place[e->in[i]]];
    move = add(mul(slope_of(iteration, m, i, operands), moves[i]), move);
  }
  if (op_is_linear(e->op, moving)) return literal(0);
  const Term value = value_of(iteration, m);
  return if_finite(iteration, value, term_bend(e->op, operands, moves, value, move));
}

// Combines terms as a balanced tree, in place.
static Term reduce(Op op, Term *terms, uint32_t count) {
  for (uint32_t width = 1; width < count; width *= 2)
    for (uint32_t i = 0; i + width < count; i += 2 * width)
      terms[i] = apply2(op, terms[i], terms[i + width]);
  return terms[0];
}

// A sum and not a maximum, because a NaN must come through. So must an infinite slope, whose step
// of zero would look like convergence; or, where guards hide those, a step that is not finite.
static Term total_bend(const Iteration *iteration) {
  Term *bends = NEW(iteration->solver->scratch, Term, iteration->members.count);
  uint32_t count = 0;
  for (uint32_t m = 0; m < iteration->members.count; m++) {
    Term bend = bend_of(iteration, m);
    if (iteration->solver->torn[iteration->members.items[m]]) {
      const Term sentinel =
          iteration->guarded ? absolute(iteration->moves.values[m]) : iteration->moves.pivots[m];
      bend = add(mul(1e-280, sentinel), bend);
    }
    if (!term_is(bend, 0)) bends[count++] = bend;
  }
  return reduce(OP_ADD, bends, count);
}

// Fills the readings, and returns the least pivot.
static Term take_readings(const Iteration *iteration, const Term *lasts, Value *readings) {
  const Solver *solver = iteration->solver;
  Equations *code = &solver->kernel->code;
  const uint32_t n = iteration->tears.count;
  Term *pivots = NEW(solver->scratch, Term, n);
  for (uint32_t k = 0; k < n; k++) {
    const Value tear = iteration->tears.items[k];
    Value *own = readings + SEARCH_HEAD + (size_t)k * SEARCH_EACH;
    pivots[k] = iteration->moves.pivots[solver->place[tear]];
    own[SEARCH_VALUE] = solver->terms[tear].value;
    own[SEARCH_RESIDUAL] = term_value(code, residual(iteration, tear));
    own[SEARCH_STEP] = term_value(code, iteration->moves.values[solver->place[tear]]);
    own[SEARCH_PIVOT] = term_value(code, pivots[k]);
    own[SEARCH_LAST] = lasts[k].value;
  }
  const Term least = reduce(OP_MIN, pivots, n), bend = total_bend(iteration);
  const Term margin = sub(least, SEARCH_LEAST_PIVOT);
  // A pivot under 1 is positive feedback, where a long step might land on another branch.
  const Term room = sub(choose(sub(1, least), SEARCH_SAFE_BEND, 1e100), bend);
  readings[SEARCH_NUDGE] = iteration->nudge.value;
  readings[SEARCH_BEND] = term_value(code, bend);
  readings[SEARCH_DONE] = term_value(code, choose(margin, sub(SEARCH_TOLERANCE, bend), 0));
  readings[SEARCH_TAME] = term_value(code, choose(iteration->nudge, 0, choose(margin, room, 0)));
  return least;
}

// The next guess continues the line through the last two solutions, unless the feedback is
// positive or the solution jumped: then only the last one keeps the group on its branch.
static void finish(const Iteration *iteration, const Term *lasts, Term least) {
  const Solver *solver = iteration->solver;
  Kernel *kernel = solver->kernel;
  Term trust = choose(iteration->nudge, 0, greater(least, 1));
  const Span members = iteration->members;
  Term *finals = NEW(solver->scratch, Term, members.count);
  for (uint32_t m = 0; m < members.count; m++) {
    kernel->code.node = members.items[m];
    finals[m] = add(solver->terms[members.items[m]], iteration->moves.values[m]);
  }
  solver_share_wires(solver, members, finals);
  trust = settled(solver, trust);
  for (uint32_t m = 0; m < members.count; m++) {
    kernel->code.node = members.items[m];
    solver->terms[members.items[m]] = settled(solver, finals[m]);
    solver->torn[members.items[m]] = false;
  }
  for (uint32_t k = 0; k < iteration->tears.count; k++) {
    const Term solution = solver->terms[iteration->tears.items[k]];
    Cell *cells = &kernel->cells.items[equation(&kernel->code, lasts[k].value)->index];
    cells[0].next = term_value(&kernel->code, solution);
    cells[1].next = term_value(&kernel->code, add(mul(trust, sub(solution, lasts[k])), solution));
  }
}

bool solve_nonlinear(Solver *solver, Span members) {
  Iteration iteration = {.solver = solver,
                         .members = members,
                         .guarded = needs_guards(solver, members),
                         .tears = tear_group(solver, members),
                         .results = NEW(solver->scratch, Term, members.count)};
  const uint32_t n = iteration.tears.count;
  if (n > MOST_UNKNOWNS) return false;
  Newton newton = {.size = n,
                   .guesses = NEW(solver->arena, Value, n),
                   .member = members.items[0],
                   .readings = NEW(solver->arena, Value, SEARCH_READINGS(n))};
  Term *lasts = NEW(solver->scratch, Term, n);
  for (uint32_t k = 0; k < n; k++) {
    const Value tear = iteration.tears.items[k];
    solver->kernel->code.node = tear;
    lasts[k] = add_cell(solver, tear, ROLE_LAST);
    newton.guesses[k] = add_cell(solver, tear, ROLE_GUESS).value;
    solver->terms[tear] = append(solver, OP_ITERATE, PACE_ITERATION, k, NONE);
  }
  iteration.nudge = append(solver, OP_ITERATE, PACE_ITERATION, n, NONE);
  if (!solve_region(solver, members, iteration.results)) return false;

  solver_place(solver, members, true);
  if (!solve_moves(&iteration)) return false;
  finish(&iteration, lasts, take_readings(&iteration, lasts, newton.readings));
  solver_place(solver, members, false);
  PUSH(solver->arena, solver->kernel->newtons, newton);
  PUSH(solver->arena, solver->kernel->groups, (Group){members, n, true});
  return true;
}
