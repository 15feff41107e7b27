// Each cycle is solved by the search that kernels use, on a matrix of numbers with pivoting. Its
// unknowns are the wires and memories, and the operand of each exponential, which it limits.
//
// Where that fails, each unknown is tied to an anchor, which on a circuit's node is a conductance.
// That makes the step easy, and the tie is loosened by degrees. A circuit's anchors first stay put,
// as in SPICE's gmin stepping. Otherwise they follow the solution, so that the cycle settles as if
// through smoothers. That passes folds, but can make an amplifier oscillate.
#include "engine/solve/steady.h"

#include "engine/base/sparse.h"
#include "engine/solve/resting.h"
#include "engine/solve/search.h"

enum { MOST_STEPS = 300, MOST_LOOSENINGS = 40, MOST_SETTLING_STEPS = 25, MOST_SETTLINGS = 150 };

// The last step, as a share of the value. It is taken too, so the error is about its square.
static const double CLOSE_ENOUGH = 1e-7, SMALL_VALUE = 0.01;

// What moves less than this under a smoother that weak is at rest, although nothing holds it there.
static const double LEAST_INERTIA = 1e-12, STILL = 1e-4;

// The factor by which one step loosens the ties.
static const double LEAST_LOOSENING = 1.1, MOST_LOOSENING = 10;

typedef struct {
  Resting resting;
  Components components;
  Sparse *matrix;
  uint32_t *row;  // by equation: its place in `rows`
  // Of the cycle in hand:
  Span members;
  Indices rows, unknowns;
  bool is_circuit;
  double inertia;
  double *readings, *memory;  // the search's
  double *anchors;            // by unknown: what it is tied to
  double *starts;             // likewise: where Newton's method sets out from
  Complex *steps;             // by row
  double *first_sample;       // by member
} Settling;

static const Equation *at(const Settling *s, Value value) {
  return equation(s->resting.equations, value);
}

static double *reading_of(const Settling *s, uint32_t unknown, uint32_t what) {
  return &s->readings[SEARCH_HEAD + SEARCH_EACH * unknown + what];
}

static double shortfall(const Settling *s, Value v) {
  const double *values = s->resting.values;
  if (equation_is_implicit(at(s, v))) return -values[implicit_product(s->resting.equations, v)];
  return resting_value(&s->resting, v) - values[v];
}

// Works out the cycle from its wires and memories. An exponential is taken at its own unknown if it
// is `limited`, and else at its operand.
static void evaluate(const Settling *s, bool limited) {
  double *values = s->resting.values;
  for (uint32_t k = 0; k < s->unknowns.count; k++) {
    const double u = *reading_of(s, k, SEARCH_VALUE);
    values[s->unknowns.items[k]] = at(s, s->unknowns.items[k])->op == OP_EXP ? exp(u) : u;
  }
  for (uint32_t m = 0; m < s->members.count; m++) {
    const Value v = s->members.items[m];
    if (!resting_is_free(&s->resting, v) && !(limited && at(s, v)->op == OP_EXP))
      values[v] = resting_value(&s->resting, v);
  }
}

static bool add_row(const Settling *s, Value v) {
  const bool free = resting_is_free(&s->resting, v), implicit = equation_is_implicit(at(s, v));
  sparse_add(s->matrix, s->row[v], (implicit ? 0.0L : 1.0L) + (free ? s->inertia : 0));
  if (implicit) sparse_add(s->matrix, s->row[implicit_product(s->resting.equations, v)], 1);
  const Span operands = resting_operands(&s->resting, v);
  for (uint32_t i = 0; !implicit && i < operands.count; i++) {
    if (s->components.of[operands.items[i]] != s->components.of[v]) continue;
    const double slope =
        at(s, v)->op == OP_EXP ? s->resting.values[v] : resting_slope(&s->resting, v, i);
    if (isfinite(slope) && slope != 0) sparse_add(s->matrix, s->row[operands.items[i]], -slope);
  }
  return sparse_end_row(s->matrix);
}

// Fills the readings. False if the matrix is singular.
static bool find_step(const Settling *s) {
  const double *values = s->resting.values;
  evaluate(s, true);
  sparse_begin(s->matrix, s->rows.count);
  for (uint32_t r = 0; r < s->rows.count; r++) {
    if (!add_row(s, s->rows.items[r])) return false;
    s->steps[r] = 0;
  }
  for (uint32_t k = 0; k < s->unknowns.count; k++) {
    const Value v = s->unknowns.items[k];
    const double u = *reading_of(s, k, SEARCH_VALUE);
    s->steps[s->row[v]] = at(s, v)->op == OP_EXP
                              ? values[v] * (values[at(s, v)->in[0]] - u)
                              : shortfall(s, v) - s->inertia * (u - s->anchors[k]);
  }
  sparse_solve(s->matrix, s->steps);

  bool close = true;
  for (uint32_t k = 0; k < s->unknowns.count; k++) {
    const Value v = s->unknowns.items[k];
    const bool steep = at(s, v)->op == OP_EXP;
    const Value moved = steep ? at(s, v)->in[0] : v;
    const double u = *reading_of(s, k, SEARCH_VALUE);
    const double step = (values[moved] - u) + (double)creall(s->steps[s->row[moved]]);
    *reading_of(s, k, SEARCH_STEP) = *reading_of(s, k, SEARCH_RESIDUAL) = step;
    close &= fabs(step) <= CLOSE_ENOUGH * (fabs(u) + (steep ? 1 : SMALL_VALUE));
  }
  // A circuit may rest on an unstable balance, as it does in SPICE: an oscillator has no other.
  const bool stable = s->is_circuit || sparse_determinant_is_positive(s->matrix);
  *reading_of(s, 0, SEARCH_PIVOT) = stable ? 1 : -1;
  s->readings[SEARCH_DONE] = close && stable;
  return true;
}

