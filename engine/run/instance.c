// Binds each task to its buffers, data and cells, and later to its code.
#include "engine/run/instance.h"

#include "engine/backend/emit.h"
#include "engine/backend/interpreter.h"

// Matrices that follow a control are worked out on the audio thread, at the cube of their order.
enum { MOST_CONTROLLED_STATES = 16 };

static size_t larger(size_t a, size_t b) { return a > b ? a : b; }

void step_set_cell(const Step *step, uint32_t lane, uint32_t cell, double value) {
  const Binding *binding = &step->binding;
  double *lanes = binding->cells + (size_t)cell * (size_t)binding->lanes;
  lanes[lane] = value;
  for (int spare = binding->used; lane == 0 && spare < binding->lanes; spare++)
    lanes[spare] = value;
}

void instance_reset_cells(const Instance *instance, const Part *part) {
  const Step *step = &instance->steps[part->task];
  for (uint32_t i = 0; step->kernel && i < step->kernel->cells.count; i++) {
    const Cell *cell = &step->kernel->cells.items[i];
    const Equation *e = equation(instance->schedule->equations, part->origin[cell->member]);
    step_set_cell(step, part->lane, i, e->number);
  }
}

static void lay_out_buffers(Instance *instance, Arena *arena) {
  const Schedule *schedule = instance->schedule;
  const Equations *equations = schedule->equations;
  for (uint32_t p = 0; p < schedule->parts.count; p++)
    instance->fastest_clock =
        (uint8_t)larger(instance->fastest_clock, schedule->parts.items[p].clock);
  // The padding keeps buffers from competing for the same lines of the cache. One more buffer
  // takes the output of spare lanes.
  instance->stride = ((size_t)BLOCK << instance->fastest_clock) + WIDEST_VECTOR;
  instance->buffers = arena_vectors(arena, (schedule->buffer_count + 1) * instance->stride);
  instance->motions = NEW(arena, uint8_t, schedule->buffer_count);
  for (uint8_t clock = 0; clock <= instance->fastest_clock; clock++)
    instance->keep[clock] = arena_vectors(arena, (size_t)BLOCK << clock);
  instance->input_buffers = arena_indices(arena, equations->inputs);
  instance->knobs = NEW(arena, Knob, equations->controls.count);
  for (uint32_t i = 0; i < equations->controls.count; i++) {
    const double initial = equations->controls.items[i].initial;
    instance->knobs[i] = (Knob){.value = initial, .target = initial, .buffer = NONE};
  }
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (schedule->buffer_of[v] == NONE) continue;
    if (e->op == OP_INPUT) instance->input_buffers[e->index] = schedule->buffer_of[v];
    if (e->op == OP_CONTROL) instance->knobs[e->index].buffer = schedule->buffer_of[v];
    for (size_t i = 0; e->pace == PACE_CONSTANT && i < instance->stride; i++)
      instance_buffer(instance, v)[i] = e->number;
  }
}

static void lay_out_memories(Instance *instance, Arena *arena) {
  const Equations *equations = instance->schedule->equations;
  instance->lines = NEW(arena, Memory, equations->lines.count);
  instance->tables = NEW(arena, Memory, equations->tables.count);
  for (uint32_t i = 0; i < equations->tables.count; i++) {
    const Table *table = &equations->tables.items[i];
    instance->tables[i] = (Memory){(double *)table->numbers, table->count - 1};
  }
}

static void bind_lane(const Instance *instance, Step *step, const Part *part, uint32_t lane,
                      double *registers) {
  const Equations *equations = instance->schedule->equations;
  const Shape *shape = part->shape;
  const Binding *binding = &step->binding;
  const size_t lanes = (size_t)binding->lanes;
  double *spare = instance->buffers + instance->schedule->buffer_count * instance->stride;
  for (uint32_t i = 0; i < shape->inputs.count; i++)
    binding->inputs[i * lanes + lane] =
        instance_buffer(instance, part->origin[shape->inputs.items[i]]);
  for (uint32_t i = 0; i < shape->outputs.count; i++)
    binding->outputs[i * lanes + lane] =
        lane == part->lane ? instance_buffer(instance, part->origin[shape->outputs.items[i]])
                           : spare;
  for (uint32_t i = 0; i < shape->memories.count; i++) {
    const Equation *e = equation(equations, part->origin[shape->memories.items[i]]);
    binding->memories[i * lanes + lane] =
        (e->op == OP_LINE ? instance->lines : instance->tables) + e->index;
  }
  if (!step->kernel) return;
  kernel_constants(step->kernel, equations, part, registers);
  for (uint32_t i = 0; i < step->kernel->data.count; i++)
    binding->data[i * lanes + lane] = registers[step->kernel->data.items[i]];
  instance_reset_cells(instance, part);
}

