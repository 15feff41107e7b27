// State is known by its node and its place within that node, so it follows the match of nodes
// wherever the new schedule has put it.
#include "engine/graph/match.h"
#include "engine/run/transfer.h"

static bool same_argument(const Argument *a, const Argument *b) {
  if (a->given != b->given || a->count != b->count || !a->text != !b->text) return false;
  if (a->text) return !strcmp(a->text, b->text);
  for (uint32_t i = 0; a->numbers && b->numbers && i < a->count; i++)
    if (a->numbers[i] != b->numbers[i]) return false;
  return a->source.node != NONE ? b->source.node != NONE : a->source.number == b->source.number;
}

// By node: whether an output needs it, or it has equations that run all the same.
static bool *find_running(Arena *scratch, const Program *program) {
  const Graph *graph = program->graph;
  const Equations *equations = program->schedule.equations;
  const Digraph edges = graph_edges(scratch, graph);
  bool *running = NEW(scratch, bool, graph->nodes.count);
  Indices pending = {0};
  for (uint32_t i = 0; i < graph->outputs.count; i++)
    PUSH(scratch, pending, graph->outputs.items[i].node);
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (e->op == OP_STATE || e->op == OP_STORE) PUSH(scratch, pending, e->node);
  }
  while (pending.count) {
    const uint32_t node = pending.items[--pending.count];
    if (node == NONE || running[node]) continue;
    running[node] = true;
    const Span sources = digraph_edges(&edges, node);
    for (uint32_t i = 0; i < sources.count; i++) PUSH(scratch, pending, sources.items[i]);
  }
  return running;
}

static bool keeps_its_state(const Node *node, const Node *old) {
  for (uint32_t i = 0; i < node->type->parameter_count; i++)
    if (node->type->parameters[i].reshapes &&
        !same_argument(&node->arguments[i], &old->arguments[i]))
      return false;
  return true;
}

// By node of the new graph: the old node whose state it takes, or NONE. A node that does not run
// has no state, and is not counted.
static uint32_t *find_heirs(Transfer *transfer, Arena *scratch, const Program *before,
                            const Program *after) {
  const Graph *graph = after->graph;
  uint32_t *heirs = before ? graph_match(scratch, before->graph, graph)
                           : arena_indices(scratch, graph->nodes.count);
  const bool *runs = find_running(scratch, after),
             *ran = before ? find_running(scratch, before) : NULL;
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    if (before && heirs[n] != NONE &&
        !keeps_its_state(&graph->nodes.items[n], &before->graph->nodes.items[heirs[n]]))
      heirs[n] = NONE;
    const bool kept = ran && runs[n] && heirs[n] != NONE && ran[heirs[n]];
    transfer->kept += kept;
    transfer->added += runs[n] && !kept;
  }
  for (uint32_t n = 0; ran && n < before->graph->nodes.count; n++) transfer->dropped += ran[n];
  transfer->dropped -= transfer->kept;
  return heirs;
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

static uint64_t cell_key(const uint64_t *keys, const Part *part, const Cell *cell) {
  return hash_mix(keys[part->origin[cell->member]], cell->role);
}

// Returns, by part of the new program, whether it has kept any state.
static bool *plan_cells(Transfer *transfer, Arena *scratch, const uint64_t *old_keys,
                        const uint64_t *keys) {
  const Lowered *old = transfer->from->lowered, *new = transfer->to->lowered;
  HashTable known = {0};  // to offsets in the old memory
  for (uint32_t p = 0; p < old->schedule->parts.count; p++) {
    const Part *part = &old->schedule->parts.items[p];
    const Kernel *kernel = lowered_kernel(old, part);
    for (uint32_t k = 0; kernel && k < kernel->cells.count; k++)
      *hash_slot(scratch, &known, cell_key(old_keys, part, &kernel->cells.items[k])) =
          (uint32_t)(lowered_cell(old, part, k) - old->memory);
  }
  bool *keeps = NEW(scratch, bool, new->schedule->parts.count);
  for (uint32_t p = 0; p < new->schedule->parts.count; p++) {
    const Part *part = &new->schedule->parts.items[p];
    const Kernel *kernel = lowered_kernel(new, part);
    for (uint32_t k = 0; kernel && k < kernel->cells.count; k++) {
      const uint32_t source = hash_find(&known, cell_key(keys, part, &kernel->cells.items[k]));
      if (source != NONE)
        PUSH(&transfer->arena, transfer->cells, (CellMove){old->memory + source, part, k});
      keeps[p] |= source != NONE;
    }
  }
  return keeps;
}

static void plan_knobs(Transfer *transfer, Arena *scratch) {
  const Equations *old = transfer->from->equations, *new = transfer->to->equations;
  HashTable known = {0};
  for (uint32_t i = 0; i < old->controls.count; i++)
    if (strcmp(old->controls.items[i].name, BEAT_SO_FAR) != 0)
      *hash_slot(scratch, &known, hash_text(0, old->controls.items[i].name)) = i;
  for (uint32_t i = 0; i < new->controls.count; i++)
    transfer->old_knobs[i] = hash_find(&known, hash_text(0, new->controls.items[i].name));
}

