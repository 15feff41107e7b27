// Lowers each kind of task once, and binds every task to its own cells, data and buffers.
#include "engine/lower/lowered.h"

typedef struct {
  Lowered *lowered;
  Arena *arena, *scratch;
  HashTable first_task;  // by signature
  HashTable routines;    // by key
  const Graph *graph;
  Report *report;
} Layout;

uint32_t ring_size(uint32_t longest, uint8_t clock) {
  uint32_t size = 1;
  while (size < longest + ((uint32_t)BLOCK << clock) + WIDTH) size *= 2;
  return size;
}

const Kernel *lowered_kernel(const Lowered *lowered, const Part *part) {
  return part->shape->kernels[lowered->schedule->tasks.items[part->task].lanes > 1];
}

double *lowered_cell(const Lowered *lowered, const Part *part, uint32_t cell) {
  const Share *shares = lowered->recipes[part->task]->shares;
  double *cells = lowered->memory + lowered->calls[part->task].cells;
  if (lowered->schedule->tasks.items[part->task].lanes == 1)
    return cells + shares[part->slot].first_cell + cell;
  return cells + shares[0].first_cell + (size_t)cell * WIDTH + part->slot;
}

void lowered_set_cell(const Lowered *lowered, const Part *part, uint32_t cell, double value) {
  const Task *task = &lowered->schedule->tasks.items[part->task];
  double *own = lowered_cell(lowered, part, cell);
  *own = value;
  for (uint32_t spare = task->parts.count; !part->slot && spare < task->lanes; spare++)
    own[spare] = value;
}

void lowered_reset_cells(const Lowered *lowered, const Part *part) {
  const Kernel *kernel = lowered_kernel(lowered, part);
  for (uint32_t k = 0; kernel && k < kernel->cells.count; k++) {
    const Value member = part->origin[kernel->cells.items[k].member];
    lowered_set_cell(lowered, part, k, equation(lowered->schedule->equations, member)->number);
  }
}

// -1 for one that is absent, and after reporting one that is unsound.
static int add_routine(Layout *layout, const Recipe *recipe, int form) {
  Lowered *lowered = layout->lowered;
  const Routine *routine = &recipe->routines[form];
  if (!routine->code.count) return -1;
  uint32_t *index = hash_slot(layout->scratch, &layout->routines, routine->key);
  if (*index != NONE) return (int)*index;
  Ref culprit;
  const char *fault = routine_verify(routine, recipe_bounds(recipe), layout->scratch, &culprit);
  if (fault)
    report_error(layout->report, (Location){layout->graph->path, 0},
                 "a fault in Instanter: of instruction %u in routine %u, %s", culprit,
                 lowered->routines.count, fault);
  if (routine->tiles > lowered->tiles) lowered->tiles = routine->tiles;
  if (routine->scratch > lowered->scratch) lowered->scratch = routine->scratch;
  *index = lowered->routines.count;
  PUSH(layout->arena, lowered->routines, routine);
  return (int)*index;
}

static void find_recipe(Layout *layout, uint32_t t) {
  Lowered *lowered = layout->lowered;
  const Task *task = &lowered->schedule->tasks.items[t];
  Arena scratch = {.escape = layout->scratch->escape};
  const uint64_t signature = task_signature(lowered->schedule, task, layout->arena, &scratch);
  uint32_t *first = hash_slot(layout->scratch, &layout->first_task, signature);
  if (*first == NONE) *first = t;
  lowered->recipes[t] = *first == t ? task_lower(lowered->schedule, task, layout->arena, &scratch)
                                    : lowered->recipes[*first];
  arena_free(&scratch);
}

static void lay_out_memory(Lowered *lowered, Arena *arena) {
  const Schedule *schedule = lowered->schedule;
  size_t size = 0;
  for (uint32_t t = 0; t < schedule->tasks.count; t++) {
    lowered->calls[t].cells = (int)size;
    size += (size_t)VECTORS_FOR(lowered->recipes[t]->cells) * WIDTH;
    const uint8_t clock = task_part(schedule, &schedule->tasks.items[t], 0)->clock;
    if (clock > lowered->fastest_clock) lowered->fastest_clock = clock;
  }
  lowered->cell_count = (uint32_t)size;
  for (uint32_t t = 0; t < schedule->tasks.count; t++) {
    lowered->calls[t].data = (int)size;
    size += (size_t)VECTORS_FOR(lowered->recipes[t]->data) * WIDTH;
  }
  // A short step runs on into the padding, which also keeps buffers from competing for the same
  // lines of the cache. One more buffer takes the output of spare lanes.
  lowered->first_buffer = (uint32_t)size;
  lowered->stride = ((uint32_t)BLOCK << lowered->fastest_clock) + WIDTH;
  size += (size_t)(schedule->buffer_count + 1) * lowered->stride;
  if (size > INT32_MAX) arena_exhausted(arena);
  lowered->memory_size = (uint32_t)size;
  lowered->memory = arena_vectors(arena, size);
}

