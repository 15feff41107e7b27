// A recursion, frame by frame, and within a frame Newton's method. Signals go in and out through
// tiles. A lone recursion leaves all that it can to the vectors around its loop; lanes keep that
// work inside, where it fills the time that they wait.
#include "engine/lower/lowering.h"
#include "engine/solve/search.h"

// A longer kernel is compiled in phrases, which a twin would cut short.
enum { LONGEST_WITH_TWINS = 3000 };

// Adds an instruction for a `one`, or with lanes that for a `vec`, which is the next code.
static Ref add_typed(Lowering *lowering, Level level, Code code, Instruction instruction) {
  instruction.code = (uint16_t)(code + (lowering->task->lanes > 1));
  instruction.level = (uint8_t)level;
  return builder_add(&lowering->builder, instruction);
}

#define TYPED(at, what, ...) add_typed(lowering, LEVEL_##at, DO_##what, (Instruction){__VA_ARGS__})

static uint32_t value_of(uint32_t unknown) {
  return SEARCH_HEAD + SEARCH_EACH * unknown + SEARCH_VALUE;
}

// The interpreter is faster for having the assignments together.
static void set_variables(Lowering *lowering, const Newton *newton, const Ref *values,
                          uint32_t count) {
  for (uint32_t k = 0; k < count; k++)
    TYPED(FRAME, ASSIGN, .in = {lowering->refs[newton->begin + k], values[k]});
}

// A lane that is done stays put, so that its result does not depend on its neighbours.
static void take_plain_step(Lowering *lowering, const Newton *newton, Ref done) {
  Builder *builder = &lowering->builder;
  Ref *next = NEW(builder->arena, Ref, newton->size);
  for (uint32_t k = 0; k < newton->size; k++) {
    const Ref u = lowering->refs[newton->begin + k];
    const Value step = newton->readings[SEARCH_HEAD + SEARCH_EACH * k + SEARCH_STEP];
    next[k] = builder_binary(builder, OP_ADD, u, lowering->refs[step]);
    if (lowering->task->lanes > 1)
      next[k] = builder_operation(builder, OP_CHOOSE, (Ref[]){done, u, next[k]});
  }
  set_variables(lowering, newton, next, newton->size);
}

static void ask_the_search(Lowering *lowering, const Newton *newton, Ref step) {
  Builder *builder = &lowering->builder;
  const uint32_t n = newton->size, lanes = lowering->task->lanes;
  const uint32_t room = (SEARCH_READINGS(n) + SEARCH_MEMORY(n)) * lanes;
  if (room > builder->scratch) builder->scratch = room;
  for (uint32_t k = 0; k < SEARCH_READINGS(n); k++)
    TYPED(FRAME, STASH, .in = {lowering->refs[newton->readings[k]]}, .index = k * lanes);
  if (lanes > 1) step = ADD(builder, FRAME, NARROW, .in = {step});
  const Ref finished = ADD(builder, FRAME, SEARCH, .in = {step}, .size = n, .other = lanes,
                           .index = lowering_fault(lowering, newton->member, true));
  ADD(builder, FRAME, BREAK, .in = {finished});
  Ref *next = NEW(builder->arena, Ref, n + 1);
  for (uint32_t k = 0; k <= n; k++)
    next[k] = TYPED(FRAME, FETCH, .index = (k < n ? value_of(k) : SEARCH_NUDGE) * lanes);
  set_variables(lowering, newton, next, n + 1);
}

