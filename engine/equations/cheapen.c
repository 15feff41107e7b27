// Zavalishin's cheap method. A group with a cheap wire gets a twin in which each operation is its
// tangent at zero. The wire then takes its value from the twin, which cuts the real loop open.
//
// A nonlinearity may be written out, as in u/(1 + |u|). The zero that counts is then that of u,
// where all paths to the operands part, and not that of each operand.
#include "engine/equations/passes.h"

typedef struct {
  Term twin;
  Term rest;   // its value while every wire, and the argument of every nonlinearity, is zero
  Term trial;  // the same, with a fork at zero too
  Value fork;  // the last value on all paths to this one from the wires, or NONE
} Member;

typedef struct {
  Equations *equations;
  const Components *groups;
  Member *members;  // by value
} Twinning;

// Which operands are in the value's own group; the result is their number.
static uint32_t find_moving(const Twinning *twinning, Value value, bool moves[3]) {
  const Equation *e = equation(twinning->equations, value);
  uint32_t count = 0;
  for (uint32_t i = 0; i < 3; i++) {
    moves[i] =
        i < equation_arity(e) && twinning->groups->of[e->in[i]] == twinning->groups->of[value];
    count += moves[i];
  }
  return count;
}

static Value fork_of(const Twinning *twinning, const Equation *e, const bool moves[3]) {
  Value fork = e->in[moves[0] ? 0 : moves[1] ? 1 : 2];
  for (uint32_t i = 0; i < 3; i++) {
    for (Value other = moves[i] ? e->in[i] : fork; other != fork;) {
      if (other == NONE || fork == NONE) return NONE;
      Value *later = other > fork ? &other : &fork;
      *later = twinning->members[*later].fork;
    }
  }
  return fork;
}

// An operand's trial if it lies at or after `fork`, else its rest; or itself, outside the group.
static Term operand_at(const Twinning *twinning, Value operand, bool moves, Value fork) {
  if (!moves) return term_of(twinning->equations, operand);
  const Member *member = &twinning->members[operand];
  return fork != NONE && operand >= fork ? member->trial : member->rest;
}

static Term value_at(const Twinning *twinning, Value value, Value fork) {
  const Equation e = *equation(twinning->equations, value);
  bool moves[3] = {0};
  find_moving(twinning, value, moves);
  if (e.op == OP_WIRE || !op_is_linear(e.op, moves)) return twinning->members[value].rest;
  Term in[3] = {0};
  for (uint32_t i = 0; i < equation_arity(&e); i++)
    in[i] = operand_at(twinning, e.in[i], moves[i], fork);
  return term_operation(e.op, in[0], in[1], in[2]);
}

static void try_fork_at_zero(const Twinning *twinning, Value fork, Value until) {
  twinning->members[fork].trial = literal(0);
  for (Value v = fork + 1; v < until; v++)
    if (twinning->groups->of[v] == twinning->groups->of[fork])
      twinning->members[v].trial = value_at(twinning, v, fork);
}

static bool is_singular_at_zero(Op op, uint32_t operand) {
  return op == OP_DIV ? operand == 1 : op == OP_LOG || op == OP_SQRT || (op == OP_POW && !operand);
}

// Where the tangent touches: the operands, with those of the group at "zero".
static void find_point(const Twinning *twinning, Value value, Term point[3]) {
  const Equation e = *equation(twinning->equations, value);
  bool moves[3] = {0};
  const bool joins = find_moving(twinning, value, moves) > 1 && !op_is_linear(e.op, moves);
  const Value fork = joins ? twinning->members[value].fork : NONE;
  if (fork != NONE) try_fork_at_zero(twinning, fork, value);
  for (uint32_t i = 0; i < equation_arity(&e); i++)
    if (!moves[i] || fork != NONE || is_singular_at_zero(e.op, i))
      point[i] = operand_at(twinning, e.in[i], moves[i], fork);
}

static void make_twin(const Twinning *twinning, Value value) {
  const Equation e = *equation(twinning->equations, value);
  Member *member = &twinning->members[value];
  bool moves[3] = {0};
  find_moving(twinning, value, moves);
  member->fork = fork_of(twinning, &e, moves);
  Term point[3] = {0}, twins[3] = {0};
  find_point(twinning, value, point);
  for (uint32_t i = 0; i < equation_arity(&e); i++)
    twins[i] = moves[i] ? twinning->members[e.in[i]].twin : point[i];

  const Term y = member->rest = term_operation(e.op, point[0], point[1], point[2]);
  if (op_is_linear(e.op, moves)) member->rest = value_at(twinning, value, NONE);
  // Reading memory has no tangent, and a delay of zero does not exist.
  if (!op_is_arithmetic(e.op)) {
    member->twin = apply2(e.op, twins[0], twins[1]);
    return;
  }
  member->twin = y;
  for (uint32_t i = 0; i < equation_arity(&e); i++) {
    if (!moves[i]) continue;
    const Term slope = term_slope(e.op, i, point, y);
    member->twin = add(mul(slope, sub(twins[i], point[i])), member->twin);
  }
}

static bool is_cheap(const Equation *e) { return e->op == OP_WIRE && e->index == WIRE_CHEAP; }

static void cheapen_group(const Twinning *twinning, Span members) {
  Equations *equations = twinning->equations;
  const Equation wire = {.op = OP_WIRE, .pace = PACE_SAMPLE, .signs = ANY_SIGN, .in = {NONE}};
  for (uint32_t i = 0; i < members.count; i++) {
    const Value value = members.items[i];
    equations->node = equation(equations, value)->node;
    equations->clock = equation(equations, value)->clock;
    if (equation(equations, value)->op == OP_WIRE)
      twinning->members[value] =
          (Member){.twin = term_of(equations, equations_append(equations, wire)), .fork = NONE};
    else
      make_twin(twinning, value);
  }
  for (uint32_t i = 0; i < members.count; i++) {
    const Value value = members.items[i];
    if (equation(equations, value)->op != OP_WIRE) continue;
    const Term twin = twinning->members[value].twin;
    define(twin, twinning->members[equation(equations, value)->in[0]].twin);
    Equation *real = equation(equations, value);
    if (is_cheap(real)) real->in[0] = twin.value;
  }
}

void equations_cheapen(Equations *equations, Arena *scratch) {
  Indices wires = {0};
  for (Value v = 0; v < equations->list.count; v++)
    if (is_cheap(equation(equations, v))) PUSH(scratch, wires, v);
  if (!wires.count) return;

  const Digraph edges = equations_instant_edges(scratch, equations);
  const Components groups = digraph_components(scratch, &edges);
  const Twinning twinning = {equations, &groups, NEW(scratch, Member, equations->list.count)};
  bool *done = NEW(scratch, bool, groups.count);
  // A circuit is far from its tangent at zero, so a loop through one is solved exactly.
  for (Value v = 0; v < equations->list.count; v++)
    done[groups.of[v]] |= equation_is_implicit(equation(equations, v));
  for (uint32_t i = 0; i < wires.count; i++) {
    const uint32_t group = groups.of[wires.items[i]];
    if (groups.cyclic[group] && !done[group])
      cheapen_group(&twinning, digraph_edges(&groups.members, group));
    done[group] = true;
  }
}