// A seam is known by an equation that reads it, or by the old line that it is written to.
typedef struct {
  uint64_t key;
  uint32_t seam, part;
} SeamKey;

typedef LIST(SeamKey) SeamKeys;

static void list_part_seams(SeamKeys *list, const Planning *planning, const Lowered *lowered,
                            const uint64_t *keys, uint32_t p, const uint32_t *seam_of) {
  const Part *part = &lowered->schedule->parts.items[p];
  for (Value m = 0; m < part->shape->member_count; m++) {
    const Equation *e = equation(&part->shape->body, m);
    for (uint32_t i = 0; i < equation_arity(e); i++) {
      if (seam_of[e->in[i]] == NONE) continue;
      uint64_t key = hash_mix(keys[part->origin[m]], i);
      if (e->op == OP_LINE) {
        const uint32_t line = equation(lowered->schedule->equations, part->origin[m])->index;
        const bool is_old = lowered == planning->transfer->from->lowered;
        key = hash_mix(OP_LINE, is_old ? line : planning->transfer->lines[line].old_line);
      }
      PUSH(planning->scratch, *list, (SeamKey){key, seam_of[e->in[i]], p});
    }
  }
}

static SeamKeys list_seams(const Planning *planning, const Lowered *lowered, const uint64_t *keys) {
  const Schedule *schedule = lowered->schedule;
  SeamKeys list = {0};
  uint32_t **seam_of = NEW(planning->scratch, uint32_t *, schedule->parts.count);  // by local value
  for (uint32_t t = 0; t < schedule->tasks.count; t++) {
    const Task *task = &schedule->tasks.items[t];
    const Spots *seams = &lowered->recipes[t]->seams;
    for (uint32_t i = 0; i < seams->count; i++) {
      const Spot spot = seams->items[i];
      if (spot.slot >= task->parts.count) continue;
      uint32_t **own = &seam_of[task->parts.items[spot.slot]];
      if (!*own)
        *own = arena_indices(planning->scratch,
                             task_part(schedule, task, spot.slot)->shape->body.list.count);
      (*own)[spot.local] = (uint32_t)lowered->calls[t].seams + i;
    }
  }
  for (uint32_t p = 0; p < schedule->parts.count; p++)
    if (seam_of[p]) list_part_seams(&list, planning, lowered, keys, p, seam_of[p]);
  return list;
}

// A new line has a tape that nothing records on, so it starts with no edge either.
static void plan_seams(const Planning *planning, const uint64_t *old_keys, const uint64_t *keys,
                       const bool *keeps) {
  Transfer *transfer = planning->transfer;
  const Lowered *old = transfer->from->lowered, *new = transfer->to->lowered;
  transfer->old_tapes = NEW(&transfer->arena, double *, old->seam_count);
  transfer->tapes = NEW(&transfer->arena, double *, new->seam_count);
  const SeamKeys before = list_seams(planning, old, old_keys),
                 after = list_seams(planning, new, keys);
  HashTable known = {0};
  for (uint32_t i = 0; i < before.count; i++)
    *hash_slot(planning->scratch, &known, before.items[i].key) = before.items[i].seam;
  double *blank = arena_vectors(&transfer->arena, new->stride);
  for (const SeamKey *own = after.items; own && own < after.items + after.count; own++) {
    const Part *part = &new->schedule->parts.items[own->part];
    const Op op = equation(&part->shape->body, 0)->op;
    const bool is_kept = op == OP_STORE || keeps[own->part];
    const uint32_t source = hash_find(&known, own->key);
    if (transfer->tapes[own->seam] || !(op == OP_LINE || (is_kept && source != NONE))) continue;
    if (source != NONE && !transfer->old_tapes[source])
      transfer->old_tapes[source] =
          arena_vectors(&transfer->arena, ((size_t)BLOCK << part->clock) + WIDTH);
    transfer->tapes[own->seam] = source == NONE ? blank : transfer->old_tapes[source];
  }
  for (uint8_t clock = 0; clock <= new->fastest_clock; clock++)
    transfer->keep[clock] = arena_vectors(&transfer->arena, ((size_t)BLOCK << clock) + WIDTH);
}

void transfer_plan(Transfer *transfer, Arena *scratch, Program *before, const Transfer *last,
                   Program *after, uint32_t fade) {
  transfer->from = before ? &before->instance : NULL;
  transfer->to = &after->instance;
  transfer->fade = fade;
  transfer->old_knobs = arena_indices(&transfer->arena, after->schedule.equations->controls.count);
  const Planning planning = {transfer, scratch, last, find_heirs(transfer, scratch, before, after)};
  transfer_plan_memories(&planning);
  if (!before) return;
  const uint64_t *old_keys = identify(scratch, before, NULL),
                 *keys = identify(scratch, after, planning.heirs);
  plan_knobs(transfer, scratch);
  plan_seams(&planning, old_keys, keys, plan_cells(transfer, scratch, old_keys, keys));
}
