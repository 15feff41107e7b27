// Lowers a task: its parts one after another in one loop, with what passes between them in
// registers.
#include "engine/lower/lowering.h"

// The place in one of the recipe's lists of an entry that either form may ask for first.
static uint32_t entry_of(Lowering *lowering, uint32_t list, Spot spot, uint32_t count) {
  const uint64_t key = hash_mix(hash_mix(list, spot.slot), spot.local);
  uint32_t *entry = hash_slot(lowering->builder.arena, &lowering->entries, key);
  return *entry = *entry == NONE ? count : *entry;
}

enum { LIST_SEAMS = PLACE_WRITE + 1, LIST_MARKS, LIST_FAULTS, LIST_GIVING_UP };

uint32_t lowering_place(Lowering *lowering, PlaceKind kind, Spot spot) {
  Recipe *recipe = lowering->recipe;
  const uint32_t entry = entry_of(lowering, kind, spot, recipe->places.count);
  if (entry == recipe->places.count) PUSH(lowering->arena, recipe->places, (Place){kind, spot});
  return entry;
}

static uint32_t spot_in(Lowering *lowering, uint32_t list, Spots *spots, Spot spot) {
  const uint32_t entry = entry_of(lowering, list, spot, spots->count);
  if (entry == spots->count) PUSH(lowering->arena, *spots, spot);
  return entry;
}

static uint32_t take_cells(Recipe *recipe, uint32_t count, bool in_vectors) {
  if (in_vectors) recipe->cells = VECTORS_FOR(recipe->cells) * WIDTH;
  const uint32_t first = recipe->cells;
  recipe->cells += in_vectors ? VECTORS_FOR(count) * WIDTH : count;
  return first;
}

uint32_t lowering_fault(Lowering *lowering, Value member, bool gave_up) {
  Recipe *recipe = lowering->recipe;
  const Spot spot = {lowering->slot, member};
  const uint32_t entry =
      entry_of(lowering, gave_up ? LIST_GIVING_UP : LIST_FAULTS, spot, recipe->faults.count);
  if (entry == recipe->faults.count)
    PUSH(lowering->arena, recipe->faults, (Fault){spot, take_cells(recipe, WIDTH, true), gave_up});
  return recipe->faults.items[entry].cell;
}

// A gate or a count has no values in between, and a phase takes no harm from a step in its speed.
static bool has_seam(const Schedule *schedule, const Part *part, Value local) {
  const Equation *source = equation(schedule->equations, part->origin[local]);
  const Method *method = part->shape->method;
  const Equation *first = equation(&part->shape->body, 0);
  const bool is_whole = source->op == OP_GT || source->op == OP_FLOOR || source->op == OP_ELAPSED;
  if (first->op == OP_LINE) return true;
  if (first->op == OP_STORE) return local != first->in[1] && !is_whole;
  if (method->kind == METHOD_MAP || method->wrap != NONE || source->pace != PACE_SAMPLE)
    return false;
  if (method->kind == METHOD_SHIFT && source->op == OP_STATE) return false;
  return !is_whole;
}

// With lanes, all have a seam if the first has.
static bool spot_has_seam(const Lowering *lowering, Spot spot) {
  const uint32_t slot = lowering->task->lanes > 1 ? 0 : spot.slot;
  return has_seam(lowering->schedule, task_part(lowering->schedule, lowering->task, slot),
                  spot.local);
}

static Ref load(Lowering *lowering, Spot spot) {
  const Pace pace = equation(&lowering->shape->body, spot.local)->pace;
  const uint32_t place = lowering_place(lowering, PLACE_INPUT, spot);
  const bool is_control = pace == PACE_CONTROL && shape_has_kernel(lowering->shape);
  lowering->recipe->has_controls |= is_control;
  return is_control && lowering->resting ? ADD(&lowering->builder, CONTROL, CONTROL, .index = place)
                                         : ADD(&lowering->builder, STEP, LOAD, .index = place);
}

Ref lowering_input(Lowering *lowering, Spot spot) {
  Builder *builder = &lowering->builder;
  const Value value = spot_value(lowering->schedule, lowering->task, spot);
  const bool shares = lowering->task->lanes == 1;
  Ref x = shares ? hash_find(&lowering->signals, hash_mix(0, value)) : NONE;
  if (x == NONE) x = load(lowering, spot);
  if (shares) *hash_slot(builder->arena, &lowering->signals, hash_mix(0, value)) = x;
  if (!spot_has_seam(lowering, spot)) return x;
  return ADD(builder, STEP, SEAM, .in = {x},
             .index = spot_in(lowering, LIST_SEAMS, &lowering->recipe->seams, spot));
}

