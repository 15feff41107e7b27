// Roots are found in the smallest parts that the structure allows. That is quick, and a root that
// many sections share is found once in each, not as an ill-conditioned repeated one.
//
// The parts for poles are the loops. For zeros they are the loops of the inverse system, in which
// one path from the input to the output runs backwards.
#include "engine/analysis/roots.h"

#include <stdlib.h>

#define SAME_ROOT 1e-10  // a notch of q = 10000 at 1 Hz has its pole 7e-9 from its zero
#define ON_CIRCLE 1e-11

static Roots find_poles(Arena *arena, const System *system) {
  Part part = part_create(arena, system);
  Harvest harvest = {.arena = arena};
  Roots poles = {0};
  for (uint32_t c = 0; c < system->loops.count; c++) {
    if (!system->loops.cyclic[c]) continue;
    part_select(&part, digraph_edges(&system->loops.members, c));
    const Outcome outcome = part_poles(&part, &harvest);
    if (outcome != ROOTS_FOUND) poles = (Roots){.outcome = outcome, .order = harvest.order};
  }
  poles.list = harvest.roots;
  return poles;
}

// By variable: the next on one path from the input to the output, or NONE off it.
static uint32_t *find_path(Arena *arena, const System *system) {
  uint32_t *towards = arena_indices(arena, system->count);
  Indices queue = {0};
  PUSH(arena, queue, system->output);
  for (uint32_t i = 0; i < queue.count; i++) {
    const Span needs = digraph_edges(&system->edges, queue.items[i]);
    for (uint32_t k = 0; k < needs.count; k++) {
      if (towards[needs.items[k]] != NONE || needs.items[k] == system->output) continue;
      towards[needs.items[k]] = queue.items[i];
      PUSH(arena, queue, needs.items[k]);
    }
  }
  uint32_t *next = arena_indices(arena, system->count);
  for (uint32_t v = system->input; v != system->output; v = next[v]) next[v] = towards[v];
  return next;
}

// In the inverse, the output is given, and a variable on the path comes from the next one's sum.
static Components invert(Arena *arena, const System *system, const uint32_t *next) {
  Digraph edges = {0};
  for (uint32_t v = 0; v < system->count; v++) {
    const Span needs = digraph_edges(&system->edges, v);
    for (uint32_t k = 0; k <= needs.count; k++) {
      const uint32_t used = k < needs.count ? needs.items[k] : v;
      if (used != system->output)
        digraph_add_edge(arena, &edges, next[used] == NONE ? used : next[used]);
    }
    digraph_end_vertex(arena, &edges);
  }
  return digraph_components(arena, &edges);
}

static Outcome zeros_by_parts(Part *part, Harvest *harvest) {
  const System *system = part->system;
  const uint32_t *next = find_path(harvest->arena, system);
  const Components parts = invert(harvest->arena, system, next);
  uint32_t *entry = arena_indices(harvest->arena, parts.count);
  uint32_t *exit = arena_indices(harvest->arena, parts.count);
  for (uint32_t v = system->input; v != system->output; v = next[v]) {
    const uint32_t c = parts.of[next[v]];
    if (entry[c] == NONE) entry[c] = v;
    exit[c] = next[v];
  }
  Outcome outcome = ROOTS_FOUND;
  for (uint32_t c = 0; c < parts.count && outcome == ROOTS_FOUND; c++) {
    part_select(part, digraph_edges(&parts.members, c));
    outcome =
        entry[c] == NONE ? part_poles(part, harvest) : part_zeros(part, entry[c], exit[c], harvest);
  }
  return outcome;
}

// A loop whose gain is exactly 1 can be solved only together with the loop around it.
static Outcome zeros_as_a_whole(Part *part, Harvest *harvest) {
  const System *system = part->system;
  Indices members = {0};
  for (uint32_t v = 0; v < system->count; v++)
    if (v != system->input) PUSH(harvest->arena, members, v);
  part_select(part, (Span){members.items, members.count});
  *harvest = (Harvest){.arena = harvest->arena};
  return part_zeros(part, system->input, system->output, harvest);
}

static Roots find_zeros(Arena *arena, const System *system, uint64_t *delay) {
  Part part = part_create(arena, system);
  Harvest harvest = {.arena = arena};
  Outcome outcome = zeros_by_parts(&part, &harvest);
  if (outcome == ROOTS_FAILED) outcome = zeros_as_a_whole(&part, &harvest);
  *delay = harvest.delay;
  return (Roots){outcome, harvest.order, outcome == ROOTS_FOUND ? harvest.roots : (RootList){0}};
}

// A causal H(z) has as many more poles than zeros as it has frames of delay.
static void add_origin(Arena *arena, RootList *poles, RootList *zeros, uint64_t delay) {
  int64_t missing = (int64_t)delay;
  for (uint32_t i = 0; i < poles->count; i++) missing -= poles->items[i].count;
  for (uint32_t i = 0; i < zeros->count; i++) missing += zeros->items[i].count;
  RootList *short_of = missing > 0 ? poles : zeros;
  if (missing) PUSH(arena, *short_of, (Root){.count = (uint32_t)llabs(missing)});
}

