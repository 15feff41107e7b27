// Writes Newton's method for a nonlinear group: its guesses, one step, and what it leaves.
//
// The step says how far every value will move, and two savings follow. The bends tell, before it is
// taken, how well the equations will hold after it; and the last step is applied to all values
// along their tangents, with no evaluation to confirm it.
#include "engine/limits.h"
#include "engine/solve/iteration.h"
#include "engine/solve/search.h"

// An unknown's cells. Each starts at its value at the operating point.
enum { ROLE_LAST = 1, ROLE_GUESS, ROLE_BEFORE, ROLE_PARABOLA };

// An exponential's operand may move by a little under 1 before the search has a better step.
static const double TAME_BEND = 0.8;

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

static void set_cell(const Solver *solver, Term cell, Term next) {
  Kernel *kernel = solver->kernel;
  const Value value = term_value(&kernel->code, next);
  kernel->cells.items[equation(&kernel->code, cell.value)->index].next = value;
}

// A copy at the pace of the recursion. Its readers share it, where they might each multiply it out.
static Term shared(const Solver *solver, Term term) {
  return append(solver, OP_WIRE, PACE_STATE, 0, term.value);
}

// A value as it stands when the iteration has ended.
static Term settled(const Solver *solver, Term term) {
  return term_pace(term) == PACE_ITERATION ? shared(solver, term) : term;
}

static void read_unknowns(const Iteration *iteration, const Term *lasts, Value *readings) {
  const Solver *solver = iteration->solver;
  for (uint32_t k = 0; k < iteration->tears.count; k++) {
    const Value tear = iteration->tears.items[k];
    const Term own[SEARCH_EACH] = {[SEARCH_VALUE] = solver->terms[tear],
                                   [SEARCH_RESIDUAL] = iteration->residuals[k],
                                   [SEARCH_STEP] = iteration->moves[solver->place[tear]],
                                   [SEARCH_PIVOT] = iteration->pivots[k],
                                   [SEARCH_LAST] = lasts[k],
                                   [SEARCH_LOW] = iteration->knees[k].low,
                                   [SEARCH_HIGH] = iteration->knees[k].high,
                                   [SEARCH_SCALE] = iteration->knees[k].scale};
    for (uint32_t i = 0; i < SEARCH_EACH; i++)
      readings[SEARCH_HEAD + k * SEARCH_EACH + i] = term_value(&solver->kernel->code, own[i]);
  }
}

// Fills the head of the readings. The result is 1 if the next solution should continue the curve of
// the last few. Under positive feedback, or after a jump, only the last keeps the group on its
// branch.
static Term read_progress(const Iteration *iteration, Value *readings) {
  const uint32_t n = iteration->tears.count;
  bool steep = false;
  for (uint32_t k = 0; k < n; k++) steep |= iteration->knees[k].any;
  const Term bend = iteration_bend(iteration);
  Term least = iteration->pivots[0], margin = least, smooth = literal(1);
  Term room = literal(TAME_BEND * iteration_bend_unit(iteration)), kind = literal(SEARCH_CIRCUIT);
  if (!iteration->circuit) {
    Term *pivots = arena_copy(iteration->solver->scratch, iteration->pivots, n, sizeof *pivots);
    least = terms_reduce(OP_MIN, pivots, n);
    margin = sub(least, SEARCH_LEAST_PIVOT);
    smooth = choose(iteration->nudge, 0, greater(least, 1));
    // A pivot under 1 is positive feedback, where a long step might land on another branch.
    room = choose(sub(1, least), SEARCH_SAFE_BEND, steep ? TAME_BEND : 1e100);
    kind = literal(steep ? SEARCH_STEEP_LOOP : SEARCH_LOOP);
    if (n == 1) kind = choose(sub(1, least), SEARCH_LOOP, kind);
  }
  const Term head[SEARCH_HEAD] = {
      [SEARCH_NUDGE] = iteration->nudge,
      [SEARCH_BEND] = bend,
      [SEARCH_DONE] = choose(margin, sub(SEARCH_TOLERANCE, bend), 0),
      [SEARCH_TAME] = choose(iteration->nudge, 0, choose(margin, sub(room, bend), 0)),
      [SEARCH_KIND] = kind};
  for (uint32_t i = 0; i < SEARCH_HEAD; i++)
    readings[i] = term_value(&iteration->solver->kernel->code, head[i]);
  return smooth;
}