static bool converge(Settling *s, double inertia, int most_steps) {
  const uint32_t n = s->unknowns.count;
  s->inertia = inertia;
  s->readings[SEARCH_NUDGE] = 0;
  for (uint32_t k = 0; k < n; k++)
    *reading_of(s, k, SEARCH_VALUE) = *reading_of(s, k, SEARCH_LAST) = s->starts[k];
  for (int step = 0; step < most_steps && find_step(s); step++) {
    if (s->readings[SEARCH_DONE] > 0) {
      for (uint32_t k = 0; k < n; k++)
        *reading_of(s, k, SEARCH_VALUE) += *reading_of(s, k, SEARCH_STEP);
      evaluate(s, false);
      return true;
    }
    if (newton_search(s->readings, 1, (int)n, s->memory, step) != SEARCH_AGAIN) break;
  }
  return false;
}

static bool loosen_ties(Settling *s) {
  double held = MOST_LOOSENING, ratio = MOST_LOOSENING;  // the last tie that held, over the next
  for (int i = 0; i < MOST_LOOSENINGS && ratio > LEAST_LOOSENING; i++) {
    const double inertia = held / ratio;
    if (!converge(s, inertia, MOST_STEPS)) {
      ratio = sqrt(ratio);
      continue;
    }
    for (uint32_t k = 0; k < s->unknowns.count; k++) s->starts[k] = *reading_of(s, k, SEARCH_VALUE);
    if (inertia <= LEAST_INERTIA) return converge(s, 0, MOST_SETTLING_STEPS);
    held = inertia;
    ratio = fmin(ratio * ratio, MOST_LOOSENING);
  }
  return false;
}

// Moves the anchors to the solution, and says whether they had hardly any way to go.
static bool move_anchors(const Settling *s) {
  bool still = true;
  for (uint32_t k = 0; k < s->unknowns.count; k++) {
    const double u = *reading_of(s, k, SEARCH_VALUE);
    still &= fabs(u - s->anchors[k]) <= STILL * (1 + fabs(u));
    s->anchors[k] = s->starts[k] = u;
  }
  return still;
}

static bool let_settle(Settling *s) {
  memcpy(s->starts, s->anchors, s->unknowns.count * sizeof *s->starts);
  double inertia = 1;
  for (int i = 0; i < MOST_SETTLINGS; i++) {
    if (!converge(s, inertia, MOST_SETTLING_STEPS)) {
      inertia *= 8;
      continue;
    }
    const bool still = move_anchors(s);
    if (still && inertia <= LEAST_INERTIA) {
      return converge(s, 0, MOST_SETTLING_STEPS) || converge(s, inertia, MOST_SETTLING_STEPS);
    }
    inertia = fmax(inertia / 4, LEAST_INERTIA);
  }
  return false;
}

// An implicit wire's row has no diagonal, so it comes when all that it reads has been eliminated.
static void list_rows(Settling *s) {
  s->rows.count = s->unknowns.count = 0;
  s->is_circuit = false;
  for (int implicit = 0; implicit < 2; implicit++) {
    for (uint32_t m = 0; m < s->members.count; m++) {
      const Value v = s->members.items[m];
      if (equation_is_implicit(at(s, v)) != implicit) continue;
      s->is_circuit |= implicit;
      s->row[v] = s->rows.count;
      s->rows.items[s->rows.count++] = v;
      if (resting_is_free(&s->resting, v) || at(s, v)->op == OP_EXP)
        s->unknowns.items[s->unknowns.count++] = v;
    }
  }
}

// Starts from the present values, and returns how far they are from a solution.
static double set_out(const Settling *s) {
  const double *values = s->resting.values;
  s->readings[SEARCH_BEND] = HUGE_VAL;
  s->readings[SEARCH_KIND] = SEARCH_CIRCUIT;
  for (uint32_t k = 0; k < s->unknowns.count; k++)
    *reading_of(s, k, SEARCH_VALUE) = s->anchors[k] = values[s->unknowns.items[k]];
  evaluate(s, false);
  double error = 0;
  for (uint32_t k = 0; k < s->unknowns.count; k++) {
    const Equation *e = at(s, s->unknowns.items[k]);
    const bool steep = e->op == OP_EXP;
    if (steep) s->anchors[k] = fmin(values[e->in[0]], 0);
    s->starts[k] = s->anchors[k];
    if (!steep) error += fabs(shortfall(s, s->unknowns.items[k]));
    *reading_of(s, k, SEARCH_PIVOT) = 1;
    *reading_of(s, k, SEARCH_LOW) = -HUGE_VAL;
    *reading_of(s, k, SEARCH_HIGH) = steep ? 0 : HUGE_VAL;
    *reading_of(s, k, SEARCH_SCALE) = steep ? 1 : HUGE_VAL;
  }
  return error;
}