static void bind_sources(Lowered *lowered, Arena *arena, double rate) {
  const Schedule *schedule = lowered->schedule;
  const Equations *equations = schedule->equations;
  lowered->inputs = (int *)arena_indices(arena, equations->inputs);
  memset(lowered->elapsed, -1, sizeof lowered->elapsed);
  lowered->knob_plans = NEW(arena, KnobPlan, equations->controls.count);
  for (uint32_t i = 0; i < equations->controls.count; i++) {
    const Control *control = &equations->controls.items[i];
    lowered->knob_plans[i] =
        (KnobPlan){control->low, control->high, floor(control->glide * rate), control->pulses, -1};
  }
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (schedule->buffer_of[v] == NONE) continue;
    const int buffer = lowered_buffer(lowered, v);
    if (e->op == OP_INPUT) lowered->inputs[e->index] = buffer;
    if (e->op == OP_ELAPSED) lowered->elapsed[e->clock] = buffer;
    if (e->op == OP_CONTROL) lowered->knob_plans[e->index].buffer = buffer;
    for (uint32_t i = 0; e->pace == PACE_CONSTANT && i < lowered->stride; i++)
      lowered->memory[(uint32_t)buffer + i] = e->number;
  }
}

static int place_of(const Lowered *lowered, const Task *task, Place place) {
  const Schedule *schedule = lowered->schedule;
  const Value value = spot_value(schedule, task, place.spot);
  const Equation *e = equation(schedule->equations, value);
  if (place.kind == PLACE_OUTPUT && place.spot.slot >= task->parts.count)
    return (int)(lowered->memory_size - lowered->stride);
  if (place.kind <= PLACE_OUTPUT) return lowered_buffer(lowered, value);
  const uint32_t first =
      e->op == OP_LINE ? line_memory(e->index) : table_memory(schedule->equations, e->index);
  return (int)first + (place.kind == PLACE_WRITE);
}

static void work_out_data(const Lowered *lowered, uint32_t t, Instructions constants, uint32_t lane,
                          double *values) {
  const Schedule *schedule = lowered->schedule;
  double *data = lowered->memory + lowered->calls[t].data + lane;
  for (Ref ref = 0; ref < constants.count; ref++) {
    const Instruction *own = &constants.items[ref];
    const double a = values[own->in[0]], b = values[own->in[1]], c = values[own->in[2]];
    if (own->code == DO_NUMBER) {
      const Spot spot = {own->index + lane, own->other};
      values[ref] =
          equation(schedule->equations, spot_value(schedule, &schedule->tasks.items[t], spot))
              ->number;
    } else if (own->type == TYPE_VOID) {
      data[own->index] = a;
    } else {
      values[ref] = own->code == DO_VEC ? own->number : op_evaluate((Op)own->code, a, b, c);
    }
  }
}

// The knobs and calls that the task's controls come from.
static void list_sources(Lowered *lowered, Arena *arena, uint32_t t) {
  const Schedule *schedule = lowered->schedule;
  const Recipe *recipe = lowered->recipes[t];
  Call *call = &lowered->calls[t];
  call->sources = (int)lowered->places.count;
  for (uint32_t i = 0; i < recipe->places.count; i++) {
    const Place place = recipe->places.items[i];
    const Value value = spot_value(schedule, &schedule->tasks.items[t], place.spot);
    const Equation *e = equation(schedule->equations, value);
    if (place.kind != PLACE_INPUT || e->pace != PACE_CONTROL) continue;
    const bool is_knob = e->op == OP_CONTROL;
    const uint32_t source =
        is_knob ? e->index : schedule->parts.items[schedule->part_of[value]].task;
    lowered->glides[t] |= is_knob ? lowered->knob_plans[source].glide > 1 : lowered->glides[source];
    PUSH(arena, lowered->places,
         (int)(is_knob ? source : schedule->equations->controls.count + source));
    call->source_count++;
  }
}

