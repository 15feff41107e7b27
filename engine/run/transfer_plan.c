// State is known by its node and its place within that node, so it follows the match of nodes
// wherever the new schedule has put it.
#include <stdlib.h>

#include "engine/graph/match.h"
#include "engine/run/transfer.h"

static bool same_argument(const Argument *a, const Argument *b) {
  if (a->given != b->given || a->count != b->count || !a->text != !b->text) return false;
  if (a->text) return !strcmp(a->text, b->text);
  for (uint32_t i = 0; a->numbers && b->numbers && i < a->count; i++)
    if (a->numbers[i] != b->numbers[i]) return false;
  return a->source.node != NONE ? b->source.node != NONE : a->source.number == b->source.number;
}

// By node of the new graph: the old node whose state it takes, or NONE.
static uint32_t *find_heirs(Transfer *transfer, Arena *scratch, const Graph *before,
                            const Graph *after) {
  uint32_t *match = graph_match(scratch, before, after);
  for (uint32_t n = 0; n < after->nodes.count; n++) {
    if (match[n] == NONE) continue;
    transfer->kept++;
    const Node *node = &after->nodes.items[n], *old = &before->nodes.items[match[n]];
    for (uint32_t i = 0; i < node->type->parameter_count; i++)
      if (node->type->parameters[i].reshapes &&
          !same_argument(&node->arguments[i], &old->arguments[i]))
        match[n] = NONE;
  }
  transfer->dropped = before->nodes.count - transfer->kept;
  return match;
}

// By value: a key that the same equation has in both programs. `names` renames the nodes.
static uint64_t *identify(Arena *scratch, const Program *program, const uint32_t *names) {
  const Equations *equations = program->schedule.equations;
  uint64_t *keys = NEW(scratch, uint64_t, equations->list.count);
  HashTable counts = {0};
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (e->pace != PACE_SAMPLE) continue;
    const uint64_t kind = hash_mix(hash_mix(e->op, e->clock), e->node);
    const uint32_t place = e->op == OP_STATE ? e->index : ++*hash_slot(scratch, &counts, kind);
    keys[v] =
        hash_mix(hash_mix(hash_mix(e->op, e->clock), names ? names[e->node] : e->node), place);
  }
  return keys;
}

typedef struct {
  uint64_t key;
  CellMove place;
} KeyedCell;
typedef LIST(KeyedCell) KeyedCells;

static KeyedCells list_cells(Arena *scratch, const Instance *instance, const uint64_t *keys) {
  KeyedCells cells = {0};
  for (uint32_t p = 0; p < instance->schedule->parts.count; p++) {
    const Part *part = &instance->schedule->parts.items[p];
    const Step *step = &instance->steps[part->task];
    for (uint32_t i = 0; step->kernel && i < step->kernel->cells.count; i++) {
      const Cell *cell = &step->kernel->cells.items[i];
      const double *address = step->binding.cells + (size_t)i * step->kernel->lanes + part->lane;
      PUSH(scratch, cells,
           (KeyedCell){hash_mix(keys[part->origin[cell->member]], cell->role),
                       {address, step, part->lane, i}});
    }
  }
  return cells;
}

static void plan_cells(Transfer *transfer, Arena *scratch, const uint64_t *old_keys,
                       const uint64_t *keys) {
  const KeyedCells old = list_cells(scratch, transfer->from, old_keys);
  const KeyedCells cells = list_cells(scratch, transfer->to, keys);
  HashTable known = {0};
  for (uint32_t i = 0; i < old.count; i++) *hash_slot(scratch, &known, old.items[i].key) = i;
  for (uint32_t i = 0; i < cells.count; i++) {
    const uint32_t source = hash_find(&known, cells.items[i].key);
    if (source >= old.count) continue;
    CellMove move = cells.items[i].place;
    move.from = old.items[source].place.from;
    PUSH(&transfer->arena, transfer->cells, move);
  }
}

static void plan_knobs(Transfer *transfer, Arena *scratch) {
  const Equations *old = transfer->from->schedule->equations,
                  *new = transfer->to->schedule->equations;
  HashTable known = {0};
  for (uint32_t i = 0; i < old->controls.count; i++)
    *hash_slot(scratch, &known, hash_text(0, old->controls.items[i].name)) = i;
  for (uint32_t i = 0; i < new->controls.count; i++)
    transfer->old_knobs[i] = hash_find(&known, hash_text(0, new->controls.items[i].name));
}