void lowering_output(Lowering *lowering, Spot spot, Ref frames) {
  Builder *builder = &lowering->builder;
  const Value value = spot_value(lowering->schedule, lowering->task, spot);
  if (level_of(builder, frames) != LEVEL_STEP)
    frames = ADD(builder, STEP, COPY_VEC, .in = {frames});
  ADD(builder, STEP, MARK, .in = {frames},
      .index = spot_in(lowering, LIST_MARKS, &lowering->recipe->marks, spot));
  *hash_slot(builder->arena, &lowering->signals, hash_mix(0, value)) = frames;
  if (lowering->schedule->buffer_of[value] != NONE)
    ADD(builder, STEP, STORE, .in = {frames},
        .index = lowering_place(lowering, PLACE_OUTPUT, spot));
}

static uint32_t memory_place(Lowering *lowering, Value memory) {
  const Value local = lowering->shape->memories.items[equation(lowering->code, memory)->index];
  return lowering_place(lowering, PLACE_READ, (Spot){lowering->slot, local});
}

// Such a buffer is read a frame at a time.
static bool is_recorded(const Schedule *schedule, const Part *part, uint32_t memory) {
  return equations_store_to(schedule->equations, part->origin[part->shape->memories.items[memory]]);
}

static Ref read_memory(Lowering *lowering, const Equation *e) {
  Builder *builder = &lowering->builder;
  const uint32_t place = memory_place(lowering, e->in[0]);
  if (e->op == OP_CONVOLVE)
    return ADD(builder, STEP, CONVOLVE, .index = place, .other = memory_place(lowering, e->in[1]));
  if (e->op == OP_TAIL)
    return ADD(builder, STEP, TAIL, .index = place, .other = memory_place(lowering, e->in[1]));
  const Ref at = lowering->refs[e->in[1]];
  const bool taps = e->op == OP_TAP, alone = level_of(builder, at) == LEVEL_FRAME;
  const Part *part = task_part(lowering->schedule, lowering->task, lowering->slot);
  if (!alone && is_recorded(lowering->schedule, part, equation(lowering->code, e->in[0])->index))
    return ADD(builder, STEP, PLAYBACK, .in = {at}, .index = place);
  if (!taps && level_of(builder, at) <= LEVEL_CALL)
    return ADD(builder, CALL, LOOKUP, .in = {at}, .index = place);
  const Code code = alone                    ? (taps ? DO_TAP_ONE : DO_LOOKUP_ONE)
                    : !taps                  ? DO_LOOKUP
                    : is_steady(builder, at) ? DO_STEADY_TAP
                                             : DO_TAP;
  // Neighbouring taps then have one age, and the work on it is shared.
  const Instruction sum = *instruction_at(builder, at);
  if (code == DO_TAP && sum.code == OP_ADD && instruction_at(builder, sum.in[1])->code == DO_VEC)
    return ADD(builder, STEP, TAP, .in = {sum.in[0]}, .index = place,
               .number = instruction_at(builder, sum.in[1])->number);
  return builder_add(builder, (Instruction){.code = (uint16_t)code,
                                            .level = alone ? LEVEL_FRAME : LEVEL_STEP,
                                            .in = {at},
                                            .index = place});
}

static Ref translate(Lowering *lowering, const Equation *e) {
  Builder *builder = &lowering->builder;
  const Shape *shape = lowering->shape;
  Ref operands[3] = {0};
  switch (e->op) {
    case OP_LINE:
    case OP_TABLE: return NONE;
    case OP_LITERAL: return builder_literal(builder, e->number);
    case OP_WIRE: return lowering->refs[e->in[0]];
    case OP_NUMBER:
      return ADD(builder, LOAD, NUMBER, .index = lowering->slot,
                 .other = shape->numbers.items[e->index]);
    case OP_INPUT:
      return lowering_input(lowering, (Spot){lowering->slot, shape->inputs.items[e->index]});
    default:
      if (!op_is_arithmetic(e->op)) return read_memory(lowering, e);
      for (uint32_t i = 0; i < equation_arity(e); i++) operands[i] = lowering->refs[e->in[i]];
      return builder_operation(builder, e->op, operands);
  }
}