static void take_last_step(const Iteration *iteration) {
  const Solver *solver = iteration->solver;
  const Span members = iteration->members;
  Term *finals = NEW(solver->scratch, Term, members.count);
  for (uint32_t m = 0; m < members.count; m++) {
    solver->kernel->code.node = members.items[m];
    // A circuit's step is worked out from its unknown's new value, which is so ready sooner.
    const bool known = iteration->circuit && solver->torn[members.items[m]];
    finals[m] =
        known ? iteration->results[m] : add(solver->terms[members.items[m]], iteration->moves[m]);
  }
  solver_share_wires(solver, members, finals);
  for (uint32_t m = 0; m < members.count; m++) {
    solver->kernel->code.node = members.items[m];
    solver->terms[members.items[m]] = settled(solver, finals[m]);
    solver->torn[members.items[m]] = false;
  }
}

// A guess goes no more than one scale farther past a knee than the solution is.
static Term within_knees(const Knees *knees, Term solution, Term guess) {
  if (!term_is(knees->low, -INFINITY))
    guess = maximum(guess, sub(minimum(solution, knees->low), knees->scale));
  if (!term_is(knees->high, INFINITY))
    guess = minimum(guess, add(maximum(solution, knees->high), knees->scale));
  return guess;
}

// The cubic through the last four solutions, if the parabola through the first three came near the
// fourth. At a corner or in noise it would overshoot, and half of the last move does better.
static Term next_guess(const Iteration *iteration, uint32_t k, Term last, Term trust) {
  const Solver *solver = iteration->solver;
  const Value tear = iteration->tears.items[k];
  const Term solution = solver->terms[tear];
  const Term before = add_cell(solver, tear, ROLE_BEFORE);
  const Term foretold = add_cell(solver, tear, ROLE_PARABOLA);
  const Term rise = shared(solver, sub(solution, last));
  const Term miss = shared(solver, sub(solution, foretold));
  const Term parabola = shared(solver, add(mul(3, rise), before));
  set_cell(solver, before, last);
  set_cell(solver, foretold, parabola);
  const Term onward = mul(mul(0.5, trust), rise);
  // Each is limited while the choice is still being made.
  const Knees *knees = &iteration->knees[k];
  return choose(sub(absolute(onward), absolute(miss)),
                within_knees(knees, solution, add(parabola, miss)),
                within_knees(knees, solution, add(solution, onward)));
}

static Iteration begin_iteration(Solver *solver, Span members) {
  Arena *scratch = solver->scratch;
  Iteration iteration = {.solver = solver,
                         .members = members,
                         .circuit = solver_has_implicit(solver, members),
                         .evaluated = NEW(scratch, bool, members.count),
                         .guarded = NEW(scratch, bool, members.count),
                         .has_knee = NEW(scratch, bool, members.count),
                         .results = NEW(scratch, Term, members.count)};
  iteration.tears = iteration.circuit
                        ? tear_circuit(solver, members, iteration.evaluated, &iteration.order)
                        : tear_group(solver, members);
  iteration.pivots = NEW(scratch, Term, iteration.tears.count);
  iteration.residuals = NEW(scratch, Term, iteration.tears.count);
  iteration.knees = NEW(scratch, Knees, iteration.tears.count);
  return iteration;
}

bool solve_nonlinear(Solver *solver, Span members) {
  Iteration iteration = begin_iteration(solver, members);
  const uint32_t n = iteration.tears.count;
  if (n > MOST_UNKNOWNS) return false;
  Newton newton = {.size = n,
                   .guesses = NEW(solver->arena, Value, n),
                   .member = members.items[0],
                   .readings = NEW(solver->arena, Value, SEARCH_READINGS(n))};
  Equations *code = &solver->kernel->code;
  Term *lasts = NEW(solver->scratch, Term, n);
  for (uint32_t k = 0; k < n; k++) {
    const Value tear = code->node = iteration.tears.items[k];
    lasts[k] = add_cell(solver, tear, ROLE_LAST);
    newton.guesses[k] = add_cell(solver, tear, ROLE_GUESS).value;
    solver->terms[tear] = append(solver, OP_ITERATE, PACE_ITERATION, k, NONE);
  }
  iteration.nudge = append(solver, OP_ITERATE, PACE_ITERATION, n, NONE);
  if (!(iteration.circuit ? step_of_circuit : step_of_loop)(&iteration)) return false;

  iteration_find_knees(&iteration);
  read_unknowns(&iteration, lasts, newton.readings);
  const Term trust = settled(solver, read_progress(&iteration, newton.readings));
  take_last_step(&iteration);
  for (uint32_t k = 0; k < n; k++) {
    code->node = iteration.tears.items[k];
    set_cell(solver, lasts[k], solver->terms[code->node]);
    set_cell(solver, term_of(code, newton.guesses[k]), next_guess(&iteration, k, lasts[k], trust));
  }
  solver_place(solver, members, false);
  PUSH(solver->arena, solver->kernel->newtons, newton);
  PUSH(solver->arena, solver->kernel->groups, (Group){members, n, true});
  return true;
}
