// Skips what a `choose` does not pick. Work that only one of its sides needs is put behind a test
// of the whole step, so a wave costs little between its edges. The results are the same.
#include "engine/base/digraph.h"
#include "engine/lower/builder.h"

enum { WORTH_A_TEST = 10, DEEPEST = 3 };

// Side s of the choose at `ref` is numbered 2·ref + s. NONE is the step itself, so a side's number
// is below that of whatever encloses it.
typedef uint32_t Side;

typedef struct {
  const Instructions *code;
  Arena *arena;
  Side *side_of;      // by instruction: the innermost that holds all of its readers
  uint32_t *weights;  // by side: of its work, but for what is behind a further test
  Digraph members;    // by side
  Ref *moved;
  Instructions lazy;
} Deferral;

static bool may_wait(const Instruction *own) {
  return own->level == LEVEL_STEP && code_is_pure(own->code) && !code_is_leaf(own->code) &&
         own->code < DO_PRODUCT;
}

static Side enclosing(const Deferral *deferral, Side side) { return deferral->side_of[side / 2]; }

static Side common_side(const Deferral *deferral, Side a, Side b) {
  while (a != b) {
    Side *inner = a < b ? &a : &b;
    *inner = enclosing(deferral, *inner);
  }
  return a;
}

static void find_sides(const Deferral *deferral) {
  const Instruction *code = deferral->code->items;
  bool *is_read = NEW(deferral->arena, bool, deferral->code->count);
  for (Ref ref = deferral->code->count; ref--;) {
    const Side own = deferral->side_of[ref];
    uint32_t depth = 0;
    for (Side side = own; side != NONE; side = enclosing(deferral, side)) depth++;
    const bool forks = code[ref].code == OP_CHOOSE && may_wait(&code[ref]) && depth < DEEPEST;
    for (uint32_t i = 0; i < instruction_arity(&code[ref]); i++) {
      const Ref operand = code[ref].in[i];
      if (!may_wait(&code[operand])) continue;
      const Side side = forks && i ? 2 * ref + i - 1 : own;
      Side *known = &deferral->side_of[operand];
      *known = is_read[operand] ? common_side(deferral, *known, side) : side;
      is_read[operand] = true;
    }
  }
}

// The heavier side of a choose, if it is worth a test; else NONE.
static Side tested_side(const Deferral *deferral, Ref ref) {
  const Side side = 2 * ref + (deferral->weights[2 * ref + 1] > deferral->weights[2 * ref]);
  return deferral->weights[side] >= WORTH_A_TEST ? side : NONE;
}

static void weigh_sides(const Deferral *deferral) {
  for (Ref ref = 0; ref < deferral->code->count; ref++) {
    if (deferral->side_of[ref] == NONE) continue;
    uint32_t *weight = &deferral->weights[deferral->side_of[ref]];
    *weight += instruction_weight(&deferral->code->items[ref]);
    for (Side side = 2 * ref; side < 2 * ref + 2; side++)
      if (side != tested_side(deferral, ref)) *weight += deferral->weights[side];
  }
}

static Ref put(Deferral *deferral, Code code, Ref a, Ref b) {
  PUSH(deferral->arena, deferral->lazy,
       (Instruction){(uint16_t)code, code_facts[code].gives, LEVEL_STEP, .in = {a, b}});
  return deferral->lazy.count - 1;
}

static void move(Deferral *deferral, Ref ref);

// NOLINTBEGIN(misc-no-recursion): no deeper than DEEPEST
static void move_side(Deferral *deferral, Side side) {
  const Span members = digraph_edges(&deferral->members, side);
  for (uint32_t i = 0; i < members.count; i++) move(deferral, members.items[i]);
}

static void move(Deferral *deferral, Ref ref) {
  Instruction own = deferral->code->items[ref];
  const Side tested = tested_side(deferral, ref);
  for (Side side = 2 * ref; side < 2 * ref + 2; side++)
    if (side != tested) move_side(deferral, side);
  Ref result = NONE;
  if (tested != NONE) {
    result = put(deferral, DO_COPY_VEC, deferral->moved[own.in[2 - tested % 2]], 0);
    put(deferral, tested % 2 ? DO_UNLESS : DO_WHEN, deferral->moved[own.in[0]], 0);
    move_side(deferral, tested);
  }
  for (uint32_t i = 0; i < instruction_arity(&own); i++) own.in[i] = deferral->moved[own.in[i]];
  deferral->moved[ref] = deferral->lazy.count;
  PUSH(deferral->arena, deferral->lazy, own);
  if (tested == NONE) return;
  put(deferral, DO_ASSIGN_VEC, result, deferral->moved[ref]);
  put(deferral, DO_END, 0, 0);
  deferral->moved[ref] = result;
}
// NOLINTEND(misc-no-recursion)

Instructions defer_choices(Arena *arena, const Instructions *code) {
  Deferral deferral = {code, arena, .side_of = arena_indices(arena, code->count),
                       .weights = NEW(arena, uint32_t, 2 * (size_t)code->count),
                       .moved = NEW(arena, Ref, code->count)};
  find_sides(&deferral);
  weigh_sides(&deferral);
  deferral.members = digraph_buckets(arena, deferral.side_of, code->count, 2 * code->count);
  for (Ref ref = 0; ref < code->count; ref++)
    if (deferral.side_of[ref] == NONE) move(&deferral, ref);
  return deferral.lazy;
}
