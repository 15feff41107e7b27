// A linear part, a vector of frames at a time: its next states and each output are the product of a
// panel with the step's inputs and the present states. runtime/probe.h finds the matrix. It
// advances the kernel's own cells, so the part can go frame by frame in any block, and a reload
// sees no difference.
#include "engine/lower/lowering.h"

typedef struct {
  Lowering *lowering;
  uint32_t states, outputs;
  Indices inputs;  // the kernel's values that are signals
  uint32_t data, panel_size;
} Matrix;

static void stash(Builder *builder, Ref x, uint32_t row) {
  ADD(builder, CONTROL, STASH_VEC, .in = {x}, .index = row * WIDTH);
}

// One frame of the kernel, between calls of the probe.
static void write_probing(const Matrix *matrix) {
  Lowering probing = *matrix->lowering;
  Builder *builder = &probing.builder;
  const Kernel *kernel = probing.kernel;
  const uint32_t count = kernel->code.list.count, sources = matrix->states + matrix->inputs.count;
  const Ref step = ADD(builder, CONTROL, COPY, .in = {builder_literal(builder, 0)});
  ADD(builder, CONTROL, LOOP, .size = 0);
  const Ref inputs = builder_literal(builder, matrix->inputs.count);
  const Ref outputs = builder_literal(builder, matrix->outputs);
  const Ref done =
      ADD(builder, CONTROL, PROBE, .in = {step, inputs, outputs}, .index = matrix->data,
          .size = matrix->states, .other = count - kernel->varying);
  ADD(builder, CONTROL, BREAK, .in = {done});
  const Ref next = builder_binary(builder, OP_ADD, step, builder_literal(builder, 1));
  ADD(builder, CONTROL, ASSIGN, .in = {step, next});

  probing.refs = arena_copy(builder->arena, probing.refs, count, sizeof(Ref));
  for (Value v = kernel->varying, input = 0; v < count; v++) {
    const Equation *e = equation(&kernel->code, v);
    if (e->pace < PACE_SAMPLE) continue;
    const uint32_t row = e->op == OP_STATE   ? e->index
                         : e->op == OP_INPUT ? matrix->states + input++
                                             : NONE;
    probing.refs[v] = row == NONE ? NONE : ADD(builder, CONTROL, FETCH_VEC, .index = row * WIDTH);
    lowering_translate(&probing, v);
  }
  for (uint32_t k = 0; k < matrix->states; k++)
    stash(builder, probing.refs[kernel->cells.items[k].next], sources + k);
  for (uint32_t k = 0; k < matrix->outputs; k++)
    stash(builder, probing.refs[kernel->outputs.items[k]], sources + matrix->states + k);
  ADD(builder, CONTROL, END, .size = 0);

  const uint32_t checked = matrix->states <= MOST_CHECKED_STATES ? matrix->states : 0;
  const uint32_t room =
      (sources + matrix->states + matrix->outputs) * WIDTH + 4 * checked * checked;
  if (room > builder->scratch) builder->scratch = room;
  matrix->lowering->builder = *builder;
}

static uint32_t panel_at(const Matrix *matrix, uint32_t panel) {
  return matrix->data + MATRIX_HEAD + panel * matrix->panel_size;
}

static Ref from_inputs(const Matrix *matrix, uint32_t panel) {
  Builder *builder = &matrix->lowering->builder;
  Ref sum = ADD(builder, CALL, DATA, .index = panel_at(matrix, panel) + PANEL_CONSTANT);
  for (uint32_t i = 0; i < matrix->inputs.count; i++) {
    const Ref x = matrix->lowering->refs[matrix->inputs.items[i]];
    const uint32_t block = panel_at(matrix, panel) + PANEL_STATES(i);
    sum = panel < VECTORS_FOR(matrix->states)
              ? ADD(builder, STEP, PRODUCT, .in = {sum, x}, .index = block, .size = WIDTH,
                    .other = MATRIX_PERIOD(matrix->states))
              : ADD(builder, STEP, RESPONSE, .in = {sum, x}, .index = block);
  }
  return sum;
}

// The states fit one vector, which stays in a register.
static void step_small(const Matrix *matrix, Ref *outputs) {
  Builder *builder = &matrix->lowering->builder;
  const uint32_t cells = first_cell(matrix->lowering), period = MATRIX_PERIOD(matrix->states);
  const uint32_t block = PANEL_STATES(matrix->inputs.count);
  const Ref kept = ADD(builder, CALL, STATES, .index = cells, .size = matrix->states);
  const Ref states = ADD(builder, CALL, COPY_VEC, .in = {kept}), drive = from_inputs(matrix, 0);
  const Ref before = ADD(builder, STEP, ADVANCE, .in = {states, drive},
                         .index = panel_at(matrix, 0) + block, .size = period);
  ADD(builder, RETURN, KEEP_VEC, .in = {states}, .index = cells);
  for (uint32_t k = 0; k < matrix->outputs; k++) {
    const Ref sum = from_inputs(matrix, 1 + k);
    outputs[k] = ADD(builder, STEP, PRODUCT, .in = {sum, before},
                     .index = panel_at(matrix, 1 + k) + block, .size = period, .other = WIDTH);
  }
}

static void step_large(const Matrix *matrix, Ref *outputs) {
  Builder *builder = &matrix->lowering->builder;
  const uint32_t cells = first_cell(matrix->lowering), vectors = VECTORS_FOR(matrix->states);
  Ref *next = NEW(builder->arena, Ref, vectors);
  for (uint32_t panel = 0; panel < vectors + matrix->outputs; panel++) {
    const Ref sum = from_inputs(matrix, panel);
    *(panel < vectors ? &next[panel] : &outputs[panel - vectors]) =
        ADD(builder, STEP, BAND, .in = {sum}, .index = panel_at(matrix, panel),
            .size = matrix->inputs.count, .other = cells);
  }
  for (uint32_t k = 0; k < vectors; k++)
    ADD(builder, STEP, KEEP_VEC, .in = {next[k]}, .index = cells + k * WIDTH);
}

void lower_matrix(Lowering *lowering) {
  Builder *builder = &lowering->builder;
  const Kernel *kernel = lowering->kernel;
  Matrix matrix = {lowering, .states = kernel->cells.count, .outputs = kernel->outputs.count};
  for (Value v = kernel->varying; v < kernel->recursive; v++) {
    const Equation *e = equation(&kernel->code, v);
    if (e->op == OP_INPUT && e->pace == PACE_SAMPLE) PUSH(builder->arena, matrix.inputs, v);
  }
  matrix.panel_size = PANEL_SIZE(MATRIX_COLUMNS(matrix.states), matrix.inputs.count);
  const uint32_t panels = VECTORS_FOR(matrix.states) + matrix.outputs;
  matrix.data = builder_data(builder, MATRIX_HEAD + panels * matrix.panel_size);
  lowering->recipe->shares[lowering->slot].decays = matrix.data + MATRIX_DECAYS;
  write_probing(&matrix);

  Ref *outputs = NEW(builder->arena, Ref, matrix.outputs);
  if (matrix.states <= WIDTH)
    step_small(&matrix, outputs);
  else
    step_large(&matrix, outputs);
  for (uint32_t k = 0; k < matrix.outputs; k++)
    lowering->refs[kernel->outputs.items[k]] = outputs[k];
}