static void bind_step(Instance *instance, Arena *arena, uint32_t t, size_t first_cell,
                      double *work) {
  const Schedule *schedule = instance->schedule;
  const Task *task = &schedule->tasks.items[t];
  const Part *first = task_part(schedule, task, 0);
  const Shape *shape = first->shape;
  Step *step = &instance->steps[t];
  const Kernel *kernel = step->kernel;
  const size_t lanes = task->lanes, data = kernel ? kernel->data.count * lanes : 0;
  const size_t faults = kernel ? (kernel->newtons.count + kernel->doubts.count) * lanes : 0;
  step->kind = shape->kind;
  step->clock = first->clock;
  step->follows_controls = equation(&shape->body, 0)->pace == PACE_CONTROL;
  step->binding =
      (Binding){.inputs = NEW(arena, double *, shape->inputs.count *lanes),
                .outputs = NEW(arena, double *, shape->outputs.count *lanes),
                .memories = NEW(arena, Memory *, shape->memories.count * lanes),
                .data = lanes > 1 ? arena_vectors(arena, data) : NEW(arena, double, data),
                .cells = instance->cells + first_cell,
                .faults = NEW(arena, double, faults),
                .work = work,
                .lanes = (int)lanes,
                .used = (int)task->parts.count,
                .search = binding_search};
  if (faults) PUSH(arena, instance->watched, t);
  for (uint32_t lane = 0; lane < lanes; lane++)
    bind_lane(instance, step, task_part(schedule, task, lane), lane, work);
  for (uint32_t i = 0; i < shape->inputs.count; i++) {
    const Value input = first->origin[shape->inputs.items[i]];
    if (equation(schedule->equations, input)->pace == PACE_CONTROL)
      PUSH(arena, step->controls, schedule->buffer_of[input]);
  }
}

static size_t cells_of(const Step *step) {
  return step->kernel ? (size_t)step->kernel->cells.count * step->kernel->lanes : 0;
}

void instance_create(Instance *instance, Arena *arena, const Schedule *schedule, double rate) {
  *instance = (Instance){
      .schedule = schedule, .rate = rate, .steps = NEW(arena, Step, schedule->tasks.count)};
  lay_out_buffers(instance, arena);
  lay_out_memories(instance, arena);
  size_t work = 0;
  for (uint32_t t = 0; t < schedule->tasks.count; t++) {
    const Task *task = &schedule->tasks.items[t];
    Shape *shape = task_part(schedule, task, 0)->shape;
    if (!shape_has_kernel(shape)) continue;
    Value culprit;  // none: the shape has been solved for one lane
    const Kernel *kernel = instance->steps[t].kernel =
        kernel_of(arena, shape, task->lanes, &culprit);
    instance->cell_count += cells_of(&instance->steps[t]);
    work = larger(work,
                  shape->kind == PART_LINEAR ? state_space_work(kernel) : interpreter_work(kernel));
    work = larger(work, emitted_work(kernel, WIDEST_VECTOR));
  }
  double *scratch = arena_vectors(arena, work);
  instance->cells = arena_vectors(arena, instance->cell_count);
  size_t first_cell = 0;
  for (uint32_t t = 0; t < schedule->tasks.count; t++) {
    bind_step(instance, arena, t, first_cell, scratch);
    first_cell += cells_of(&instance->steps[t]);
  }
}

// A step's matrices, if it should have any. Those with no controls are worked out now.
static StateSpace *system_for(const Step *step, Arena *arena, uint32_t width) {
  if (step->kind != PART_LINEAR) return NULL;
  if (step->controls.count && step->kernel->cells.count > MOST_CONTROLLED_STATES) return NULL;
  StateSpace *system = state_space_create(arena, step->kernel, &step->binding, width);
  if (!system || step->controls.count) return system;
  return state_space_update(system, step->kernel) ? system : NULL;
}

bool instance_link(Instance *instance, Arena *arena, Native *native, char reason[REASON_SIZE]) {
  const uint32_t count = instance->schedule->tasks.count;
  uint32_t *routines = arena_indices(arena, count), *steppers = arena_indices(arena, count);
  for (uint32_t t = 0; t < count; t++) {
    Step *step = &instance->steps[t];
    step->system = system_for(step, arena, native->width);
    if (step->system && step->system->small)
      steppers[t] = native_add_small_matrix(native, step->system);
    if (step->kernel && (!step->system || step->controls.count))
      routines[t] = native_add_kernel(native, step->kernel);
  }
  const bool built = native_build(native, reason);
  for (uint32_t t = 0; built && t < count; t++) {
    Step *step = &instance->steps[t];
    step->routine = native_routine(native, routines[t]);
    step->binding.library = native->library;
    step->stepper = native_routine(native, steppers[t]);
    if (step->system && !step->stepper)
      step->stepper = native->library->matrix_steps[step->system->panel - 1];
    step->matrices = step->controls.count ? MATRICES_STALE : MATRICES_READY;
  }
  return built;
}
