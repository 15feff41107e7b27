// Delay lines and buffers pass from program to program with no copy, wherever they can.
#include <stdlib.h>

#include "engine/run/transfer.h"
#include "engine/runtime/convolver.h"

static uint32_t estate_count(const Instance *instance) {
  return instance ? instance->equations->lines.count + instance->equations->tables.count : 0;
}

static double *allocate(Transfer *transfer, uint32_t estate, size_t size) {
  double *allocation = calloc(size, sizeof(double));
  if (!allocation) arena_exhausted(&transfer->arena);
  transfer->estates[estate] = (Estate){allocation, size, false};
  return allocation;
}

static void inherit(const Planning *planning, uint32_t estate, uint32_t old) {
  planning->transfer->estates[estate] = planning->last->estates[old];
  planning->transfer->estates[estate].inherited = true;
}

// All rings are written at the same index, so each starts in another set of the cache.
static Memory new_ring(Transfer *transfer, uint32_t line, uint32_t size) {
  enum { SETS = 64, ALIGNMENT = WIDTH * sizeof(double), SPACING = 5 };
  double *start = allocate(transfer, line, size + RING_PADDING + SETS * WIDTH + WIDTH);
  const uintptr_t wanted = (uintptr_t)line * SPACING % SETS * ALIGNMENT;
  const uintptr_t gap = (wanted - (uintptr_t)start) % ((uintptr_t)SETS * ALIGNMENT);
  return (Memory){start + gap / sizeof(double) + RING_LEAD, size - 1};
}

static uint64_t user_key(uint32_t node, uint32_t nth, uint8_t clock) {
  return hash_mix(hash_mix(node, nth), clock);
}

// By line: whether some tap may read what was written within the same block.
static bool *find_short_lines(Arena *scratch, const Equations *equations) {
  bool *is_short = NEW(scratch, bool, equations->lines.count);
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (op_reads_line(e->op) && least_age(equations, e) < BLOCK << e->clock)
      is_short[equation(equations, e->in[0])->index] = true;
  }
  return is_short;
}

// A line follows the first of its users that had one.
static void match_lines(const Planning *planning) {
  Transfer *transfer = planning->transfer;
  const Equations *old = transfer->from->equations, *new = transfer->to->equations;
  HashTable known = {0};
  for (uint32_t i = 0; i < old->lines.count; i++) {
    const Line *line = &old->lines.items[i];
    for (const LineUser *user = line->users.items; user < line->users.items + line->users.count;
         user++)
      *hash_slot(planning->scratch, &known, user_key(user->node, user->nth, line->clock)) = i;
  }
  const bool *is_short = find_short_lines(planning->scratch, old);
  bool *taken = NEW(planning->scratch, bool, old->lines.count);
  for (uint32_t i = 0; i < new->lines.count; i++) {
    const Line *line = &new->lines.items[i];
    LineMove *move = &transfer->lines[i];
    for (uint32_t k = 0; k < line->users.count && move->old_line == NONE; k++) {
      const LineUser user = line->users.items[k];
      move->old_line =
          hash_find(&known, user_key(planning->heirs[user.node], user.nth, line->clock));
    }
    if (move->old_line == NONE) continue;
    move->old = planning->last->lines[move->old_line].ring;
    move->reach = old->lines.items[move->old_line].longest;
    if (taken[move->old_line] || move->old.last + 1 < ring_size(line->longest, line->clock))
      continue;
    taken[move->old_line] = true;
    move->ring = move->old;
    inherit(planning, i, move->old_line);
    if (!is_short[move->old_line]) continue;
    const uint64_t fade = (uint64_t)transfer->fade << move->clock;
    const uint32_t size = ring_size(fade < move->reach ? (uint32_t)fade : move->reach, move->clock);
    move->aside = (Memory){NEW(&transfer->arena, double, size + WIDTH), size - 1};
  }
}

static bool start_alike(const Table *a, const Table *b) {
  if (!a->is_buffer || !b->is_buffer || a->count != b->count || a->is_silent != b->is_silent)
    return false;
  return a->is_silent || !memcmp(a->numbers, b->numbers, a->count * sizeof(double));
}