void lowering_translate(Lowering *lowering, Value value) {
  if (lowering->refs[value] == NONE)
    lowering->refs[value] = translate(lowering, equation(lowering->code, value));
}

// The sum of `count` over all the frames of a call.
static Ref total_of(Builder *builder, Ref count) {
  const Ref zero = builder_literal(builder, 0);
  if (instruction_at(builder, count)->type == TYPE_ONE) {
    const Ref total = ADD(builder, CALL, COPY, .in = {zero});
    const Ref sum = builder_binary(builder, OP_ADD, count, total);
    ADD(builder, FRAME, ASSIGN, .in = {total, sum});
    return ADD(builder, RETURN, WIDEN, .in = {total});
  }
  const Ref total = ADD(builder, CALL, COPY_VEC, .in = {zero});
  if (level_of(builder, count) == LEVEL_FRAME) {
    const Ref sum = builder_binary(builder, OP_ADD, count, total);
    ADD(builder, FRAME, ASSIGN_VEC, .in = {total, sum});
    return total;
  }
  const Ref present = ADD(builder, CALL, PRESENT, .size = 0), unit = builder_literal(builder, 1);
  count = builder_operation(builder, OP_CHOOSE, (Ref[]){present, count, zero});
  ADD(builder, STEP, CARRY, .in = {total, unit, count});
  return total;
}

void lowering_doubt(Lowering *lowering, const Doubt *doubt, Ref count) {
  Builder *builder = &lowering->builder;
  if (level_of(builder, count) == LEVEL_LOAD) return;  // a patch is refused for that
  if (!is_steady(builder, count)) count = total_of(builder, count);
  ADD(builder, RETURN, FAULT, .in = {count},
      .index = lowering_fault(lowering, doubt->member, false));
}

static void lower_move(Lowering *lowering) {
  Builder *builder = &lowering->builder;
  const Equation *e = equation(&lowering->shape->body, 0);
  const Spot own = {lowering->slot, 0};
  Spot in[3];
  for (uint32_t i = 0; i < 3; i++) in[i] = (Spot){lowering->slot, e->in[i]};
  if (e->op == OP_LINE) {
    const Ref x = lowering_input(lowering, in[0]);
    ADD(builder, STEP, WRITE, .in = {x}, .index = lowering_place(lowering, PLACE_WRITE, own));
  } else if (e->op == OP_STORE) {
    const Ref index = lowering_input(lowering, in[1]), x = lowering_input(lowering, in[2]);
    ADD(builder, STEP, RECORD, .in = {index, x},
        .index = lowering_place(lowering, PLACE_WRITE, in[0]));
  } else {
    const uint32_t first = lowering_place(lowering, PLACE_INPUT, in[0]);
    lowering_output(lowering, own,
                    e->op == OP_DECIMATE
                        ? ADD(builder, STEP, DECIMATE, .index = first, .size = e->index)
                        : ADD(builder, STEP, INTERLEAVE, .index = first,
                              .other = lowering_place(lowering, PLACE_INPUT, in[1])));
  }
}

static void lower_kernel(Lowering *lowering, const Method *method) {
  const Kernel *kernel = lowering->kernel;
  const uint32_t count = lowering->code->list.count;
  for (Value v = 0; v < count; v++)
    if (equation(lowering->code, v)->pace < PACE_STATE) lowering_translate(lowering, v);

  if (method->kind == METHOD_SHIFT)
    lower_shift(lowering);
  else if (method->kind == METHOD_SCAN)
    lower_scan(lowering, method);
  else if (method->kind == METHOD_MATRIX && lowering->resting)
    lower_matrix(lowering);
  else if (method->kind != METHOD_MAP)
    lower_frames(lowering);

  for (uint32_t i = 0; i < kernel->doubts.count; i++) {
    const Doubt *doubt = &kernel->doubts.items[i];
    const Ref unstable = lowering->refs[doubt->unstable];
    if (unstable != NONE && level_of(&lowering->builder, unstable) != LEVEL_FRAME)
      lowering_doubt(lowering, doubt, unstable);
  }
  for (uint32_t i = 0; i < kernel->outputs.count; i++)
    lowering_output(lowering, (Spot){lowering->slot, lowering->shape->outputs.items[i]},
                    lowering->refs[kernel->outputs.items[i]]);
}

