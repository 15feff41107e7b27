// Picks Newton's unknowns. The fewest is a minimum feedback vertex set, which is NP-hard, so this
// is greedy: take the shortest cycle through a nonlinearity, and cut it where the fewest
// nonlinearities stay in cycles.
#include "engine/limits.h"
#include "engine/solve/solver.h"

// Trying a cut costs a search of the group, so large groups try few.
enum { SEARCH_BUDGET = 30000 };

static bool must_cut(const Solver *solver, const Region *region, uint32_t index) {
  return solver->kernel->shape->caution == CAUTION_ITERATE
             ? region->components.cyclic[region->components.of[index]]
             : region_is_nonlinear(solver, region, index);
}

// The members on a shortest cycle through `start`, from its operand upstream and back to it.
static Indices shortest_cycle(Arena *arena, const Region *region, uint32_t start) {
  uint32_t *reader = arena_indices(arena, region->members.count);
  Indices queue = {0}, cycle = {0};
  PUSH(arena, queue, start);
  for (uint32_t head = 0; reader[start] == NONE; head++) {
    const Span edges = digraph_edges(&region->edges, queue.items[head]);
    for (uint32_t i = 0; i < edges.count; i++) {
      if (reader[edges.items[i]] != NONE) continue;
      reader[edges.items[i]] = queue.items[head];
      PUSH(arena, queue, edges.items[i]);
    }
  }
  uint32_t at = start;
  do {
    PUSH(arena, cycle, region->members.items[at]);
    at = reader[at];
  } while (at != start);
  for (uint32_t i = 0, k = cycle.count - 1; i < k; i++, k--) {
    const Value value = cycle.items[i];
    cycle.items[i] = cycle.items[k];
    cycle.items[k] = value;
  }
  return cycle;
}

// Nonlinearities still in cycles count first, then anything still in one.
static uint64_t cost_of_cut(const Solver *solver, Span members, Value cut) {
  Arena arena = {.escape = solver->scratch->escape};
  solver->torn[cut] = true;
  const Region region = region_of(solver, &arena, members);
  uint64_t cost = 0;
  for (uint32_t i = 0; i < members.count; i++)
    cost += (uint64_t)must_cut(solver, &region, i) << 32 |
            region.components.cyclic[region.components.of[i]];
  solver->torn[cut] = false;
  arena_free(&arena);
  return cost;
}

// Among equal cuts the first wins. A wire outlasts an edit, and with it the branch that the loop
// is on. But a steep function is better cut at its operand, where the cycle starts: from anywhere
// else Newton's method would creep, or lack the digits to reach the edge of its domain.
static void put_wire_first(const Solver *solver, Indices cycle) {
  uint32_t wire = NONE;
  for (uint32_t i = 0; i < cycle.count; i++) {
    const Op op = equation(solver->body, cycle.items[i])->op;
    if (op_is_steep(op)) return;
    if (op == OP_WIRE && (wire == NONE || cycle.items[i] < cycle.items[wire])) wire = i;
  }
  if (wire == NONE) return;
  const Value first = cycle.items[wire];
  memmove(cycle.items + 1, cycle.items, wire * sizeof first);
  cycle.items[0] = first;
}

static Value best_cut(const Solver *solver, Span members, Indices cycle) {
  put_wire_first(solver, cycle);
  Value best = cycle.items[0];
  uint64_t least = UINT64_MAX;
  for (uint32_t i = 0; i < cycle.count && least && i <= SEARCH_BUDGET / members.count; i++) {
    const uint64_t cost = cost_of_cut(solver, members, cycle.items[i]);
    if (cost >= least) continue;
    least = cost;
    best = cycle.items[i];
  }
  return best;
}

Indices tear_group(const Solver *solver, Span members) {
  Indices tears = {0};
  while (tears.count <= MOST_UNKNOWNS) {
    Arena arena = {.escape = solver->scratch->escape};
    const Region region = region_of(solver, &arena, members);
    uint32_t start = 0;
    while (start < members.count && !must_cut(solver, &region, start)) start++;
    if (start < members.count) {
      const Span component = region_component(&region, &arena, region.components.of[start]);
      const Value cut = best_cut(solver, component, shortest_cycle(&arena, &region, start));
      solver->torn[cut] = true;
      PUSH(solver->scratch, tears, cut);
    }
    arena_free(&arena);
    if (start == members.count) break;
  }
  return tears;
}
