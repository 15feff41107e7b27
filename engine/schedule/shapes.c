// Rewrites each cluster in terms of its own inputs and numbers. Those that then read alike share
// a shape, which is solved and compiled once.
#include "engine/schedule/schedule.h"

typedef struct {
  const Equations *equations;
  const Clusters *clusters;
  Arena *scratch;
  bool *escapes;    // by value: something outside its cluster reads it
  uint32_t *local;  // by value: its place in the draft
  Shape draft;
  Indices origin;
} Drafting;

static bool *find_escapes(Arena *arena, const Equations *equations, const Clusters *clusters) {
  bool *escapes = NEW(arena, bool, equations->list.count);
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    for (uint32_t i = 0; i < equation_arity(e); i++)
      escapes[e->in[i]] |= clusters->of[e->in[i]] != clusters->of[v];
  }
  const Indices results = equations_results(equations, arena);
  for (uint32_t i = 0; i < results.count; i++) escapes[results.items[i]] = true;
  return escapes;
}

static Value add_local(Drafting *drafting, Value value, Equation e, Indices *role) {
  const Value local = drafting->draft.body.list.count;
  if (role) {
    e.index = role->count;
    PUSH(drafting->scratch, *role, local);
  }
  e.node = e.clock = 0;
  PUSH(drafting->scratch, drafting->draft.body.list, e);
  PUSH(drafting->scratch, drafting->origin, value);
  return local;
}

static Value add_operand(Drafting *drafting, Value value) {
  if (drafting->local[value] != NONE) return drafting->local[value];
  const Equation *e = equation(drafting->equations, value);
  Shape *draft = &drafting->draft;
  Equation leaf = {.op = e->op, .pace = e->pace, .signs = e->signs, .in = {NONE}};
  Indices *role = NULL;
  if (e->op == OP_LINE || e->op == OP_TABLE) {
    role = &draft->memories;
  } else if (e->pace != PACE_CONSTANT || !shape_has_kernel(draft)) {
    leaf.op = OP_INPUT;
    role = &draft->inputs;
  } else if (e->op == OP_LITERAL) {
    leaf.number = e->number;
  } else {
    // A slot for each use: whether two numbers are equal must not show in the shape.
    return add_local(drafting, value, leaf, &draft->numbers);
  }
  return drafting->local[value] = add_local(drafting, value, leaf, role);
}

static void write_draft(Drafting *drafting, uint32_t cluster) {
  Shape *draft = &drafting->draft;
  const Span members = digraph_edges(&drafting->clusters->members, cluster);
  draft->kind = drafting->clusters->kinds[cluster];
  draft->member_count = members.count;
  draft->body.list.count = draft->inputs.count = draft->numbers.count = draft->memories.count =
      draft->states.count = draft->outputs.count = drafting->origin.count = 0;
  for (uint32_t m = 0; m < members.count; m++) {
    const Value value = members.items[m];
    Equation e = *equation(drafting->equations, value);
    Indices *role = e.op == OP_STATE ? &draft->states : e.op == OP_LINE ? &draft->memories : NULL;
    e.number = 0;
    drafting->local[value] = add_local(drafting, value, e, role);
    if (drafting->escapes[value] && e.op != OP_LINE) PUSH(drafting->scratch, draft->outputs, m);
  }
  for (uint32_t m = 0; m < members.count; m++) {
    const Equation *e = equation(drafting->equations, members.items[m]);
    for (uint32_t i = 0; i < equation_arity(e); i++) {
      const Value operand = add_operand(drafting, e->in[i]);
      equation(&draft->body, m)->in[i] = operand;
    }
  }
  for (uint32_t i = 0; i < drafting->origin.count; i++)
    drafting->local[drafting->origin.items[i]] = NONE;
}

static uint64_t hash_shape(const Shape *shape) {
  uint64_t hash = hash_mix(shape->kind, shape->member_count);
  for (Value v = 0; v < shape->body.list.count; v++) {
    const Equation *e = equation(&shape->body, v);
    hash = hash_mix(hash,
                    (uint64_t)e->index << 32 | (uint32_t)(e->op << 16 | e->pace << 8 | e->signs));
    for (uint32_t i = 0; i < equation_arity(e); i++) hash = hash_mix(hash, e->in[i]);
    if (e->op == OP_LITERAL) hash = hash_number(hash, e->number);
  }
  for (uint32_t i = 0; i < shape->outputs.count; i++)
    hash = hash_mix(hash, shape->outputs.items[i]);
  return hash;
}

#define KEEP(arena, list)                                                              \
  ((list).items = arena_copy(arena, (list).items, (list).count, sizeof *(list).items), \
   (list).capacity = (list).count)

static Shape *keep_shape(Arena *arena, const Shape *draft) {
  Shape *shape = arena_copy(arena, draft, 1, sizeof *draft);
  shape->body.symbolic = true;
  KEEP(arena, shape->body.list);
  KEEP(arena, shape->inputs);
  KEEP(arena, shape->numbers);
  KEEP(arena, shape->memories);
  KEEP(arena, shape->states);
  KEEP(arena, shape->outputs);
  return shape;
}

void schedule_shapes(Schedule *schedule, Arena *arena, Arena *scratch, const Clusters *clusters) {
  const Equations *equations = schedule->equations;
  Drafting drafting = {.equations = equations,
                       .clusters = clusters,
                       .scratch = scratch,
                       .escapes = find_escapes(scratch, equations, clusters),
                       .local = arena_indices(scratch, equations->list.count)};
  HashTable first_part = {0};
  for (uint32_t c = 0; c < clusters->count; c++) {
    write_draft(&drafting, c);
    uint32_t *first = hash_slot(scratch, &first_part, hash_shape(&drafting.draft));
    if (*first == NONE) *first = c;
    const Part part = {
        .shape =
            *first == c ? keep_shape(arena, &drafting.draft) : schedule->parts.items[*first].shape,
        .origin = arena_copy(arena, drafting.origin.items, drafting.origin.count, sizeof(Value)),
        .clock = equation(equations, digraph_edges(&clusters->members, c).items[0])->clock};
    PUSH(arena, schedule->parts, part);
  }
  schedule->part_of = arena_copy(arena, clusters->of, equations->list.count, sizeof(uint32_t));
  schedule->needs = clusters->needs;
  KEEP(arena, schedule->needs.ends);
  KEEP(arena, schedule->needs.targets);
}

Location part_location(const Schedule *schedule, const Graph *graph, const Part *part,
                       Value local) {
  const Value member = local < part->shape->member_count ? local : 0;
  return graph->nodes.items[equation(schedule->equations, part->origin[member])->node].location;
}