static bool solve_cycle(Settling *s) {
  return set_out(s) == 0 || converge(s, 0, MOST_STEPS) || (s->is_circuit && loosen_ties(s)) ||
         let_settle(s);
}

// Puts the cycle where the engine starts it, but for `offset`.
static double start_at(const Settling *s, double offset) {
  for (uint32_t m = 0; m < s->members.count; m++)
    s->resting.values[s->members.items[m]] = at(s, s->members.items[m])->number + offset;
  return set_out(s);
}

// The engine's start may lie outside a function's domain.
static bool solve_first_sample(Settling *s) {
  static const double offsets[] = {0, 0.5, -0.5, 2};
  size_t i = 0;
  while (i < COUNT_OF(offsets) && !isfinite(start_at(s, offsets[i]))) i++;
  if (i == COUNT_OF(offsets)) start_at(s, 0);
  if (solve_cycle(s)) return true;
  start_at(s, 0);
  return false;
}

// First with the memories as they start, which chooses the branch, and then with them at rest.
static bool settle_cycle(Settling *s) {
  double *values = s->resting.values;
  s->resting.first_sample = true;
  list_rows(s);
  const uint32_t unknowns = s->unknowns.count;
  const bool starts = solve_first_sample(s);
  for (uint32_t m = 0; m < s->members.count; m++) s->first_sample[m] = values[s->members.items[m]];
  s->resting.first_sample = false;
  list_rows(s);
  if (s->unknowns.count == unknowns) return starts;
  if (solve_cycle(s)) return true;
  for (uint32_t m = 0; m < s->members.count; m++) values[s->members.items[m]] = s->first_sample[m];
  return false;
}

static Components find_cycles(Arena *arena, const Resting *resting) {
  Digraph edges = {0};
  for (Value v = 0; v < resting->equations->list.count; v++) {
    const Span operands = resting_operands(resting, v);
    for (uint32_t i = 0; i < operands.count; i++)
      digraph_add_edge(arena, &edges, operands.items[i]);
    digraph_end_vertex(arena, &edges);
  }
  return digraph_components(arena, &edges);
}

// By component.
static bool *find_wanted(Arena *arena, const Settling *s, Span roots) {
  const Components *cycles = &s->components;
  bool *wanted = NEW(arena, bool, cycles->count);
  for (uint32_t i = 0; i < roots.count; i++) wanted[cycles->of[roots.items[i]]] = true;
  for (uint32_t i = cycles->members.targets.count; i--;) {
    const Value v = cycles->members.targets.items[i];
    const Span operands = resting_operands(&s->resting, v);
    wanted[cycles->of[v]] |= !roots.count;
    for (uint32_t k = 0; wanted[cycles->of[v]] && k < operands.count; k++)
      wanted[cycles->of[operands.items[k]]] = true;
  }
  return wanted;
}

static void make_room(Arena *arena, Settling *s) {
  size_t most = 0;
  for (uint32_t c = 0; c < s->components.count; c++) {
    const uint32_t count = digraph_edges(&s->components.members, c).count;
    if (count > most) most = count;
  }
  s->matrix = sparse_create(arena);
  s->row = NEW(arena, uint32_t, s->resting.equations->list.count);
  s->rows.items = NEW(arena, Value, most);
  s->unknowns.items = NEW(arena, Value, most);
  s->readings = NEW(arena, double, SEARCH_READINGS(most));
  s->memory = NEW(arena, double, SEARCH_MEMORY(most));
  s->anchors = NEW(arena, double, most);
  s->starts = NEW(arena, double, most);
  s->steps = NEW(arena, Complex, most);
  s->first_sample = NEW(arena, double, most);
}

Steady steady_state(Arena *arena, const Equations *equations, const Graph *graph,
                    const double *controls, Span roots) {
  Arena scratch = {.escape = arena->escape};
  Settling s = {.resting = resting_create(&scratch, equations, graph, controls)};
  s.components = find_cycles(&scratch, &s.resting);
  make_room(&scratch, &s);
  const bool *wanted = find_wanted(&scratch, &s, roots);
  bool *restless = NEW(arena, bool, equations->list.count);
  for (uint32_t c = 0; c < s.components.count; c++) {
    if (!wanted[c]) continue;
    s.members = digraph_edges(&s.components.members, c);
    const Value first = s.members.items[0];
    if (!s.components.cyclic[c])
      s.resting.values[first] = resting_value(&s.resting, first);
    else if (!settle_cycle(&s))
      for (uint32_t m = 0; m < s.members.count; m++) restless[s.members.items[m]] = true;
  }
  double *values = arena_copy(arena, s.resting.values, equations->list.count, sizeof *values);
  arena_free(&scratch);
  return (Steady){values, restless};
}