// How far a task that reads its own writes may advance. Where the patch's numbers do not promise a
// whole step, the ages themselves are looked at in each block.
static void limit_reach(Lowered *lowered, Arena *arena, uint32_t t, const Equation *e) {
  const Schedule *schedule = lowered->schedule;
  Call *call = &lowered->calls[t];
  if (e->op == OP_STORE) call->reach = 1;
  if (!op_reads_line(e->op) || schedule->parts.items[schedule->part_of[e->in[0]]].task != t) return;
  const double least = least_age(schedule->equations, e);
  const Value age = e->in[1];
  const uint32_t source = e->op == OP_TAP ? schedule->part_of[age] : NONE;
  if (least >= WIDTH || source == NONE || schedule->parts.items[source].task == t) {
    call->reach = (int)fmin(call->reach, least);
    return;
  }
  PUSH(arena, lowered->places, lowered_buffer(lowered, age));
  PUSH(arena, lowered->places, equation(schedule->equations, age)->pace == PACE_CONTROL);
  call->age_count++;
}

static void bind_call(Layout *layout, uint32_t t) {
  Lowered *lowered = layout->lowered;
  const Schedule *schedule = lowered->schedule;
  const Task *task = &schedule->tasks.items[t];
  const Recipe *recipe = lowered->recipes[t];
  Call *call = &lowered->calls[t];
  call->clock = task_part(schedule, task, 0)->clock;
  call->only_follows =
      equation(&task_part(schedule, task, 0)->shape->body, 0)->pace == PACE_CONTROL;
  call->has_matrices = recipe->has_matrices;
  call->seams = (int)lowered->seam_count;
  lowered->seam_count += recipe->seams.count;
  call->places = (int)lowered->places.count;
  for (uint32_t i = 0; i < recipe->places.count; i++)
    PUSH(layout->arena, lowered->places, place_of(lowered, task, recipe->places.items[i]));
  list_sources(lowered, layout->arena, t);

  call->reach = BLOCK << call->clock;
  call->ages = (int)lowered->places.count;
  for (uint32_t slot = 0; slot < task->parts.count; slot++) {
    const Part *part = task_part(schedule, task, slot);
    lowered_reset_cells(lowered, part);
    for (Value m = 0; task->circles && m < part->shape->member_count; m++)
      limit_reach(lowered, layout->arena, t, equation(schedule->equations, part->origin[m]));
  }

  const bool may_be_general = recipe->has_matrices || lowered->glides[t];
  for (int form = 0; form < FORMS; form++)
    call->routines[form] =
        form != FORM_GENERAL || may_be_general ? add_routine(layout, recipe, form) : -1;
  if (call->routines[FORM_GENERAL] < 0) call->routines[FORM_GENERAL] = call->routines[FORM_RESTING];
  for (int form = FORM_RESTING; form <= FORM_GENERAL; form++) {
    Arena scratch = {.escape = layout->scratch->escape};
    double *values = NEW(&scratch, double, recipe->constants[form].count);
    for (uint32_t lane = 0; lane < task->lanes; lane++)
      work_out_data(lowered, t, recipe->constants[form], lane, values);
    arena_free(&scratch);
  }
}

bool lower(Lowered *lowered, const Schedule *schedule, const Graph *graph, Arena *arena,
           Report *report) {
  const uint32_t count = schedule->tasks.count, errors = report->errors;
  *lowered = (Lowered){.schedule = schedule,
                       .calls = NEW(arena, Call, count),
                       .recipes = NEW(arena, const Recipe *, count),
                       .glides = NEW(arena, bool, count)};
  Arena scratch = {.escape = arena->escape};
  Layout layout = {lowered, arena, &scratch, .graph = graph, .report = report};
  for (uint32_t t = 0; t < count; t++) find_recipe(&layout, t);
  lay_out_memory(lowered, arena);
  bind_sources(lowered, arena, graph->rate);
  for (uint32_t t = 0; t < count; t++) bind_call(&layout, t);
  arena_free(&scratch);
  return report->errors == errors;
}
