// A lone recursion waits on its longest chain of operations, while the processor idles. This pass
// multiplies out the linear work at one pace: each value becomes a short weighted sum, whose
// weights belong to a slower pace and so leave the chain.
#include "engine/solve/solver.h"

// A longer sum is computed once and then read as it is: spreading it would cost more than it saves.
// In a linear loop each weight may move with a signal, and then has to be worked out and loaded.
enum { MOST_SUMMANDS = 5, MOST_LINEAR_SUMMANDS = 3 };

typedef struct {
  Term leaf, weight;
} Summand;

typedef struct {
  Term offset;  // of a slower pace; it is all there is to a value of another pace
  uint32_t count;
  Summand summands[MOST_SUMMANDS];
} Sum;

typedef struct {
  const Equations *old;
  Equations *code;
  Pace pace;
  uint32_t most;   // summands
  Sum *sums;       // by old value
  Indices depths;  // by new value: the operations of this pace on the longest chain to it
} Shortening;

static uint32_t depth_of(Shortening *shortening, Term term) {
  Indices *depths = &shortening->depths;
  while (depths->count <= term.value) {
    const Equation *e = equation(shortening->code, depths->count);
    uint32_t depth = 0;
    for (uint32_t i = 0; e->pace >= shortening->pace && i < equation_arity(e); i++)
      if (e->in[i] < depths->count && depths->items[e->in[i]] >= depth)
        depth = depths->items[e->in[i]] + 1;
    PUSH(shortening->code->arena, *depths, depth);
  }
  return depths->items[term.value];
}

static Sum sum_of_term(const Shortening *shortening, Term term) {
  if (term_pace(term) != shortening->pace) return (Sum){.offset = term};
  return (Sum){.count = 1, .summands = {{term, literal(1)}}};
}

// What arrives last is added last, and four summands or more are split over two chains.
static Term compute(Shortening *shortening, Sum sum) {
  Summand *s = sum.summands;
  for (uint32_t i = 1; i < sum.count; i++) {
    for (uint32_t k = i; k && depth_of(shortening, s[k - 1].leaf) > depth_of(shortening, s[k].leaf);
         k--) {
      const Summand later = s[k - 1];
      s[k - 1] = s[k];
      s[k] = later;
    }
  }
  Term chains[2] = {sum.offset, literal(0)};
  for (uint32_t i = 0; i < sum.count; i++) {
    Term *chain = &chains[sum.count >= 4 && i % 2];
    *chain = add(mul(s[i].weight, s[i].leaf), *chain);
  }
  return add(chains[0], chains[1]);
}

// Computes an old value, and has all later readers use the result.
static Term settle(Shortening *shortening, Value value) {
  const Term term = compute(shortening, shortening->sums[value]);
  shortening->sums[value] = sum_of_term(shortening, term);
  return term;
}

static bool accumulate(Sum *sum, const Sum *part, Term factor, uint32_t most) {
  sum->offset = add(mul(factor, part->offset), sum->offset);
  for (uint32_t i = 0; i < part->count; i++) {
    const Summand summand = part->summands[i];
    uint32_t at = 0;
    while (at < sum->count && sum->summands[at].leaf.value != summand.leaf.value) at++;
    if (at == most) return false;
    if (at == sum->count) sum->summands[sum->count++] = (Summand){summand.leaf, literal(0)};
    sum->summands[at].weight = add(mul(factor, summand.weight), sum->summands[at].weight);
  }
  return true;
}

static bool is_spread(const Shortening *shortening, const Equation *e, bool moves[3]) {
  for (uint32_t i = 0; i < 3; i++)
    moves[i] = i < equation_arity(e) && e->in[i] != NONE &&
               equation(shortening->old, e->in[i])->pace == shortening->pace;
  return e->pace == shortening->pace && e->op != OP_WIRE && e->op != OP_CHOOSE &&
         op_is_linear(e->op, moves);
}

static Sum spread(Shortening *shortening, const Equation *e, const bool moves[3]) {
  Term held[3] = {0};
  const uint32_t arity = e->op == OP_NEG ? 1 : 2;
  for (uint32_t i = 0; i < arity; i++)
    if (!moves[i]) held[i] = settle(shortening, e->in[i]);
  const Term offset = term_operation(e->op, held[0], held[1], held[2]);
  for (;;) {
    Sum sum = {.offset = offset};
    bool fits = true;
    for (uint32_t i = 0; i < arity; i++)
      if (moves[i])
        fits &= accumulate(&sum, &shortening->sums[e->in[i]], term_slope(e->op, i, held, offset),
                           shortening->most);
    if (fits) return sum;
    settle(shortening, e->in[shortening->sums[e->in[1]].count > shortening->sums[e->in[0]].count]);
  }
}

static Sum copy(Shortening *shortening, Equation e) {
  Term operands[3] = {0};
  for (uint32_t i = 0; i < equation_arity(&e); i++)
    if (e.in[i] != NONE) operands[i] = settle(shortening, e.in[i]);
  if (e.op == OP_LITERAL) return (Sum){.offset = literal(e.number)};
  if (e.op != OP_WIRE && equation_arity(&e) && e.in[0] != NONE)
    return sum_of_term(shortening, term_operation(e.op, operands[0], operands[1], operands[2]));
  if (e.op == OP_WIRE) e.in[0] = term_value(shortening->code, operands[0]);
  return sum_of_term(shortening, term_of(shortening->code, equations_append(shortening->code, e)));
}

// Values that must exist as such: each is computed in its place, inside its iteration if any.
static bool *find_needed(const Shortening *shortening, Arena *scratch, Roots roots) {
  const Equations *old = shortening->old;
  bool *needed = NEW(scratch, bool, old->list.count);
  for (uint32_t i = 0; i < roots.count; i++)
    needed[*roots.items[i]] |= equation(old, *roots.items[i])->pace == PACE_ITERATION;
  for (Value v = 0; v < old->list.count; v++) {
    const Equation *e = equation(old, v);
    bool moves[3];
    if (is_spread(shortening, e, moves)) continue;
    for (uint32_t i = 0; i < 3; i++)
      if (moves[i]) needed[e->in[i]] = true;
  }
  return needed;
}

void kernel_shorten(Kernel *kernel, Arena *scratch, Pace pace) {
  const Roots roots = kernel_roots(kernel, scratch);
  kernel_drop_dead_code(kernel, scratch, roots);
  const Equations old = kernel->code;
  kernel->code = (Equations){.arena = scratch, .symbolic = true};
  Shortening shortening = {.old = &old,
                           .code = &kernel->code,
                           .pace = pace,
                           .most = kernel->newtons.count ? MOST_SUMMANDS : MOST_LINEAR_SUMMANDS,
                           .sums = NEW(scratch, Sum, old.list.count)};
  const bool *needed = find_needed(&shortening, scratch, roots);
  for (Value v = 0; v < old.list.count; v++) {
    const Equation *e = equation(&old, v);
    bool moves[3] = {false};
    kernel->code.node = e->node;
    shortening.sums[v] =
        is_spread(&shortening, e, moves) ? spread(&shortening, e, moves) : copy(&shortening, *e);
    if (needed[v]) settle(&shortening, v);
  }
  for (uint32_t i = 0; i < roots.count; i++) {
    kernel->code.node = equation(&old, *roots.items[i])->node;
    *roots.items[i] =
        term_value(&kernel->code, compute(&shortening, shortening.sums[*roots.items[i]]));
  }
}
