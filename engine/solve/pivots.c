// Markowitz's method: of the pivots that are safe, the one that makes least work. It eliminates two
// matrices side by side. One is the operating point's. The other is that of the circuit at its
// weakest, with each device cut off and each pot at its end. A pivot that serves in both does not
// vanish on the way from one to the other, and its sign in the second is the stable one.
#include "engine/solve/pivots.h"

#include "engine/solve/resting.h"

enum { BIASED, CUT_OFF, CASES };

// A sum this much smaller than its terms has no digits left in a kernel.
static const long double CANCELLED = 1e-14L;

// The least pivot, as a share of the largest in its row or in its column. A node's own conductance
// is sound however it compares with gains and with the 1s of branches, so it is given more room.
static const long double LEAST_SHARE = 1e-3L, LEAST_OWN_SHARE = 1e-7L;

// Work on what does not move is done once, so it counts only for the fill that it leaves.
static const double FIXED_WORK = 0.25;

typedef struct {
  uint32_t column;
  bool moves;  // within Newton's iteration
  long double slope[CASES], size[CASES];
} Entry;

typedef struct {
  const Entry *entries;  // by ascending column
  uint32_t count;
} Row;

typedef struct {
  uint32_t count;  // of entries
  uint32_t depth;  // of the eliminations that it waits for
  bool moves, done;
  long double largest[CASES];
} Tally;

typedef struct {
  Arena *arena;
  Indices wires;
  Row *rows;
  Tally *of_row, *of_column;
  Indices *sources;  // by row: the rows that have been added to it
} Matrix;

static long double significant(const Entry *entry, int c) {
  return fabsl(entry->slope[c]) > CANCELLED * entry->size[c] ? entry->slope[c] : 0;
}

// a + factor·b, without the column `dropped`.
static Row add_row(Arena *arena, Row a, Entry factor, Row b, uint32_t dropped) {
  Entry *entries = NEW(arena, Entry, a.count + b.count);
  uint32_t count = 0;
  for (uint32_t i = 0, k = 0; i < a.count || k < b.count;) {
    const uint32_t left = i < a.count ? a.entries[i].column : NONE;
    const uint32_t right = k < b.count ? b.entries[k].column : NONE;
    Entry sum = i < a.count && left <= right ? a.entries[i++] : (Entry){.column = right};
    if (k < b.count && right <= left) {
      const Entry *term = &b.entries[k++];
      sum.moves |= factor.moves || term->moves;
      for (int c = 0; c < CASES; c++) {
        sum.slope[c] += factor.slope[c] * significant(term, c);
        sum.size[c] = fmaxl(sum.size[c], fabsl(factor.slope[c] * significant(term, c)));
      }
    }
    if (sum.column != dropped) entries[count++] = sum;
  }
  return (Row){entries, count};
}

// A factor that a signal or a param sets may reach 0, unless it is a reciprocal.
static bool may_vanish(const Equations *equations, const Equation *e, uint32_t operand) {
  if (e->op != OP_MUL) return e->op == OP_CHOOSE;
  const Equation *factor = equation(equations, e->in[!operand]);
  return factor->pace != PACE_CONSTANT && factor->op != OP_DIV;
}

static Row gradient_of(Arena *arena, const Equations *equations, const double *values, Value v,
                       const uint32_t *place, const Row *gradients) {
  const Equation *e = equation(equations, v);
  bool inside[3] = {false};
  for (uint32_t i = 0; i < equation_arity(e); i++) inside[i] = place[e->in[i]] != NONE;
  const bool linear = op_is_linear(e->op, inside);
  Row gradient = {0};
  for (uint32_t i = 0; i < equation_arity(e); i++) {
    if (!inside[i]) continue;
    const double exact = slope_at(equations, values, v, i, 0), slope = isfinite(exact) ? exact : 0;
    const bool stays = linear && !may_vanish(equations, e, i);
    const Entry factor = {.moves = !linear, .slope = {slope, stays ? slope : 0}};
    gradient = add_row(arena, gradient, factor, gradients[place[e->in[i]]], NONE);
  }
  return gradient;
}