// A buffer keeps what was recorded, unless what it starts with has been edited.
static void match_buffers(const Planning *planning) {
  const Equations *old = planning->transfer->from->equations,
                  *new = planning->transfer->to->equations;
  HashTable known = {0};
  for (Value v = 0; v < old->list.count; v++) {
    const Equation *e = equation(old, v);
    if (e->op == OP_TABLE && planning->last->estates[old->lines.count + e->index].allocation)
      *hash_slot(planning->scratch, &known, hash_mix(e->node, old->tables.items[e->index].count)) =
          e->index;
  }
  for (Value v = 0; v < new->list.count; v++) {
    const Equation *e = equation(new, v);
    if (e->op != OP_TABLE) continue;
    const Table *table = &new->tables.items[e->index];
    const uint32_t source = hash_find(&known, hash_mix(planning->heirs[e->node], table->count));
    if (source != NONE && start_alike(table, &old->tables.items[source]))
      inherit(planning, new->lines.count + e->index, old->lines.count + source);
  }
}

// A buffer starts at a line of the cache.
static double *buffer_in(double *allocation) {
  return allocation + (0 - (uintptr_t)allocation / sizeof(double)) % WIDTH;
}

// A buffer that nothing writes, and nothing ever wrote, is read where its numbers lie.
static void provide_buffers(Transfer *transfer) {
  const Equations *equations = transfer->to->equations;
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (e->op != OP_STORE && e->op != OP_TAIL) continue;
    const uint32_t index = equation(equations, e->in[e->op == OP_STORE ? 0 : 1])->index;
    const Table *table = &equations->tables.items[index];
    if (transfer->estates[equations->lines.count + index].allocation) continue;
    const size_t size = table->is_response ? convolver_size(table->count) : table->count;
    double *samples = buffer_in(allocate(transfer, equations->lines.count + index, size + WIDTH));
    if (table->is_response)
      convolver_plan(samples, table->numbers, table->count);
    else if (!table->is_silent)
      memcpy(samples, table->numbers, table->count * sizeof *samples);
  }
  for (uint32_t i = 0; i < equations->tables.count; i++) {
    double *own = transfer->estates[equations->lines.count + i].allocation;
    Memory *memory = &transfer->to->memories[table_memory(equations, i)];
    if (own) memory[0].samples = memory[1].samples = buffer_in(own);
  }
}

void transfer_plan_memories(const Planning *planning) {
  Transfer *transfer = planning->transfer;
  const Equations *equations = transfer->to->equations;
  transfer->estates = NEW(&transfer->arena, Estate, estate_count(transfer->to));
  transfer->lines = NEW(&transfer->arena, LineMove, equations->lines.count);
  for (uint32_t i = 0; i < equations->lines.count; i++)
    transfer->lines[i] =
        (LineMove){.old_line = NONE, .clock = equations->lines.items[i].clock, .copied = -1};
  if (transfer->from) {
    match_lines(planning);
    match_buffers(planning);
  }
  for (uint32_t i = 0; i < equations->lines.count; i++) {
    LineMove *move = &transfer->lines[i];
    if (!move->ring.samples)
      move->ring = new_ring(transfer, i, ring_size(equations->lines.items[i].longest, move->clock));
    Memory *memory = &transfer->to->memories[line_memory(i)];
    memory[0] = memory[1] = move->ring;
  }
  provide_buffers(transfer);
}

void transfer_touch(const Transfer *transfer) {
  enum { PAGE = 4096 / sizeof(double) };
  for (uint32_t i = 0; i < estate_count(transfer->to); i++) {
    const Estate *estate = &transfer->estates[i];
    volatile double *samples = estate->allocation;
    for (size_t at = 0; !estate->inherited && at < estate->size; at += PAGE)
      samples[at] = samples[at];
  }
}

// From here on the new program frees what it has inherited, and the old one does not.
void transfer_commit(Transfer *transfer, Transfer *last, Arena *scratch) {
  HashTable passed = {0};
  for (uint32_t i = 0; i < estate_count(transfer->to); i++)
    if (transfer->estates[i].inherited)
      *hash_slot(scratch, &passed, hash_mix(0, (uintptr_t)transfer->estates[i].allocation)) = i;
  for (uint32_t i = 0; i < estate_count(transfer->from); i++) {
    const uint32_t heir = hash_find(&passed, hash_mix(0, (uintptr_t)last->estates[i].allocation));
    if (heir == NONE) continue;
    last->estates[i].inherited = true;
    transfer->estates[heir].inherited = false;
  }
}

void transfer_free(Transfer *transfer) {
  for (uint32_t i = 0; transfer->estates && i < estate_count(transfer->to); i++)
    if (!transfer->estates[i].inherited) free(transfer->estates[i].allocation);
  arena_free(&transfer->arena);
}