static int order_of(double a, double b) { return (a > b) - (a < b); }

static int by_real_part(const void *a, const void *b) {
  return order_of(creal(((const Root *)a)->z), creal(((const Root *)b)->z));
}

static int by_frequency(const void *a, const void *b) {
  const double complex p = ((const Root *)a)->z, q = ((const Root *)b)->z;
  const int order = order_of(carg(p), carg(q));
  return order ? order : order_of(cabs(q), cabs(p));
}

static void sort(RootList *roots, int (*compare)(const void *, const void *)) {
  if (roots->count) qsort(roots->items, roots->count, sizeof(Root), compare);
}

// The root at z among the first `count`, which are in order of their real parts.
static Root *find_root(Root *roots, uint32_t count, double complex z) {
  uint32_t low = 0;
  for (uint32_t high = count; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (creal(roots[middle].z) < creal(z) - SAME_ROOT)
      low = middle + 1;
    else
      high = middle;
  }
  for (; low < count && creal(roots[low].z) <= creal(z) + SAME_ROOT; low++)
    if (cabs(roots[low].z - z) <= SAME_ROOT) return &roots[low];
  return NULL;
}

// Keeps the upper half of the plane, with each root once.
static void merge(RootList *roots) {
  for (uint32_t i = 0; i < roots->count; i++) {
    double complex *z = &roots->items[i].z;
    if (fabs(cimag(*z)) <= SAME_ROOT) *z = creal(*z);
    if (fabs(creal(*z)) <= SAME_ROOT / 100) *z -= creal(*z);
  }
  sort(roots, by_real_part);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < roots->count; i++) {
    const Root root = roots->items[i];
    if (cimag(root.z) < 0) continue;
    Root *same = find_root(roots->items, kept, root.z);
    if (same)
      *same = (Root){same->z, same->count + root.count, 0, fmax(same->blur, root.blur)};
    else
      roots->items[kept++] = root;
  }
  roots->count = kept;
}

static void cancel(RootList *poles, RootList *zeros) {
  for (uint32_t i = 0; i < poles->count; i++) {
    Root *pole = &poles->items[i], *zero = find_root(zeros->items, zeros->count, pole->z);
    if (!zero) continue;
    const uint32_t spare = zero->count - zero->cancelled;
    pole->cancelled = pole->count < spare ? pole->count : spare;
    zero->cancelled += pole->cancelled;
  }
}

bool root_is_on_circle(const Root *root) { return fabs(cabs(root->z) - 1) <= ON_CIRCLE; }

// Without the zeros, a repeated pole cannot be told from equal ones side by side.
static Stability judge_pole(const Root *pole, bool zeros_known) {
  if (root_is_on_circle(pole))
    return zeros_known && pole->count - pole->cancelled > 1 ? UNSTABLE : MARGINAL;
  if (fabs(cabs(pole->z) - 1) < pole->blur) return UNCERTAIN;
  return cabs(pole->z) > 1 ? UNSTABLE : STABLE;
}

static void judge(Arena *arena, const System *system, PolesAndZeros *result) {
  static const int gravity[] = {[STABLE] = 0, [MARGINAL] = 1, [UNCERTAIN] = 2, [UNSTABLE] = 3};
  for (uint32_t i = 0; i < result->poles.list.count; i++) {
    const Root *pole = &result->poles.list.items[i];
    const Stability stability = judge_pole(pole, result->zeros.outcome == ROOTS_FOUND);
    const int worse = gravity[stability] - gravity[result->stability];
    if (worse < 0 || (!worse && cabs(pole->z) <= cabs(result->deciding.z))) continue;
    result->stability = stability;
    result->deciding = *pole;
  }
  if (result->poles.outcome == ROOTS_FOUND || result->stability == UNSTABLE) return;
  const Winding winding = result->winding = system_winding(arena, system);
  result->deciding = (Root){0};
  result->stability = !winding.counted  ? UNKNOWN
                      : winding.outside ? UNSTABLE
                      : winding.grazing ? MARGINAL
                                        : STABLE;
}

PolesAndZeros system_roots(Arena *arena, const System *system) {
  uint64_t delay;
  PolesAndZeros result = {.poles = find_poles(arena, system),
                          .zeros = find_zeros(arena, system, &delay)};
  RootList *poles = &result.poles.list, *zeros = &result.zeros.list;
  if (result.poles.outcome == ROOTS_FOUND && result.zeros.outcome == ROOTS_FOUND)
    add_origin(arena, poles, zeros, delay);
  merge(poles);
  merge(zeros);
  cancel(poles, zeros);
  sort(poles, by_frequency);
  sort(zeros, by_frequency);
  judge(arena, system, &result);
  return result;
}
