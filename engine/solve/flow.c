// Gaussian elimination, least fill first. Row i reads 0 = Σ w[i][j]·x[j] + source, and starts
// with w[i][i] = -1, so its pivot is -w[i][i]: one less the gain of the loops folded into it.
//
// While signs show that gain to be negative, the pivot is at least 1 and needs no care. The rest,
// the core, goes last. Its code must suit any numbers, so rows are exchanged by selects.
#include "engine/solve/flow.h"

// Below these a pivot counts as zero. A moving gain gets the wider margin, which bounds the output
// as it passes through the singularity.
static const double LEAST_CONSTANT_PIVOT = 1e-13, LEAST_MOVING_PIVOT = 1e-6;

// A pivot this large costs at most two digits, whatever the other rows hold.
static const double LEAST_TRUSTED_PIVOT = 0.01;

// Past this much fill, a safe pivot is not worth taking before a doubtful one.
enum { MOST_FILL = 256 };

// A row is multiplied by no more pivots than this, for fear of overflow.
enum { MOST_SCALINGS = 3 };

// A sum, with what moves in Newton's iteration kept apart, so that the rest is worked out before.
typedef struct {
  Term fixed, moving;
} Weight;

typedef struct {
  uint32_t column;
  Weight weight;
} Entry;

typedef struct {
  LIST(Entry) entries;
  Weight source;
  Term inverse;
  Term unscale;           // undoes the pivots that it has been multiplied by
  uint32_t scalings;      // how many those are
  Indices readers;        // rows that have had an entry in this variable's column
  uint32_t reader_count;  // those not yet eliminated
  uint32_t depth;         // of the eliminations folded into it
  uint32_t round;
  Keep keep;
  bool implicit, doubtful, eliminated;
  bool trusted;  // doubtful, but its pivot is a constant that can be checked at load
} Row;

// What decides a variable's turn, weightiest first. The least goes first.
enum {
  BY_ROUND,
  BY_RISK,      // it needs pivoting, or makes too much fill
  BY_FILL,      // Markowitz's count
  BY_KEEP,      // KEEP_LONG
  BY_DEPTH,     // folds a chain as a balanced tree, and so shortens the recursion's latency
  BY_VARIABLE,  // its index
  CRITERIA
};

typedef struct {
  uint32_t rank[CRITERIA];
} Candidate;

struct Flow {
  Arena *arena;
  uint32_t size;
  Row *rows;
  uint32_t *places;  // by column: where it is in the row in hand, if it is there
  LIST(Candidate) heap;
  bool trusts, hurries;
  Term least_trusted;
  uint32_t pivoting;  // rows still to come that may be exchanged
  Term sign;          // of the determinant so far
  Term margin;        // positive while no pivot vanishes and the determinant is positive
};

static Weight weight_of(Term term) {
  return term_pace(term) == PACE_ITERATION ? (Weight){.moving = term} : (Weight){.fixed = term};
}

static Term total(Weight weight) { return add(weight.moving, weight.fixed); }

static Weight scaled(Term factor, Weight weight) {
  if (term_pace(factor) == PACE_ITERATION) return weight_of(mul(factor, total(weight)));
  return (Weight){mul(factor, weight.fixed), mul(factor, weight.moving)};
}

static Weight product(Weight a, Weight b) {
  if (term_is(b.moving, 0) && !term_is(a.moving, 0)) return scaled(b.fixed, a);
  return scaled(total(a), b);
}

static Weight *find(const Row *row, uint32_t column) {
  for (uint32_t i = 0; i < row->entries.count; i++)
    if (row->entries.items[i].column == column) return &row->entries.items[i].weight;
  return NULL;
}

static Weight *add_entry(Flow *flow, uint32_t r, uint32_t column) {
  Row *row = &flow->rows[r];
  PUSH(flow->arena, row->entries, (Entry){.column = column});
  PUSH(flow->arena, flow->rows[column].readers, r);
  flow->rows[column].reader_count++;
  return &row->entries.items[row->entries.count - 1].weight;
}

static Weight *entry(Flow *flow, uint32_t r, uint32_t column) {
  Weight *known = find(&flow->rows[r], column);
  return known ? known : add_entry(flow, r, column);
}

