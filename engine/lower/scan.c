// One state, a vector of frames at a time. The maps s ← gain·s + drive of a step's frames compose
// by doubling, in three rounds, and only their product waits for the step before. With a steady
// gain or drive, the builder takes that half of the work out of the loop.
#include "engine/lower/lowering.h"

static Ref load_state(Lowering *lowering) {
  Builder *builder = &lowering->builder;
  const Ref cell = ADD(builder, CALL, CELL, .index = first_cell(lowering));
  const Ref wide = ADD(builder, CALL, WIDEN, .in = {cell});
  return ADD(builder, CALL, COPY_VEC, .in = {wide});
}

static void keep_state(Lowering *lowering, Ref state) {
  const Ref cell = ADD(&lowering->builder, RETURN, NARROW, .in = {state});
  ADD(&lowering->builder, RETURN, KEEP, .in = {cell}, .index = first_cell(lowering));
}

// With the state known for every frame, the rest of the kernel is a map.
static void finish(Lowering *lowering, Ref states) {
  for (Value v = lowering->kernel->recursive; v < lowering->kernel->code.list.count; v++) {
    if (equation(lowering->code, v)->op == OP_STATE) lowering->refs[v] = states;
    lowering_translate(lowering, v);
  }
}

void lower_shift(Lowering *lowering) {
  const Ref state = load_state(lowering), x = lowering->refs[lowering->kernel->cells.items[0].next];
  finish(lowering, ADD(&lowering->builder, STEP, SHIFT, .in = {state, x}));
  keep_state(lowering, state);
}

static Ref across_frames(Builder *builder, Instruction instruction, Ref x) {
  instruction.level = level_of(builder, x) == LEVEL_STEP ? LEVEL_STEP : LEVEL_CALL;
  return builder_add(builder, instruction);
}

static Ref slide(Builder *builder, Ref x, double before, uint32_t frames) {
  const Ref past = builder_literal(builder, before);
  if (x == past) return x;
  return across_frames(builder, (Instruction){.code = DO_SLIDE, .in = {past, x}, .size = frames},
                       x);
}

static Ref last(Builder *builder, Ref x) {
  if (is_steady(builder, x)) return x;
  return across_frames(builder, (Instruction){.code = DO_LAST, .in = {x}}, x);
}

static Ref mapped(Builder *builder, Op join, Ref gain, Ref x, Ref drive) {
  return builder_binary(builder, join, builder_binary(builder, OP_MUL, gain, x), drive);
}

void lower_scan(Lowering *lowering, const Method *method) {
  Builder *builder = &lowering->builder;
  const bool peaks = method->join == OP_MAX;
  Ref gain = lowering->refs[method->gain], drive = lowering->refs[method->drive];
  if (lowering->resting && is_steady(builder, gain)) {
    const Ref size = builder_binary(builder, OP_ABS, gain, 0);
    lowering->recipe->shares[lowering->slot].decays =
        builder_save(builder, builder_binary(builder, OP_SUB, builder_literal(builder, 1), size));
  }
  for (uint32_t frames = 1; frames < WIDTH; frames *= 2) {
    drive = mapped(builder, method->join, gain, slide(builder, drive, 0, frames), drive);
    gain = builder_binary(builder, OP_MUL, gain, slide(builder, gain, 1, frames));
  }
  const Ref state = load_state(lowering), all_gain = last(builder, gain),
            all_drive = last(builder, drive);
  const Ref first = ADD(builder, STEP, CARRY, .in = {state, all_gain, all_drive}, .size = peaks);
  const Ref gain_before = slide(builder, gain, 1, 1),
            drive_before = slide(builder, drive, peaks ? -INFINITY : 0, 1);
  Ref states = mapped(builder, method->join, gain_before, first, drive_before);
  Ref final = ADD(builder, RETURN, COPY_VEC, .in = {state});

  // A phase runs on unwrapped through the call, and is wrapped wherever it is seen.
  if (method->wrap != NONE) {
    const Equation *wrap = equation(lowering->code, method->wrap);
    const Ref zero = builder_literal(builder, 0);
    const Ref slack = wrap->op == OP_WRAP ? lowering->refs[wrap->in[1]] : zero;
    states = builder_binary(builder, wrap->op, states, slack);
    final = builder_binary(builder, wrap->op, final, is_steady(builder, slack) ? slack : zero);
  } else {
    // An output is often the next state itself, which this gives sooner than the kernel would.
    lowering->refs[lowering->kernel->cells.items[0].next] =
        mapped(builder, method->join, gain, first, drive);
  }
  finish(lowering, states);
  keep_state(lowering, final);
}
