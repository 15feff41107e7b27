// The last pass over a kernel: what is live, in the order that kernel.h describes.
#include "engine/solve/search.h"
#include "engine/solve/solver.h"

Roots kernel_roots(Kernel *kernel, Arena *arena) {
  Roots roots = {0};
  for (uint32_t i = 0; i < kernel->outputs.count; i++)
    PUSH(arena, roots, &kernel->outputs.items[i]);
  for (uint32_t i = 0; i < kernel->cells.count; i++)
    PUSH(arena, roots, &kernel->cells.items[i].next);
  for (uint32_t i = 0; i < kernel->writes.count; i++)
    PUSH(arena, roots, &kernel->writes.items[i].value);
  for (uint32_t i = 0; i < kernel->newtons.count; i++) {
    const Newton *newton = &kernel->newtons.items[i];
    for (uint32_t k = 0; k < newton->size; k++) PUSH(arena, roots, &newton->guesses[k]);
    for (uint32_t k = 0; k < SEARCH_READINGS(newton->size); k++)
      PUSH(arena, roots, &newton->readings[k]);
  }
  for (uint32_t i = 0; i < kernel->doubts.count; i++) {
    Doubt *doubt = &kernel->doubts.items[i];
    PUSH(arena, roots, &doubt->unstable);
    for (uint32_t k = 0; k < doubt->core.count; k++)
      PUSH(arena, roots, &doubt->core.items[k].value);
  }
  return roots;
}

void kernel_drop_dead_code(Kernel *kernel, Arena *scratch, Roots roots) {
  Value *values = NEW(scratch, Value, roots.count);
  for (uint32_t i = 0; i < roots.count; i++) values[i] = *roots.items[i];
  const uint32_t *moved = equations_keep(&kernel->code, scratch, (Span){values, roots.count});
  for (uint32_t i = 0; i < roots.count; i++) *roots.items[i] = moved[*roots.items[i]];
}

// Stages in running order. The recursion alternates: work before iteration j, then its body.
enum { CONSTANTS, FEED, RECURSION };

static uint32_t body_of(uint32_t newton) { return RECURSION + 2 * newton + 1; }

// By value: whether a reading needs it. The rest of an iteration's work can wait for its end.
static bool *find_iterated(const Kernel *kernel, Arena *scratch) {
  const Equations *code = &kernel->code;
  bool *iterated = NEW(scratch, bool, code->list.count);
  for (uint32_t j = 0; j < kernel->newtons.count; j++)
    for (uint32_t k = 0; k < SEARCH_READINGS(kernel->newtons.items[j].size); k++)
      iterated[kernel->newtons.items[j].readings[k]] = true;
  for (Value v = code->list.count; v--;) {
    const Equation *e = equation(code, v);
    for (uint32_t i = 0; iterated[v] && e->pace == PACE_ITERATION && i < equation_arity(e); i++)
      iterated[e->in[i]] = true;
  }
  return iterated;
}

// Each value of the recursion comes as soon as its operands allow.
static uint32_t *find_stages(const Kernel *kernel, Arena *scratch) {
  const Equations *code = &kernel->code;
  const bool *iterated = find_iterated(kernel, scratch);
  uint32_t *stages = NEW(scratch, uint32_t, code->list.count);
  for (uint32_t j = 0; j < kernel->newtons.count; j++) {
    const Newton *newton = &kernel->newtons.items[j];
    stages[newton->readings[SEARCH_NUDGE]] = body_of(j);
    for (uint32_t k = 0; k < newton->size; k++)
      stages[newton->readings[SEARCH_HEAD + SEARCH_EACH * k + SEARCH_VALUE]] = body_of(j);
  }
  for (Value v = 0; v < code->list.count; v++) {
    Equation *e = equation(code, v);
    if (e->op == OP_ITERATE) continue;
    if (e->pace == PACE_ITERATION && !iterated[v]) e->pace = PACE_STATE;
    stages[v] = e->pace == PACE_CONSTANT ? CONSTANTS : e->pace < PACE_STATE ? FEED : RECURSION;
    for (uint32_t i = 0; e->pace >= PACE_STATE && i < equation_arity(e); i++) {
      if (e->in[i] == NONE) continue;
      const bool leaves = equation(code, e->in[i])->pace > e->pace;
      if (stages[e->in[i]] + leaves > stages[v]) stages[v] = stages[e->in[i]] + leaves;
    }
  }
  return stages;
}

// A longer iteration keeps its order, in which like devices are like passages of code.
enum { MOST_INTERLEAVED = 1500 };