Flow *flow_create(Arena *arena, uint32_t size, bool trusts) {
  Flow *flow = NEW(arena, Flow, 1);
  *flow = (Flow){.arena = arena,
                 .size = size,
                 .rows = NEW(arena, Row, size),
                 .places = NEW(arena, uint32_t, size),
                 .sign = literal(1),
                 .margin = literal(INFINITY),
                 .trusts = trusts,
                 .least_trusted = literal(INFINITY)};
  for (uint32_t i = 0; i < size; i++) {
    entry(flow, i, i)->fixed = literal(-1);
    flow->rows[i].unscale = literal(1);
  }
  return flow;
}

void flow_hurry(Flow *flow) { flow->hurries = true; }

static void add_weight(Flow *flow, uint32_t r, uint32_t column, Weight *sum, Weight weight) {
  Row *row = &flow->rows[r];
  if (r != column) {
    *sum = (Weight){add(sum->fixed, weight.fixed), add(sum->moving, weight.moving)};
    return;
  }
  // Written so that the pivot needs no negation.
  sum->fixed = negate(sub(negate(sum->fixed), weight.fixed));
  sum->moving = negate(sub(negate(sum->moving), weight.moving));
  if (row->implicit) return;
  row->doubtful |= (term_signs(sum->fixed) | term_signs(sum->moving)) != MAY_BE_NEGATIVE;
  row->trusted = flow->trusts && term_is(sum->moving, 0) && term_pace(sum->fixed) == PACE_CONSTANT;
}

void flow_add_edge(Flow *flow, uint32_t row, uint32_t column, Term weight) {
  if (!term_is(weight, 0))
    add_weight(flow, row, column, entry(flow, row, column), weight_of(weight));
}

static void add_source(Row *row, Weight source) {
  row->source.fixed = add(source.fixed, row->source.fixed);
  row->source.moving = add(source.moving, row->source.moving);
}

void flow_add_source(Flow *flow, uint32_t row, Term source) {
  add_source(&flow->rows[row], weight_of(source));
}

void flow_keep(Flow *flow, uint32_t variable, Keep keep) {
  flow->rows[variable].keep = keep;
  if (keep == KEEP_LAST) flow_defer(flow, variable, UINT32_MAX);
}

void flow_defer(Flow *flow, uint32_t variable, uint32_t round) {
  flow->rows[variable].round = round;
}

void flow_make_implicit(Flow *flow, uint32_t row) {
  flow->rows[row].implicit = true;
  entry(flow, row, row)->fixed = literal(0);
}

static Candidate candidate_of(const Flow *flow, uint32_t variable) {
  const Row *row = &flow->rows[variable];
  const uint64_t in = row->entries.count > 2 ? row->entries.count - 2 : 0;
  const uint64_t out = row->reader_count > 2 ? row->reader_count - 2 : 0;
  const uint32_t fill = in * out < UINT32_MAX ? (uint32_t)(in * out) : UINT32_MAX;
  const bool risky = (row->doubtful && !row->trusted) || fill > MOST_FILL;
  return (Candidate){{[BY_ROUND] = row->round,
                      [BY_RISK] = risky && row->keep != KEEP_LAST,
                      [BY_FILL] = fill,
                      [BY_KEEP] = row->keep == KEEP_LONG,
                      [BY_DEPTH] = row->depth,
                      [BY_VARIABLE] = variable}};
}

static bool before(Candidate a, Candidate b) {
  for (int i = 0; i < CRITERIA; i++)
    if (a.rank[i] != b.rank[i]) return a.rank[i] < b.rank[i];
  return false;
}

