// Drops the equations that no output needs, and keeps the rest in order.
#include "engine/equations/passes.h"

static void mark_needed(const Equations *equations, Arena *scratch, Span roots, uint32_t *moved) {
  Indices pending = {0};
  for (uint32_t i = 0; i < roots.count; i++) PUSH(scratch, pending, roots.items[i]);
  while (pending.count) {
    const Value value = pending.items[--pending.count];
    if (value != NONE && moved[value] == NONE) {
      moved[value] = 0;
      const Equation *e = equation(equations, value);
      for (uint32_t i = 0; i < equation_arity(e); i++) PUSH(scratch, pending, e->in[i]);
    }
    if (pending.count) continue;
    for (uint32_t i = 0; i < equations->stores.count; i++) {
      const Value store = equations->stores.items[i], buffer = equation(equations, store)->in[0];
      if (moved[store] == NONE && moved[buffer] != NONE) PUSH(scratch, pending, store);
    }
  }
}

uint32_t *equations_keep(Equations *equations, Arena *scratch, Span roots) {
  hash_release(equations->arena, &equations->known);
  uint32_t *moved = arena_indices(scratch, equations->list.count);
  mark_needed(equations, scratch, roots, moved);

  uint32_t count = 0;
  for (Value v = 0; v < equations->list.count; v++) {
    if (moved[v] == NONE) continue;
    moved[v] = count++;
    *equation(equations, moved[v]) = *equation(equations, v);
  }
  equations->list.count = count;

  for (Value v = 0; v < count; v++) {
    Equation *e = equation(equations, v);
    for (uint32_t i = 0; i < equation_arity(e); i++)
      if (e->in[i] != NONE) e->in[i] = moved[e->in[i]];
  }
  return moved;
}

static void move_rests_and_readings(Equations *equations, const uint32_t *moved) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < equations->rests.count; i++) {
    const Rest rest = equations->rests.items[i];
    if (moved[rest.value] == NONE) continue;
    equations->rests.items[kept++] =
        (Rest){moved[rest.value], rest.like == NONE ? NONE : moved[rest.like]};
  }
  equations->rests.count = kept;
  for (uint32_t i = 0; i < equations->readings.count; i++) {
    Value *wire = &equations->readings.items[i].wire;
    if (*wire != NONE) *wire = moved[*wire];
  }
}

Indices equations_results(const Equations *equations, Arena *arena) {
  Indices results = {0};
  for (uint32_t i = 0; i < equations->outputs.count; i++)
    PUSH(arena, results, equations->outputs.items[i]);
  for (uint32_t i = 0; i < equations->clocks.count; i++)
    PUSH(arena, results, equations->clocks.items[i].value);
  for (uint32_t i = 0; i < equations->probes.count; i++)
    PUSH(arena, results, equations->probes.items[i].value);
  return results;
}

static void move_watched(WatchedList list, const uint32_t *moved) {
  for (uint32_t i = 0; i < list.count; i++) list.items[i].value = moved[list.items[i].value];
}

void equations_prune(Equations *equations, Arena *scratch) {
  Indices *outputs = &equations->outputs, roots = equations_results(equations, scratch);
  for (uint32_t i = 0; i < equations->readings.count; i++)
    PUSH(scratch, roots, equations->readings.items[i].wire);
  const uint32_t *moved = equations_keep(equations, scratch, (Span){roots.items, roots.count});
  for (uint32_t i = 0; i < outputs->count; i++) outputs->items[i] = moved[outputs->items[i]];
  move_rests_and_readings(equations, moved);
  move_watched(equations->clocks, moved);
  move_watched(equations->probes, moved);

  // Unused controls stay, so that a voice can be told its note whatever it listens to.
  uint32_t lines = 0;
  equations->inputs = equations->stores.count = 0;
  for (Value v = 0; v < equations->list.count; v++) {
    Equation *e = equation(equations, v);
    if (e->op == OP_INPUT && e->index >= equations->inputs) equations->inputs = e->index + 1;
    if (e->op == OP_STORE) equations->stores.items[equations->stores.count++] = v;
    if (e->op != OP_LINE) continue;
    equations->lines.items[lines] = equations->lines.items[e->index];
    e->index = lines++;
  }
  equations->lines.count = lines;
}
