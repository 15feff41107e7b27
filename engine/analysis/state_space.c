// The states are the past values of variables, as far back as any link reads. One matrix holds
//   [A B]   the next states from the states and the entry,
//   [C D]   and the exit likewise.
#include "engine/analysis/state_space.h"

#include <string.h>

// A source is a member by its place, or after the last of them the entry.
typedef struct {
  Part *part;
  uint32_t entry, exit;  // variables, or NONE
  uint32_t entry_delay;  // that all links from the entry share, and so needs no states
  uint32_t *depth;       // by source: its number of states
  uint32_t *first;       // by source: its newest state
  uint32_t order;
} Layout;

typedef struct {
  uint32_t source, delay;
  Real gain;
} Feed;

// A member's link number k. Its source is NONE if it has no bearing on the roots; the exit's past
// has none, being zero at a zero.
static Feed feed_of(const Layout *layout, uint32_t member, uint32_t k) {
  const Part *part = layout->part;
  const uint32_t variable = part->members.items[member];
  const uint32_t from = digraph_edges(&part->system->edges, variable).items[k];
  const Link link = system_links(part->system, variable)[k];
  if (from == layout->entry)
    return (Feed){part->members.count, link.delay - layout->entry_delay, link.gain};
  return (Feed){from == layout->exit && link.delay ? NONE : part->place[from], link.delay,
                link.gain};
}

static uint32_t feed_count(const Part *part, uint32_t member) {
  return digraph_edges(&part->system->edges, part->members.items[member]).count;
}

static Layout lay_out(Arena *arena, Part *part, uint32_t entry, uint32_t exit) {
  const uint32_t count = part->members.count;
  Layout layout = {.part = part,
                   .entry = entry,
                   .exit = exit,
                   .depth = NEW(arena, uint32_t, count + 1),
                   .first = NEW(arena, uint32_t, count + 1)};
  uint32_t shared = NONE;
  for (uint32_t m = 0; m < count; m++)
    for (uint32_t k = 0; k < feed_count(part, m); k++) {
      const Feed feed = feed_of(&layout, m, k);
      if (feed.source == NONE) continue;
      if (feed.delay > layout.depth[feed.source]) layout.depth[feed.source] = feed.delay;
      if (feed.source == count && feed.delay < shared) shared = feed.delay;
    }
  layout.entry_delay = shared == NONE ? 0 : shared;
  layout.depth[count] -= layout.entry_delay;
  for (uint32_t source = 0; source <= count; source++) {
    layout.first[source] = layout.order;
    layout.order += layout.depth[source];
  }
  return layout;
}

// Each source's present value when one state, or for the last column the entry, is 1.
static void respond(const Layout *layout, uint32_t column, Complex *values) {
  const uint32_t count = layout->part->members.count;
  for (uint32_t m = 0; m < count; m++) {
    values[m] = 0;
    for (uint32_t k = 0; k < feed_count(layout->part, m); k++) {
      const Feed feed = feed_of(layout, m, k);
      if (feed.source == NONE) continue;
      if (feed.delay ? layout->first[feed.source] + feed.delay - 1 == column
                     : feed.source == count && column == layout->order)
        values[m] += feed.gain;
    }
  }
  sparse_solve(layout->part->matrix, values);
  values[count] = column == layout->order;
}

static Outcome realise(Arena *arena, const Layout *layout, Matrix *matrix) {
  Part *part = layout->part;
  if (layout->order > MOST_ORDER) return ROOTS_TOO_MANY;
  if (!part_factor(part, NULL)) return ROOTS_FAILED;
  *matrix = matrix_create(arena, layout->order + 1);
  Complex *values = NEW(arena, Complex, part->members.count + 1);
  for (uint32_t column = 0; column <= layout->order; column++) {
    respond(layout, column, values);
    for (uint32_t source = 0; source <= part->members.count; source++)
      for (uint32_t age = 0; age < layout->depth[source]; age++) {
        const uint32_t state = layout->first[source] + age;
        matrix_row(matrix, state)[column] = age ? column + 1 == state : creall(values[source]);
      }
    if (layout->exit != NONE)
      matrix_row(matrix, layout->order)[column] = creall(values[part->place[layout->exit]]);
  }
  return ROOTS_FOUND;
}

static Outcome reap(Matrix *matrix, Harvest *harvest) {
  matrix->size--;
  return matrix_eigenvalues(harvest->arena, matrix, &harvest->roots) ? ROOTS_FOUND : ROOTS_FAILED;
}

Outcome part_poles(Part *part, Harvest *harvest) {
  Arena scratch = {.escape = harvest->arena->escape};
  const Layout layout = lay_out(&scratch, part, NONE, NONE);
  harvest->order = layout.order;
  Matrix matrix;
  Outcome outcome = layout.order ? realise(&scratch, &layout, &matrix) : ROOTS_FOUND;
  if (layout.order && outcome == ROOTS_FOUND) outcome = reap(&matrix, harvest);
  arena_free(&scratch);
  return outcome;
}

// Uses `relation` = 0 to clear one column in every row.
static void substitute(Matrix *matrix, const Real *relation, uint32_t column) {
  for (uint32_t i = 0; i < matrix->size; i++) {
    Real *row = matrix_row(matrix, i);
    if (row != relation) row_add(row, relation, -row[column] / relation[column], matrix->size);
  }
}

// With D = 0 there is a zero at infinity. A silent exit then fixes one state by the others, and
// the exit's next sample, which must be silent too, takes its place. False if the exit is dead.
static bool look_ahead(Matrix *matrix, Real *next) {
  const uint32_t order = matrix->size - 1;
  Real *exit = matrix_row(matrix, order);
  uint32_t largest = order;
  memset(next, 0, matrix->size * sizeof *next);
  for (uint32_t i = 0; i < order; i++) {
    if (fabsl(exit[i]) > fabsl(exit[largest])) largest = i;
    row_add(next, matrix_row(matrix, i), exit[i], matrix->size);
  }
  if (largest == order) return false;
  row_add(next, exit, -next[largest] / exit[largest], matrix->size);
  substitute(matrix, exit, largest);
  memcpy(exit, next, matrix->size * sizeof *next);
  matrix_remove(matrix, largest);
  return true;
}

// The zeros are the poles that remain when the entry is chosen to keep the exit silent.
static Outcome reap_zeros(Arena *arena, Matrix *matrix, Harvest *harvest) {
  Real *next = NEW(arena, Real, matrix->size);
  for (; matrix_row(matrix, matrix->size - 1)[matrix->size - 1] == 0; harvest->delay++)
    if (!look_ahead(matrix, next)) return ROOTS_FAILED;
  substitute(matrix, matrix_row(matrix, matrix->size - 1), matrix->size - 1);
  return reap(matrix, harvest);
}

Outcome part_zeros(Part *part, uint32_t entry, uint32_t exit, Harvest *harvest) {
  Arena scratch = {.escape = harvest->arena->escape};
  const Layout layout = lay_out(&scratch, part, entry, exit);
  harvest->order = layout.order;
  harvest->delay += layout.entry_delay;
  Matrix matrix;
  Outcome outcome = layout.order ? realise(&scratch, &layout, &matrix) : ROOTS_FOUND;
  if (layout.order && outcome == ROOTS_FOUND) outcome = reap_zeros(&scratch, &matrix, harvest);
  arena_free(&scratch);
  return outcome;
}