static void lower_part(Lowering *lowering, uint32_t slot) {
  const Task *task = lowering->task;
  Shape *shape = task_part(lowering->schedule, task, slot)->shape;
  lowering->slot = slot;
  lowering->shape = shape;
  if (!shape_has_kernel(shape)) {
    lower_move(lowering);
    return;
  }
  lowering->kernel = shape->kernels[task->lanes > 1];
  lowering->code =
      shape->method->kind == METHOD_SCAN ? &shape->method->code : &lowering->kernel->code;
  lowering->refs = arena_indices(lowering->builder.arena, lowering->code->list.count);
  if (task->lanes > 1)
    lower_lanes(lowering);
  else
    lower_kernel(lowering, shape->method);
}

static void lower_form(Lowering *lowering, Arena *scratch, int form, bool resting) {
  const Task *task = lowering->task;
  Recipe *recipe = lowering->recipe;
  lowering->resting = resting;
  lowering->builder = (Builder){.arena = scratch, .lanes = task->lanes, .data = recipe->data};
  lowering->signals = (HashTable){0};
  for (uint32_t slot = 0; slot < (task->lanes > 1 ? 1 : task->parts.count); slot++)
    lower_part(lowering, slot);
  const Built built = builder_finish(&lowering->builder, lowering->arena);
  recipe->data = lowering->builder.data;
  recipe->routines[form] = built.run;
  recipe->constants[form] = built.constants;
  if (resting) recipe->routines[FORM_FOLLOW] = built.follow;
}

const Recipe *task_lower(const Schedule *schedule, const Task *task, Arena *arena, Arena *scratch) {
  Recipe *recipe = NEW(arena, Recipe, 1);
  recipe->shares = NEW(arena, Share, task->parts.count);
  for (uint32_t slot = 0; slot < (task->lanes > 1 ? 1 : task->parts.count); slot++) {
    Shape *shape = task_part(schedule, task, slot)->shape;
    Value culprit;  // none: the shape has been solved for one lane
    const Kernel *kernel =
        shape_has_kernel(shape) ? kernel_of(arena, shape, task->lanes, &culprit) : NULL;
    const bool is_matrix = shape->method->kind == METHOD_MATRIX;
    recipe->has_matrices |= is_matrix;
    recipe->shares[slot] = (Share){
        take_cells(recipe, kernel ? kernel->cells.count * task->lanes : 0, is_matrix), NONE};
  }

  Lowering lowering = {.schedule = schedule, .task = task, .arena = arena, .recipe = recipe};
  const bool only_follows =
      equation(&task_part(schedule, task, 0)->shape->body, 0)->pace == PACE_CONTROL;
  lower_form(&lowering, scratch, FORM_RESTING, !only_follows);
  if (!only_follows && (recipe->has_controls || recipe->has_matrices))
    lower_form(&lowering, scratch, FORM_GENERAL, false);
  return recipe;
}

uint64_t task_signature(const Schedule *schedule, const Task *task, Arena *arena, Arena *scratch) {
  HashTable seen = {0};  // numbers the patch's values in the order of their appearance
  uint64_t hash = task->lanes;
  for (uint32_t slot = 0; slot < (task->lanes > 1 ? 1 : task->parts.count); slot++) {
    const Part *part = task_part(schedule, task, slot);
    const Indices lists[] = {part->shape->inputs, part->shape->outputs};
    hash = hash_mix(hash, (uintptr_t)method_of(arena, part->shape));
    for (uint32_t i = 0; i < part->shape->memories.count; i++)
      hash = hash_mix(hash, is_recorded(schedule, part, i));
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
      for (uint32_t i = 0; i < lists[list].count; i++) {
        const Value local = lists[list].items[i], value = part->origin[local];
        uint32_t *number = hash_slot(scratch, &seen, hash_mix(0, value));
        if (*number == NONE) *number = seen.count;
        const bool flag =
            list ? schedule->buffer_of[value] != NONE : has_seam(schedule, part, local);
        hash = hash_mix(hash, (uint64_t)*number << 1 | flag);
      }
    }
  }
  return hash;
}