// The last index of a ring that holds `samples` and a block more.
static long long ring_for(uint64_t samples, uint8_t clock) {
  uint64_t size = 1;
  while (size < samples + ((uint64_t)BLOCK << clock)) size *= 2;
  return (long long)size - 1;
}

static void match_lines(Transfer *transfer, Arena *scratch, const uint64_t *old_keys,
                        const uint64_t *keys) {
  const Equations *old = transfer->from->schedule->equations,
                  *new = transfer->to->schedule->equations;
  HashTable known = {0};
  for (Value v = 0; v < old->list.count; v++)
    if (equation(old, v)->op == OP_LINE) *hash_slot(scratch, &known, old_keys[v]) = v;
  for (Value v = 0; v < new->list.count; v++) {
    const Value source = equation(new, v)->op == OP_LINE ? hash_find(&known, keys[v]) : NONE;
    if (source == NONE) continue;
    LineMove *move = &transfer->lines.items[equation(new, v)->index];
    move->old = &transfer->from->lines[equation(old, source)->index];
    move->reach = old->lines.items[equation(old, source)->index].longest;
    if (move->old->last < move->line->last) continue;
    *move->line = *move->old;
    if (!line_is_short(old, source)) continue;
    const uint64_t fade = (uint64_t)transfer->fade << move->clock;
    move->aside.last = ring_for(fade < move->reach ? fade : move->reach, move->clock);
    move->aside.samples = NEW(&transfer->arena, double, (size_t)move->aside.last + 1);
  }
}

static void list_lines(Transfer *transfer) {
  const Equations *equations = transfer->to->schedule->equations;
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (e->op != OP_LINE) continue;
    Memory *line = &transfer->to->lines[e->index];
    *line = (Memory){NULL, ring_for(equations->lines.items[e->index].longest, e->clock)};
    PUSH(&transfer->arena, transfer->lines,
         (LineMove){.line = line, .clock = e->clock, .copied = -1});
  }
}

static bool provide_lines(Transfer *transfer, Transfer *last) {
  for (uint32_t i = 0; i < transfer->lines.count; i++) {
    LineMove *move = &transfer->lines.items[i];
    if (move->line->samples) continue;
    move->line->samples = move->owned = calloc((size_t)move->line->last + 1, sizeof(double));
    if (!move->owned) return false;
  }
  for (uint32_t i = 0; last && i < transfer->lines.count; i++) {
    LineMove *move = &transfer->lines.items[i];
    if (move->owned) continue;
    move->owned = move->line->samples;
    last->lines.items[move->old - transfer->from->lines].owned = NULL;
  }
  return true;
}

bool transfer_plan(Transfer *transfer, const Program *before, Transfer *last, const Program *after,
                   uint32_t fade) {
  *transfer =
      (Transfer){.from = before ? &before->instance : NULL, .to = &after->instance, .fade = fade};
  transfer->old_knobs = arena_indices(&transfer->arena, after->schedule.equations->controls.count);
  list_lines(transfer);
  if (before) {
    Arena scratch = {0};
    const uint32_t *heirs = find_heirs(transfer, &scratch, before->graph, after->graph);
    const uint64_t *old_keys = identify(&scratch, before, NULL),
                   *keys = identify(&scratch, after, heirs);
    plan_cells(transfer, &scratch, old_keys, keys);
    plan_knobs(transfer, &scratch);
    match_lines(transfer, &scratch, old_keys, keys);
    arena_free(&scratch);
  }
  transfer->added = after->graph->nodes.count - transfer->kept;
  return provide_lines(transfer, last);
}

void transfer_touch(const Transfer *transfer) {
  enum { PAGE = 4096 / sizeof(double) };
  for (uint32_t i = 0; i < transfer->lines.count; i++) {
    const LineMove *move = &transfer->lines.items[i];
    if (move->old && move->old->samples == move->line->samples) continue;
    for (long long at = 0; at <= move->line->last; at += PAGE)
      ((volatile double *)move->line->samples)[at] = 0;
  }
}

void transfer_free(Transfer *transfer) {
  for (uint32_t i = 0; i < transfer->lines.count; i++) free(transfer->lines.items[i].owned);
  arena_free(&transfer->arena);
}