static void offer(Flow *flow, uint32_t variable) {
  const Candidate candidate = candidate_of(flow, variable);
  PUSH(flow->arena, flow->heap, candidate);
  Candidate *heap = flow->heap.items;
  uint32_t at = flow->heap.count - 1;
  for (; at && before(candidate, heap[(at - 1) / 2]); at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = candidate;
}

static Candidate take_first(Flow *flow) {
  Candidate *heap = flow->heap.items;
  const Candidate first = heap[0], last = heap[--flow->heap.count];
  uint32_t at = 0;
  for (uint32_t child = 1; child < flow->heap.count; at = child, child = 2 * at + 1) {
    child += child + 1 < flow->heap.count && before(heap[child + 1], heap[child]);
    if (!before(heap[child], last)) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return first;
}

// A variable is offered again whenever its rank changes, so stale offers are skipped.
static uint32_t next_variable(Flow *flow) {
  for (;;) {
    const Candidate offered = take_first(flow);
    const uint32_t variable = offered.rank[BY_VARIABLE];
    const Candidate present = candidate_of(flow, variable);
    if (!flow->rows[variable].eliminated && !memcmp(&offered, &present, sizeof present))
      return variable;
  }
}

static void exchange(Term test, Weight *a, Weight *b) {
  const Term first = total(*a), second = total(*b);
  *a = weight_of(choose(test, second, first));
  *b = weight_of(choose(test, first, second));
}

static Term pivot_of(const Row *row, uint32_t k) {
  const Weight *diagonal = find(row, k);
  return sub(negate(diagonal->fixed), diagonal->moving);
}

// Leaves in row k the larger of the two rows' entries in column k.
static void exchange_if_larger(Flow *flow, uint32_t k, uint32_t r) {
  Row *own = &flow->rows[k], *rival = &flow->rows[r];
  const Term own_size = absolute(total(*find(own, k)));
  const Term test = sub(absolute(total(*find(rival, k))), mul(4, own_size));
  for (uint32_t i = 0; i < rival->entries.count; i++)
    entry(flow, k, rival->entries.items[i].column);
  for (uint32_t i = 0; i < own->entries.count; i++)
    exchange(test, &own->entries.items[i].weight, entry(flow, r, own->entries.items[i].column));
  exchange(test, &own->source, &rival->source);
  rival->doubtful = true;
  rival->trusted = false;
  flow->sign = choose(test, negate(flow->sign), flow->sign);
}

static Term doubtful_inverse(Flow *flow, uint32_t k) {
  const Row *row = &flow->rows[k];
  for (uint32_t i = 0; i < row->readers.count; i++) {
    const uint32_t r = row->readers.items[i];
    if (r != k && !flow->rows[r].eliminated && flow->rows[r].keep != KEEP_LAST)
      exchange_if_larger(flow, k, r);
  }
  const Term pivot = pivot_of(row, k);
  const double least =
      term_pace(pivot) == PACE_CONSTANT ? LEAST_CONSTANT_PIVOT : LEAST_MOVING_PIVOT;
  // The last pivot completes the determinant, and is guarded with all the rest afterwards.
  const bool last = flow->pivoting == 0;
  const Term margin = sub(last ? mul(flow->sign, pivot) : absolute(pivot), least);
  flow->margin = minimum(margin, flow->margin);
  flow->sign = choose(pivot, flow->sign, negate(flow->sign));
  return last ? divide(1, pivot) : choose(margin, divide(1, pivot), 0);
}

static bool needs_no_pivoting(const Row *row) { return row->implicit || row->keep == KEEP_LAST; }

// Multiplies row r by row k's pivot, so that it need not wait for the division. False if it may
// not.
static bool scale_by_pivot(Flow *flow, uint32_t k, uint32_t r) {
  const Row *own = &flow->rows[k];
  Row *row = &flow->rows[r];
  if (!flow->hurries || !needs_no_pivoting(own) || !needs_no_pivoting(row)) return false;
  if (row->scalings + own->scalings >= MOST_SCALINGS) return false;
  const Term pivot = pivot_of(own, k);
  for (uint32_t i = 0; i < row->entries.count; i++) {
    Entry *e = &row->entries.items[i];
    if (e->column == r)
      e->weight = weight_of(negate(mul(pivot, pivot_of(row, r))));
    else if (e->column != k)
      e->weight = scaled(pivot, e->weight);
  }
  row->source = scaled(pivot, row->source);
  row->unscale = mul(own->inverse, row->unscale);
  row->scalings += own->scalings + 1;
  return true;
}

static void substitute(Flow *flow, uint32_t k, uint32_t r) {
  const Row *own = &flow->rows[k];
  Row *row = &flow->rows[r];
  uint32_t at = 0;
  while (row->entries.items[at].column != k) at++;
  // An inverse that moves goes into the pivot's row, whose products the back-substitution shares.
  const bool moves = term_pace(own->inverse) == PACE_ITERATION;
  const Term inverse = moves && !scale_by_pivot(flow, k, r) ? own->inverse : literal(1);
  const Weight factor = scaled(moves ? literal(1) : own->inverse, row->entries.items[at].weight);
  row->entries.items[at] = row->entries.items[--row->entries.count];
  for (uint32_t i = 0; i < row->entries.count; i++) flow->places[row->entries.items[i].column] = i;
  for (uint32_t i = 0; i < own->entries.count; i++) {
    const Entry e = own->entries.items[i];
    if (e.column == k) continue;
    at = flow->places[e.column];
    const bool known = at < row->entries.count && row->entries.items[at].column == e.column;
    add_weight(flow, r, e.column,
               known ? &row->entries.items[at].weight : add_entry(flow, r, e.column),
               product(factor, scaled(inverse, e.weight)));
  }
  add_source(row, product(factor, scaled(inverse, own->source)));
  if (row->depth <= own->depth) row->depth = own->depth + 1;
  offer(flow, r);
}

static void eliminate(Flow *flow, uint32_t k, FlowSolution *solution) {
  Row *row = &flow->rows[k];
  flow->pivoting -= row->keep != KEEP_LAST;
  const Term pivot = pivot_of(row, k);
  solution->pivots[k] = mul(row->unscale, pivot);
  solution->loops += !term_is(solution->pivots[k], 1);
  if (!flow->pivoting && !term_is(flow->sign, 1)) row->doubtful = true;  // it completes the sign
  if (row->doubtful && row->trusted && flow->pivoting) {
    flow->least_trusted = minimum(solution->pivots[k], flow->least_trusted);
    row->doubtful = false;
  }
  row->inverse =
      row->doubtful && row->keep != KEEP_LAST ? doubtful_inverse(flow, k) : divide(1, pivot);
  row->eliminated = true;
  for (uint32_t i = 0; i < row->readers.count; i++)
    if (!flow->rows[row->readers.items[i]].eliminated) substitute(flow, k, row->readers.items[i]);
  for (uint32_t i = 0; i < row->entries.count; i++) {
    const uint32_t column = row->entries.items[i].column;
    flow->rows[column].reader_count--;
    if (column != k) offer(flow, column);
  }
}

static void record_core(const Flow *flow, FlowSolution *solution) {
  uint32_t *place = arena_indices(flow->arena, flow->size);
  for (uint32_t r = 0; r < flow->size; r++)
    if (!flow->rows[r].eliminated) place[r] = solution->core_size++;
  for (uint32_t r = 0; r < flow->size; r++) {
    for (uint32_t i = 0; place[r] != NONE && i < flow->rows[r].entries.count; i++) {
      const Entry e = flow->rows[r].entries.items[i];
      PUSH(flow->arena, solution->core,
           (FlowCoefficient){place[r], place[e.column], negate(total(e.weight))});
    }
  }
}

static Term back_substitute(const Flow *flow, uint32_t k, const FlowSolution *solution) {
  const Row *row = &flow->rows[k];
  const bool guarded = row->doubtful && row->keep != KEEP_LAST;
  const Term inverse = guarded ? choose(flow->margin, row->inverse, 0) : row->inverse;
  if (flow->hurries && row->entries.count == 1 && term_pace(inverse) == PACE_ITERATION && !guarded)
    return divide(total(row->source), pivot_of(row, k));
  Term sum = total(scaled(inverse, row->source));
  for (uint32_t i = 0; i < row->entries.count; i++) {
    const Entry e = row->entries.items[i];
    if (e.column == k) continue;
    sum = add(mul(total(scaled(inverse, e.weight)), solution->values[e.column]), sum);
  }
  return sum;
}

bool flow_solve(Flow *flow, const Equations *code, uint32_t most_code, FlowSolution *solution) {
  *solution = (FlowSolution){.values = NEW(flow->arena, Term, flow->size),
                             .pivots = NEW(flow->arena, Term, flow->size)};
  uint32_t *order = NEW(flow->arena, uint32_t, flow->size);
  for (uint32_t i = 0; i < flow->size; i++) {
    offer(flow, i);
    flow->pivoting += flow->rows[i].keep != KEEP_LAST;
  }
  for (uint32_t i = 0; i < flow->size; i++) {
    order[i] = next_variable(flow);
    if (flow->rows[order[i]].doubtful && !flow->trusts && !solution->core_size)
      record_core(flow, solution);
    eliminate(flow, order[i], solution);
    if (code->list.count > most_code) return false;
  }
  solution->mistrust = choose(sub(flow->least_trusted, LEAST_TRUSTED_PIVOT), 0, 1);
  solution->unstable = choose(flow->margin, 0, 1);
  for (uint32_t i = flow->size; i--;)
    solution->values[order[i]] = back_substitute(flow, order[i], solution);
  return true;
}