// A row for each wire: the gradient of its residual, which for a plain wire is x less its source.
static Matrix differentiate(Arena *arena, const Equations *equations, const double *values,
                            Span members, const uint32_t *place) {
  Matrix matrix = {.arena = arena};
  Row *gradients = NEW(arena, Row, members.count);
  for (uint32_t m = 0; m < members.count; m++) {
    const Value v = members.items[m];
    if (equation(equations, v)->op != OP_WIRE) {
      gradients[m] = gradient_of(arena, equations, values, v, place, gradients);
      continue;
    }
    const Entry own = {.column = matrix.wires.count, .slope = {1, 1}, .size = {1, 1}};
    gradients[m] = (Row){arena_copy(arena, &own, 1, sizeof own), 1};
    PUSH(arena, matrix.wires, v);
  }
  const uint32_t n = matrix.wires.count;
  matrix.rows = NEW(arena, Row, n);
  matrix.of_row = NEW(arena, Tally, n);
  matrix.of_column = NEW(arena, Tally, n);
  matrix.sources = NEW(arena, Indices, n);
  for (uint32_t r = 0; r < n; r++) {
    const Value wire = matrix.wires.items[r];
    const Equation *e = equation(equations, wire);
    matrix.rows[r] = equation_is_implicit(e)
                         ? gradients[place[implicit_product(equations, wire)]]
                         : add_row(arena, gradients[place[wire]], (Entry){.slope = {-1, -1}},
                                   gradients[place[e->in[0]]], NONE);
  }
  return matrix;
}

static void count_entry(Tally *line, const Entry *entry) {
  line->count++;
  line->moves |= entry->moves;
  for (int c = 0; c < CASES; c++)
    line->largest[c] = fmaxl(line->largest[c], fabsl(significant(entry, c)));
}

static void survey(const Matrix *matrix) {
  for (uint32_t k = 0; k < matrix->wires.count; k++) {
    Tally *row = &matrix->of_row[k], *column = &matrix->of_column[k];
    *row = (Tally){.depth = row->depth, .done = row->done};
    *column = (Tally){.done = column->done};
  }
  for (uint32_t r = 0; r < matrix->wires.count; r++) {
    for (uint32_t i = 0; !matrix->of_row[r].done && i < matrix->rows[r].count; i++) {
      const Entry *entry = &matrix->rows[r].entries[i];
      count_entry(&matrix->of_row[r], entry);
      count_entry(&matrix->of_column[entry->column], entry);
    }
  }
}

typedef struct {
  uint32_t row;
  const Entry *entry;
  uint32_t risk;  // the cases in which it is too small
  double work;
  bool foreign;  // it is not the wire's own equation
} Candidate;

static Candidate judge(const Matrix *matrix, uint32_t r, const Entry *entry) {
  const Tally *row = &matrix->of_row[r], *column = &matrix->of_column[entry->column];
  Candidate candidate = {.row = r, .entry = entry, .foreign = entry->column != r};
  for (int c = 0; c < CASES; c++) {
    const long double least = (candidate.foreign ? LEAST_SHARE : LEAST_OWN_SHARE) *
                              fminl(row->largest[c], column->largest[c]);
    candidate.risk += !(fabsl(significant(entry, c)) > least);
  }
  // Another node's current is a poor equation for a voltage: a device may turn on and swamp it.
  candidate.risk = 2 * candidate.risk + (candidate.foreign && (row->moves && column->moves));
  const double fill = (double)(row->count - 1) * (column->count - 1);
  candidate.work = row->moves || column->moves ? 1 + fill + row->depth : FIXED_WORK * fill;
  return candidate;
}

static bool is_better(Candidate a, Candidate b) {
  if (a.risk != b.risk) return a.risk < b.risk;
  return a.work != b.work ? a.work < b.work : a.foreign < b.foreign;
}