// Roughly, in cycles.
static uint32_t latency_of(Op op) {
  switch (op) {
    case OP_NEG: return 1;
    case OP_MUL: return 3;
    case OP_DIV:
    case OP_SQRT: return 13;
    case OP_TANH:
    case OP_SIN:
    case OP_COS: return 55;
    default: return op_is_steep(op) ? 55 : 2;
  }
}

// Within an iteration, what has the longest chain still after it goes first. The processor looks
// only so far ahead, and would otherwise start one device's chain when another's has ended.
static void put_urgent_first(const Equations *code, Arena *scratch, Value *body, uint32_t count) {
  uint32_t *chains = NEW(scratch, uint32_t, code->list.count), longest = 0;
  for (uint32_t k = count; k--;) {
    const Equation *e = equation(code, body[k]);
    const uint32_t chain = chains[body[k]] += latency_of(e->op);
    if (chain > longest) longest = chain;
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (chains[e->in[i]] < chain) chains[e->in[i]] = chain;
  }
  uint32_t *turns = NEW(scratch, uint32_t, count);
  for (uint32_t k = 0; k < count; k++)
    turns[k] = equation(code, body[k])->op == OP_ITERATE ? 0 : 1 + longest - chains[body[k]];
  const Indices order = digraph_buckets(scratch, turns, count, longest + 1).targets;
  const Value *before = arena_copy(scratch, body, count, sizeof *body);
  for (uint32_t k = 0; k < count; k++) body[k] = before[order.items[k]];
}

static void sort_by_stage(Kernel *kernel, Arena *arena, Arena *scratch, Roots roots) {
  Equations *code = &kernel->code;
  const uint32_t count = code->list.count;
  const Digraph stages = digraph_buckets(scratch, find_stages(kernel, scratch), count,
                                         RECURSION + 2 * kernel->newtons.count + 1);
  for (uint32_t j = 0; j < kernel->newtons.count; j++) {
    const uint32_t begin = stages.ends.items[body_of(j) - 1], end = stages.ends.items[body_of(j)];
    if (end - begin <= MOST_INTERLEAVED)
      put_urgent_first(code, scratch, stages.targets.items + begin, end - begin);
  }
  uint32_t *moved = NEW(scratch, uint32_t, count);
  Equation *sorted = NEW(arena, Equation, count);
  for (Value v = 0; v < count; v++) moved[stages.targets.items[v]] = v;
  for (Value v = 0; v < count; v++) {
    Equation *e = &sorted[moved[v]];
    *e = *equation(code, v);
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (e->in[i] != NONE) e->in[i] = moved[e->in[i]];
  }
  *code = (Equations){.list = {sorted, count, count}, .symbolic = true};
  for (uint32_t i = 0; i < roots.count; i++) *roots.items[i] = moved[*roots.items[i]];
  kernel->varying = stages.ends.items[CONSTANTS];
  kernel->recursive = stages.ends.items[FEED];
  for (uint32_t j = 0; j < kernel->newtons.count; j++) {
    kernel->newtons.items[j].begin = stages.ends.items[body_of(j) - 1];
    kernel->newtons.items[j].end = stages.ends.items[body_of(j)];
  }
}

bool *kernel_reads(const Kernel *kernel, Arena *arena, Value from) {
  const Equations *code = &kernel->code;
  bool *read = NEW(arena, bool, code->list.count);
  Kernel running = *kernel;
  running.doubts.count = 0;  // those on constants are settled at load
  const Roots roots = kernel_roots(&running, arena);
  for (uint32_t i = 0; i < roots.count; i++) read[*roots.items[i]] = true;
  for (uint32_t i = 0; i < kernel->doubts.count; i++) {
    const Value unstable = kernel->doubts.items[i].unstable;
    read[unstable] |= unstable >= kernel->varying;
  }
  for (Value v = from; v < code->list.count; v++) {
    const Equation *e = equation(code, v);
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (e->in[i] != NONE) read[e->in[i]] = true;
  }
  return read;
}

static void list_data(Kernel *kernel, Arena *arena, Arena *scratch) {
  const bool *read = kernel_reads(kernel, scratch, kernel->varying);
  for (Value v = 0; v < kernel->varying; v++) {
    Indices *list =
        equation(&kernel->code, v)->op == OP_LITERAL ? &kernel->literals : &kernel->data;
    if (read[v]) PUSH(arena, *list, v);
  }
}

void kernel_arrange(Kernel *kernel, Arena *arena, Arena *scratch) {
  const Roots roots = kernel_roots(kernel, scratch);
  kernel_drop_dead_code(kernel, scratch, roots);
  sort_by_stage(kernel, arena, scratch, roots);
  list_data(kernel, arena, scratch);
}
