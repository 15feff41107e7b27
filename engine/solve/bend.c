// Tells, before a step is taken, how well the equations will hold after it, and where a step has
// to be limited.
#include "engine/solve/iteration.h"
#include "engine/solve/search.h"

// A circuit's devices are held to a millionth, and near zero to a picoampere, as SPICE's are at
// their strictest. In a loop, what is near zero is judged against -40 dB.
static const double CIRCUIT_TOLERANCE = 1e-6, CIRCUIT_FLOOR = 1e-6, LOOP_FLOOR = 0.01;

// Below this exponent a junction passes under 0.1 pA, and may move as it likes.
static const double CUT_OFF = -23;

// Adds nothing to a bend, unless it weighs a NaN or an infinity.
static const double SENTINEL = 1e-280;

Term terms_reduce(Op op, Term *terms, uint32_t count) {
  for (uint32_t width = 1; width < count; width *= 2)
    for (uint32_t i = 0; i + width < count; i += 2 * width)
      terms[i] = apply2(op, terms[i], terms[i + width]);
  return terms[0];
}

static Term bend_of(const Iteration *iteration, uint32_t m) {
  const Solver *solver = iteration->solver;
  const Equation *e = equation(solver->body, iteration->members.items[m]);
  bool moving[3];
  solver_moving_operands(solver, iteration->members.items[m], moving);
  if (op_is_linear(e->op, moving)) return literal(0);
  Term operands[3], moves[3] = {0}, move = literal(0);
  iteration_operands(iteration, m, operands);
  for (uint32_t i = 0; i < 3; i++) {
    if (!moving[i]) continue;
    moves[i] = iteration->moves[solver->place[e->in[i]]];
    move = add(mul(iteration_slope(iteration, m, i), moves[i]), move);
  }
  const Term value = iteration_value(iteration, m);
  const double small = iteration->circuit ? CIRCUIT_FLOOR : LOOP_FLOOR;
  Term bend = term_bend(e->op, operands, moves, value, move, small);
  if (iteration->circuit && e->op == OP_EXP) {
    // Written so that a NaN chooses the bend.
    const Term highest = add(operands[0], maximum(moves[0], 0));
    bend = choose(sub(CUT_OFF, highest), 0, bend);
  }
  if (iteration->circuit && e->op == OP_GT) {
    // As in sgn(x)·|x|^p at cut-off, where rounding decides the sign, and it does not matter.
    const Term nearness = absolute(sub(moves[0], moves[1]));
    bend = minimum(bend, mul(nearness, 1 / CIRCUIT_FLOOR));
  }
  return iteration_guard(iteration, m, value, bend);
}

// One bend for all the exponentials of a circuit's unknown. Written so that a NaN comes through.
static Term bend_of_junction(const Iteration *iteration, uint32_t k) {
  const Knees *knees = &iteration->knees[k];
  const Value tear = iteration->tears.items[k];
  const Term u = iteration->solver->terms[tear];
  const Term step = iteration->moves[iteration->solver->place[tear]];
  Term margin = literal(INFINITY);
  if (!term_is(knees->high, INFINITY)) margin = sub(sub(knees->quiet_high, u), maximum(step, 0));
  if (!term_is(knees->low, -INFINITY))
    margin = minimum(add(sub(u, knees->quiet_low), minimum(step, 0)), margin);
  return choose(margin, 0, square(mul(step, divide(1, knees->scale))));
}

// By member: it is nonlinear, but reads only what is gentle, so its own bend is left out.
static bool *find_silent(const Iteration *iteration) {
  const Solver *solver = iteration->solver;
  bool *gentle = NEW(solver->scratch, bool, iteration->members.count);
  bool *silent = NEW(solver->scratch, bool, iteration->members.count);
  for (uint32_t k = 0; iteration->circuit && k < iteration->order.count; k++) {
    const uint32_t m = iteration->order.items[k];
    if (!iteration->evaluated[m]) continue;
    const Equation *e = equation(solver->body, iteration->members.items[m]);
    bool moves[3], within = true;
    solver_moving_operands(solver, iteration->members.items[m], moves);
    for (uint32_t i = 0; i < 3; i++) within &= !moves[i] || gentle[solver->place[e->in[i]]];
    gentle[m] = within || e->op == OP_GENTLE;
    silent[m] = within && !op_is_linear(e->op, moves) && !iteration->has_knee[m];
  }
  return silent;
}

// By member: one whose bend is left out reads it.
static bool *find_spokesmen(const Iteration *iteration, const bool *silent) {
  const Solver *solver = iteration->solver;
  bool *speaks = NEW(solver->scratch, bool, iteration->members.count);
  for (uint32_t k = iteration->order.count; k--;) {
    const uint32_t m = iteration->order.items[k];
    const Equation *e = equation(solver->body, iteration->members.items[m]);
    if (!iteration->evaluated[m] || !(silent[m] || speaks[m])) continue;
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (solver->place[e->in[i]] != NONE) speaks[solver->place[e->in[i]]] = true;
  }
  return speaks;
}