// Works out v together with a later value, if there is one like it whose operand is ready.
static void take_with_twin(Lowering *lowering, Value v, Value end) {
  Ref *refs = lowering->refs;
  const Equation *e = equation(lowering->code, v);
  if (lowering->task->lanes > 1 || refs[v] != NONE) return;
  if (lowering->code->list.count > LONGEST_WITH_TWINS) return;
  if (e->op != OP_TANH && e->op != OP_EXP && e->op != OP_LOG) return;
  const uint32_t which = e->op == OP_TANH ? TWIN_TANH : e->op == OP_EXP ? TWIN_EXP : TWIN_LOG;
  for (Value twin = v + 1; twin < end; twin++) {
    const Equation *other = equation(lowering->code, twin);
    if (other->op != e->op || refs[twin] != NONE || refs[other->in[0]] == NONE) continue;
    refs[v] = TYPED(FRAME, COPY, .in = {refs[e->in[0]]});
    refs[twin] =
        ADD(&lowering->builder, FRAME, TWIN, .in = {refs[v], refs[other->in[0]]}, .size = which);
    return;
  }
}

// Plain steps while they go well, and otherwise whatever the careful search says.
static void lower_newton(Lowering *lowering, const Newton *newton) {
  Builder *builder = &lowering->builder;
  Ref *refs = lowering->refs;
  const Ref zero = builder_literal(builder, 0), unit = builder_literal(builder, 1);
  for (uint32_t k = 0; k <= newton->size; k++)
    refs[newton->begin + k] =
        TYPED(FRAME, COPY, .in = {k < newton->size ? refs[newton->guesses[k]] : zero});
  const Ref steps = TYPED(FRAME, COPY, .in = {zero});
  ADD(builder, FRAME, LOOP, .size = 0);
  for (Value v = newton->begin; v < newton->end; v++) {
    take_with_twin(lowering, v, newton->end);
    lowering_translate(lowering, v);
  }
  const Ref done = refs[newton->readings[SEARCH_DONE]];
  TYPED(FRAME, BREAK, .in = {done});

  builder->conditional = true;
  const Ref step = TYPED(FRAME, COPY, .in = {steps});
  TYPED(FRAME, ASSIGN, .in = {steps, builder_binary(builder, OP_ADD, step, unit)});
  Ref tame = refs[newton->readings[SEARCH_TAME]];
  if (lowering->task->lanes > 1)
    tame = builder_operation(builder, OP_CHOOSE, (Ref[]){done, unit, tame});
  const Ref left =
      builder_binary(builder, OP_SUB, builder_literal(builder, SEARCH_PLAIN_STEPS), step);
  TYPED(FRAME, IF, .in = {builder_binary(builder, OP_MIN, tame, left)});
  take_plain_step(lowering, newton, done);
  ADD(builder, FRAME, CONTINUE, .size = 0);
  ADD(builder, FRAME, END, .size = 0);
  ask_the_search(lowering, newton, step);
  ADD(builder, FRAME, END, .size = 0);
  builder->conditional = false;
}

// One frame. `tiles` has, by value of the kernel, the tile that a signal comes in by; it then gets
// those that the outputs leave by.
static void lower_loop(Lowering *lowering, uint32_t *tiles) {
  Builder *builder = &lowering->builder;
  const Kernel *kernel = lowering->kernel;
  const uint32_t lanes = lowering->task->lanes;
  Ref *refs = lowering->refs, *cells = NEW(builder->arena, Ref, kernel->cells.count);
  for (uint32_t k = 0; k < kernel->cells.count; k++) {
    const uint32_t cell = first_cell(lowering) + k * lanes;
    cells[k] = TYPED(CALL, COPY, .in = {TYPED(CALL, CELL, .index = cell)});
    TYPED(RETURN, KEEP, .in = {cells[k]}, .index = cell);
  }
  ADD(builder, STEP, FRAMES, .size = 0);
  for (Value v = kernel->varying, group = 0; v < kernel->code.list.count; v++) {
    const Equation *e = equation(&kernel->code, v);
    if (group < kernel->newtons.count && v == kernel->newtons.items[group].begin)
      lower_newton(lowering, &kernel->newtons.items[group++]);
    if (tiles[v] != NONE) refs[v] = TYPED(FRAME, PICK, .index = tiles[v]);
    if (e->op == OP_STATE) refs[v] = TYPED(FRAME, COPY, .in = {cells[e->index]});
    lowering_translate(lowering, v);
  }
  for (uint32_t i = 0; i < kernel->doubts.count; i++) {
    const Doubt *doubt = &kernel->doubts.items[i];
    if (lanes > 1 || level_of(builder, refs[doubt->unstable]) == LEVEL_FRAME)
      lowering_doubt(lowering, doubt, refs[doubt->unstable]);
  }
  for (uint32_t i = 0; i < kernel->outputs.count; i++) {
    const Value output = kernel->outputs.items[i];
    if (tiles[output] != NONE) continue;
    tiles[output] = builder_tile(builder, lanes);
    TYPED(FRAME, PLACE, .in = {refs[output]}, .index = tiles[output]);
  }
  for (uint32_t k = 0; k < kernel->cells.count; k++)
    TYPED(FRAME, ASSIGN, .in = {cells[k], refs[kernel->cells.items[k].next]});
  ADD(builder, FRAME, END, .size = 0);
}