// Its entry is NULL if all that remain are 0.
static Candidate best_pivot(const Matrix *matrix) {
  survey(matrix);
  Candidate best = {.risk = NONE};
  for (uint32_t r = 0; r < matrix->wires.count; r++) {
    for (uint32_t i = 0; !matrix->of_row[r].done && i < matrix->rows[r].count; i++) {
      const Entry *entry = &matrix->rows[r].entries[i];
      if (significant(entry, BIASED) == 0 && significant(entry, CUT_OFF) == 0) continue;
      const Candidate candidate = judge(matrix, r, entry);
      if (is_better(candidate, best)) best = candidate;
    }
  }
  return best;
}

static const Entry *entry_in(Row row, uint32_t column) {
  for (uint32_t i = 0; i < row.count; i++)
    if (row.entries[i].column == column) return &row.entries[i];
  return NULL;
}

static void eliminate(const Matrix *matrix, Candidate pivot) {
  const uint32_t column = pivot.entry->column;
  Tally *own = &matrix->of_row[pivot.row];
  own->done = matrix->of_column[column].done = true;
  for (uint32_t r = 0; r < matrix->wires.count; r++) {
    const Entry *entry = matrix->of_row[r].done ? NULL : entry_in(matrix->rows[r], column);
    if (!entry) continue;
    Entry factor = {.moves = entry->moves || pivot.entry->moves};
    for (int c = 0; c < CASES; c++)
      if (significant(pivot.entry, c) != 0)
        factor.slope[c] = -significant(entry, c) / pivot.entry->slope[c];
    matrix->rows[r] =
        add_row(matrix->arena, matrix->rows[r], factor, matrix->rows[pivot.row], column);
    PUSH(matrix->arena, matrix->sources[r], pivot.row);
    if (pivot.entry->moves && matrix->of_row[r].depth <= own->depth)
      matrix->of_row[r].depth = own->depth + 1;
  }
}

// A row that came to nothing is a sum of others. Those, and the columns left, are at fault.
static Indices find_culprits(const Matrix *matrix) {
  Indices rows = {0}, culprits = {0};
  bool *blamed = NEW(matrix->arena, bool, matrix->wires.count);
  for (uint32_t k = 0; k < matrix->wires.count; k++)
    if (!matrix->of_row[k].done) PUSH(matrix->arena, rows, k);
  while (rows.count) {
    const uint32_t r = rows.items[--rows.count];
    for (uint32_t i = 0; !blamed[r] && i < matrix->sources[r].count; i++)
      PUSH(matrix->arena, rows, matrix->sources[r].items[i]);
    blamed[r] = true;
  }
  for (uint32_t k = 0; k < matrix->wires.count; k++)
    if (blamed[k] || !matrix->of_column[k].done)
      PUSH(matrix->arena, culprits, matrix->wires.items[k]);
  return culprits;
}

static double scale_of(const Entry *pivot) {
  const long double biased = significant(pivot, BIASED), cut_off = significant(pivot, CUT_OFF);
  return (double)copysignl(1 / (biased != 0 ? biased : cut_off), cut_off != 0 ? cut_off : biased);
}

Pivots pivots_choose(Arena *arena, const Equations *equations, const double *values, Span members,
                     uint32_t *place) {
  for (uint32_t m = 0; m < members.count; m++) place[members.items[m]] = m;
  const Matrix matrix = differentiate(arena, equations, values, members, place);
  for (uint32_t m = 0; m < members.count; m++) place[members.items[m]] = NONE;
  Pivots pivots = {0};
  while (pivots.order.count < matrix.wires.count) {
    const Candidate best = best_pivot(&matrix);
    if (!best.entry) return (Pivots){.culprits = find_culprits(&matrix)};
    const Value *wires = matrix.wires.items;
    PUSH(arena, pivots.order,
         (Pivot){wires[best.entry->column], wires[best.row], scale_of(best.entry)});
    eliminate(&matrix, best);
  }
  return pivots;
}