// A sum and not a maximum, because a NaN must come through. So must an infinite slope, whose step
// of zero would look like convergence; or, where guards hide those, a step that is not finite.
Term iteration_bend(const Iteration *iteration) {
  const Solver *solver = iteration->solver;
  Term *bends = NEW(solver->scratch, Term, iteration->members.count);
  const bool *silent = find_silent(iteration), *speaks = find_spokesmen(iteration, silent);
  for (uint32_t m = 0; m < iteration->members.count; m++) {
    const Op op = equation(solver->body, iteration->members.items[m])->op;
    const bool idle = op == OP_GENTLE && !speaks[m];
    if (!silent[m] && !idle && !(iteration->circuit && iteration->has_knee[m]))
      bends[m] = bend_of(iteration, m);
  }
  for (uint32_t k = 0; k < iteration->tears.count; k++) {
    const uint32_t m = solver->place[iteration->tears.items[k]];
    if (iteration->circuit && iteration->knees[k].any) {
      bends[m] = bend_of_junction(iteration, k);
      continue;
    }
    const bool by_step = iteration->circuit || iteration->guarded[m];
    const Term sentinel = by_step ? absolute(iteration->moves[m]) : iteration->pivots[k];
    bends[m] = add(mul(SENTINEL, sentinel), bends[m]);
  }
  uint32_t count = 0;
  for (uint32_t m = 0; m < iteration->members.count; m++)
    if (!term_is(bends[m], 0)) bends[count++] = bends[m];
  return mul(iteration_bend_unit(iteration), terms_reduce(OP_ADD, bends, count));
}

double iteration_bend_unit(const Iteration *iteration) {
  return iteration->circuit ? SEARCH_TOLERANCE / CIRCUIT_TOLERANCE : 1;
}

// A member as gain·u + offset, for one unknown u.
typedef struct {
  uint32_t unknown;  // NONE if it is no such thing
  Term gain, offset;
} Affine;

// Its one operand in the group, as such a function.
static Affine operand_of(const Iteration *iteration, uint32_t m, const Affine *known,
                         uint32_t *which) {
  const Solver *solver = iteration->solver;
  bool moves[3];
  if (solver_moving_operands(solver, iteration->members.items[m], moves) != 1)
    return (Affine){.unknown = NONE};
  *which = moves[0] ? 0 : moves[1] ? 1 : 2;
  return known[solver->place[equation(solver->body, iteration->members.items[m])->in[*which]]];
}

static void add_knee(Knees *knees, Affine exponent) {
  const Term knee = negate(divide(exponent.offset, exponent.gain));
  const Term quiet = add(knee, divide(CUT_OFF, exponent.gain));
  const Term rises = exponent.gain, falls = negate(exponent.gain);
  if (term_signs(rises) & MAY_BE_POSITIVE) {
    knees->high = minimum(choose(rises, knee, INFINITY), knees->high);
    knees->quiet_high = minimum(choose(rises, quiet, INFINITY), knees->quiet_high);
  }
  if (term_signs(falls) & MAY_BE_POSITIVE) {
    knees->low = maximum(choose(falls, knee, -INFINITY), knees->low);
    knees->quiet_low = maximum(choose(falls, quiet, -INFINITY), knees->quiet_low);
  }
  knees->scale = minimum(divide(1, absolute(exponent.gain)), knees->scale);
  knees->any = true;
}

void iteration_find_knees(Iteration *iteration) {
  const Solver *solver = iteration->solver;
  Affine *known = NEW(solver->scratch, Affine, iteration->members.count);
  for (uint32_t m = 0; m < iteration->members.count; m++) known[m].unknown = NONE;
  for (uint32_t k = 0; k < iteration->tears.count; k++) {
    known[solver->place[iteration->tears.items[k]]] = (Affine){k, literal(1), literal(0)};
    iteration->knees[k] = (Knees){.low = literal(-INFINITY),
                                  .high = literal(INFINITY),
                                  .scale = literal(INFINITY),
                                  .quiet_low = literal(-INFINITY),
                                  .quiet_high = literal(INFINITY)};
  }
  for (uint32_t k = 0; k < iteration->order.count; k++) {
    const uint32_t m = iteration->order.items[k];
    const Op op = equation(solver->body, iteration->members.items[m])->op;
    uint32_t i = 0;
    const Affine x = operand_of(iteration, m, known, &i);
    if (x.unknown == NONE || !iteration->evaluated[m]) continue;
    iteration->has_knee[m] = op_is_exponential(op);
    if (op_is_exponential(op)) add_knee(&iteration->knees[x.unknown], x);
    if (op_is_exponential(op) && op != OP_EXP)
      add_knee(&iteration->knees[x.unknown], (Affine){0, negate(x.gain), negate(x.offset)});
    const bool moves[3] = {i == 0, i == 1, i == 2};
    if (solver->torn[iteration->members.items[m]]) continue;
    if (op_is_clamp(op) || op == OP_GENTLE) known[m] = x;
    if (!op_is_linear(op, moves)) continue;
    Term in[3];
    iteration_operands(iteration, m, in);
    in[i] = x.offset;
    const Term offset = op == OP_WIRE ? in[0] : term_operation(op, in[0], in[1], in[2]);
    known[m] = (Affine){x.unknown, mul(term_slope(op, i, in, offset), x.gain), offset};
  }
}
