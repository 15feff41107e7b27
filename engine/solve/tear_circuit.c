// Picks Newton's unknowns in a circuit, as SPICE does: the voltages that its devices read. The
// nodes need no guesses, since each step solves for them afresh from the devices' tangents.
#include "engine/solve/solver.h"

typedef struct {
  bool nonlinear;  // its own operation is
  bool bent;       // it is, or reads one that is with no wire in between
  bool read;       // something that is evaluated reads it
  bool steep;      // it is an exponential's operand, but for scale, offset and clamps
  bool entry;      // it is read, and is a wire or a sum over wires
  bool known;      // entries determine it
} Traits;

typedef struct {
  const Solver *solver;
  Span members;
  Indices order;   // of indices in `members`
  Traits *traits;  // likewise by index
  bool *evaluated;
} Tearing;

// The wires, and then the rest, each after its operands.
static Indices order_between_wires(const Solver *solver, Span members) {
  for (uint32_t m = 0; m < members.count; m++)
    solver->torn[members.items[m]] = equation(solver->body, members.items[m])->op == OP_WIRE;
  const Region region = region_of(solver, solver->scratch, members);
  Indices order = {0};
  for (uint32_t m = 0; m < members.count; m++)
    if (solver->torn[members.items[m]]) PUSH(solver->scratch, order, m);
  for (uint32_t k = 0; k < members.count; k++) {
    const uint32_t m = region.components.members.targets.items[k];
    if (!solver->torn[members.items[m]]) PUSH(solver->scratch, order, m);
    solver->torn[members.items[m]] = false;
  }
  return order;
}

// The indices of a member's operands in the group. A wire counts as having none.
static uint32_t operands_of(const Tearing *tearing, uint32_t m, uint32_t operands[3]) {
  const Equation *e = equation(tearing->solver->body, tearing->members.items[m]);
  uint32_t count = 0;
  for (uint32_t i = 0; e->op != OP_WIRE && i < equation_arity(e); i++)
    if (tearing->solver->place[e->in[i]] != NONE)
      operands[count++] = tearing->solver->place[e->in[i]];
  return count;
}

static void find_bent(const Tearing *tearing) {
  for (uint32_t k = 0; k < tearing->order.count; k++) {
    const uint32_t m = tearing->order.items[k];
    const Value member = tearing->members.items[m];
    Traits *own = &tearing->traits[m];
    bool moves[3];
    solver_moving_operands(tearing->solver, member, moves);
    own->bent = own->nonlinear = !op_is_linear(equation(tearing->solver->body, member)->op, moves);
    uint32_t operands[3];
    for (uint32_t i = operands_of(tearing, m, operands); i--;)
      own->bent |= tearing->traits[operands[i]].bent;
  }
}

// Whether it adds or multiplies by a signal from outside. A junction's voltage is a good unknown,
// but that of one end is not if the other may jump.
static bool reads_signal(const Tearing *tearing, uint32_t m) {
  const Solver *solver = tearing->solver;
  const Equation *e = equation(solver->body, tearing->members.items[m]);
  for (uint32_t i = 0; i < equation_arity(e); i++)
    if (solver->place[e->in[i]] == NONE && equation(solver->body, e->in[i])->pace == PACE_SAMPLE)
      return true;
  return false;
}

// Goes upstream from each nonlinearity past all mere scaling, so that one voltage is one unknown.
static void find_entries(const Tearing *tearing) {
  for (uint32_t k = tearing->order.count; k--;) {
    const uint32_t m = tearing->order.items[k];
    Traits *own = &tearing->traits[m];
    uint32_t operands[3];
    const uint32_t count = operands_of(tearing, m, operands);
    const bool scales = count == 1 && !reads_signal(tearing, m);
    tearing->evaluated[m] = own->nonlinear || (own->read && (own->bent || scales));
    own->entry = own->read && !tearing->evaluated[m];
    const Op op = equation(tearing->solver->body, tearing->members.items[m])->op;
    const bool passes = count == 1 && (!own->nonlinear || op_is_clamp(op) || op == OP_GENTLE);
    const bool steep = op_is_exponential(op) || (own->steep && passes);
    for (uint32_t i = 0; tearing->evaluated[m] && i < count; i++) {
      tearing->traits[operands[i]].read = true;
      tearing->traits[operands[i]].steep |= steep;
    }
  }
}

// An entry that others determine is worked out from them, unless its steps need limits.
static void drop_needless_entries(const Tearing *tearing) {
  uint32_t operands[3];
  for (uint32_t k = 0; k < tearing->order.count; k++) {
    const uint32_t m = tearing->order.items[k], count = operands_of(tearing, m, operands);
    Traits *own = &tearing->traits[m];
    own->known = count > 0;
    for (uint32_t i = 0; i < count; i++) own->known &= tearing->traits[operands[i]].known;
    if (own->entry && own->known && !own->steep) {
      own->entry = false;
      tearing->evaluated[m] = true;
    }
    own->known |= own->entry;
  }
  for (uint32_t k = tearing->order.count; k--;) {
    const uint32_t m = tearing->order.items[k], count = operands_of(tearing, m, operands);
    for (uint32_t i = 0; tearing->evaluated[m] && i < count; i++)
      tearing->evaluated[operands[i]] = !tearing->traits[operands[i]].entry;
  }
}

Indices tear_circuit(const Solver *solver, Span members, bool *evaluated, Indices *order) {
  Tearing tearing = {.solver = solver,
                     .members = members,
                     .order = order_between_wires(solver, members),
                     .traits = NEW(solver->scratch, Traits, members.count)};
  tearing.evaluated = evaluated;
  solver_place(solver, members, true);
  find_bent(&tearing);
  find_entries(&tearing);
  drop_needless_entries(&tearing);
  solver_place(solver, members, false);
  Indices tears = {0};
  for (uint32_t m = 0; m < members.count; m++) {
    solver->torn[members.items[m]] = tearing.traits[m].entry;
    if (tearing.traits[m].entry) PUSH(solver->scratch, tears, members.items[m]);
  }
  *order = tearing.order;
  return tears;
}