void lower_frames(Lowering *lowering) {
  Builder *builder = &lowering->builder;
  const Kernel *kernel = lowering->kernel;
  const bool *read = kernel_reads(kernel, builder->arena, kernel->recursive);
  uint32_t *tiles = arena_indices(builder->arena, kernel->code.list.count);
  for (Value v = kernel->varying; v < kernel->recursive; v++) {
    if (!read[v] || lowering->refs[v] == NONE || is_steady(builder, lowering->refs[v])) continue;
    tiles[v] = builder_tile(builder, 1);
    ADD(builder, STEP, PUT, .in = {lowering->refs[v]}, .index = tiles[v], .size = 1);
  }
  lower_loop(lowering, tiles);
  for (uint32_t i = 0; i < kernel->outputs.count; i++) {
    const Value output = kernel->outputs.items[i];
    lowering->refs[output] = ADD(builder, STEP, GET, .index = tiles[output], .size = 1);
  }
}

static Ref steady_lanes(Lowering *lowering, Value local) {
  const uint32_t first = lowering_place(lowering, PLACE_INPUT, (Spot){0, local});
  for (uint32_t lane = 1; lane < WIDTH; lane++)
    lowering_place(lowering, PLACE_INPUT, (Spot){lane, local});
  lowering->recipe->has_controls = true;
  return ADD(&lowering->builder, CONTROL, CONTROLS, .index = first);
}

void lower_lanes(Lowering *lowering) {
  Builder *builder = &lowering->builder;
  const Kernel *kernel = lowering->kernel;
  uint32_t *tiles = arena_indices(builder->arena, kernel->code.list.count);
  const uint32_t by_lane = builder_tile(builder, WIDTH);
  for (Value v = 0; v < kernel->recursive; v++) {
    const Equation *e = equation(&kernel->code, v);
    if (v < kernel->varying) lowering_translate(lowering, v);
    if (e->op != OP_INPUT) continue;
    const Value local = lowering->shape->inputs.items[e->index];
    if (e->pace == PACE_CONTROL && lowering->resting) {
      lowering->refs[v] = steady_lanes(lowering, local);
      continue;
    }
    for (uint32_t lane = 0; lane < WIDTH; lane++)
      ADD(builder, STEP, PUT, .in = {lowering_input(lowering, (Spot){lane, local})},
          .index = by_lane, .size = WIDTH, .other = lane * WIDTH);
    tiles[v] = builder_tile(builder, WIDTH);
    ADD(builder, STEP, TRANSPOSE, .index = tiles[v], .other = by_lane);
  }
  lower_loop(lowering, tiles);
  for (uint32_t i = 0; i < kernel->outputs.count; i++) {
    ADD(builder, STEP, TRANSPOSE, .index = by_lane, .other = tiles[kernel->outputs.items[i]]);
    for (uint32_t lane = 0; lane < WIDTH; lane++) {
      const Ref y = ADD(builder, STEP, GET, .index = by_lane, .size = WIDTH, .other = lane * WIDTH);
      lowering_output(lowering, (Spot){lane, lowering->shape->outputs.items[i]}, y);
    }
  }
}
