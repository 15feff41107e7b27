#include "engine/backend/state_space.h"

#include "engine/backend/interpreter.h"

// A probe so large that any constant term vanishes beside it, and a power of two, so that
// dividing by it is exact.
static const double PROBE = 0x1p200;

static bool is_signal(const Kernel *kernel, uint32_t input) {
  const Shape *shape = kernel->shape;
  return equation(&shape->body, shape->inputs.items[input])->pace == PACE_SAMPLE;
}

StateSpace *state_space_create(Arena *arena, const Kernel *kernel, const Binding *binding,
                               uint32_t vector_width) {
  const uint32_t all_inputs = kernel->shape->inputs.count;
  StateSpace *system = NEW(arena, StateSpace, 1);
  *system = (StateSpace){.outputs = kernel->outputs.count,
                         .states = kernel->cells.count,
                         .binding = *binding,
                         .probe = *binding};
  system->binding.inputs = NEW(arena, double *, all_inputs);
  system->probe.inputs = arena_copy(arena, binding->inputs, all_inputs, sizeof(double *));
  system->probe.outputs = NEW(arena, double *, system->outputs);
  system->probe.faults = NEW(arena, double, kernel->doubts.count);
  for (uint32_t i = 0; i < all_inputs; i++)
    if (is_signal(kernel, i)) system->binding.inputs[system->inputs++] = binding->inputs[i];

  system->rows = system->outputs * STEP_FRAMES +
                 (system->states + vector_width - 1) / vector_width * vector_width;
  system->single =
      NEW(arena, double,
          (size_t)(1 + system->inputs + system->states) * (system->outputs + system->states));
  system->block = arena_vectors(
      arena, (size_t)(1 + system->inputs * STEP_FRAMES + system->states) * system->rows);
  system->binding.data = system->block;
  return system;
}

size_t state_space_work(const Kernel *kernel) {
  const size_t n = kernel->cells.count;
  return interpreter_work(kernel) + 4 * n * n + 2 * n + kernel->shape->inputs.count +
         kernel->outputs.count + STEP_FRAMES;
}

// The kernel itself says what its matrices are: one frame of it for each input and state.
static void probe_kernel(StateSpace *system, const Kernel *kernel, double *work) {
  const uint32_t rows = system->outputs + system->states, sources = system->inputs + system->states;
  double *x = work + interpreter_work(kernel);
  Binding *probe = &system->probe;
  probe->work = work;
  probe->alarm = 0;
  for (uint32_t i = 0, signal = 0; i < kernel->shape->inputs.count; i++)
    if (is_signal(kernel, i)) probe->inputs[i] = &x[signal++];
  for (uint32_t c = 0; c <= sources; c++) {
    double *column = system->single + (size_t)c * rows;
    probe->cells = column + system->outputs;
    for (uint32_t i = 0; i < system->outputs; i++) probe->outputs[i] = &column[i];
    for (uint32_t i = 0; i < sources; i++)
      *(i < system->inputs ? &x[i] : &probe->cells[i - system->inputs]) = i + 1 == c ? PROBE : 0;
    interpret(kernel, probe, &(Moment){.frames = 1});
    for (uint32_t r = 0; c && r < rows; r++) column[r] = (column[r] - system->single[r]) / PROBE;
  }
}

// One frame: y receives the outputs, then the next states. x holds the constant and the inputs.
static void advance(const StateSpace *system, const double *x, const double *states, double *y) {
  const uint32_t rows = system->outputs + system->states;
  const double *column = system->single;
  memset(y, 0, rows * sizeof *y);
  for (uint32_t c = 0; c <= system->inputs + system->states; c++, column += rows) {
    const double value = c <= system->inputs ? x[c] : states[c - 1 - system->inputs];
    for (uint32_t r = 0; value != 0 && r < rows; r++) y[r] += value * column[r];
  }
}

// Each column of the block is the response, over a step, to that column's own source.
static void build_block(const StateSpace *system, double *work) {
  const uint32_t first_state = 1 + system->inputs * STEP_FRAMES;
  double *x = work, *y = work + 1 + system->inputs;
  for (uint32_t c = 0; c < first_state + system->states; c++) {
    double *column = system->block + (size_t)c * system->rows;
    double *states = column + (size_t)system->outputs * STEP_FRAMES;
    for (uint32_t i = 0; i < system->states; i++) states[i] = c == first_state + i;
    for (uint32_t frame = 0; frame < STEP_FRAMES; frame++) {
      x[0] = c == 0;
      for (uint32_t i = 0; i < system->inputs; i++) x[1 + i] = c == 1 + i * STEP_FRAMES + frame;
      advance(system, x, states, y);
      for (uint32_t i = 0; i < system->outputs; i++) column[i * STEP_FRAMES + frame] = y[i];
      memcpy(states, y + system->outputs, system->states * sizeof *y);
    }
  }
}

static void square_matrix(double *matrix, double *product, size_t n) {
  memset(product, 0, n * n * sizeof *product);
  for (size_t i = 0; i < n; i++)
    for (size_t k = 0; k < n; k++)
      for (size_t j = 0; matrix[i * n + k] != 0 && j < n; j++)
        product[i * n + j] += matrix[i * n + k] * matrix[k * n + j];
  memcpy(matrix, product, n * n * sizeof *product);
}

// A power of the state matrix can be far more sensitive to rounding than the filter itself, as in
// a direct form with close poles. So disturb it, and watch the two copies part over 2^20 samples.
static bool is_well_conditioned(const StateSpace *system, double *work) {
  const double disturbance = 0x1p-40, tolerance = 1e-10 * disturbance / 0x1p-53;
  const size_t n = system->states;
  double *exact = work, *disturbed = exact + n * n, *peak = disturbed + n * n;
  const double *first = system->block + (size_t)(1 + system->inputs * STEP_FRAMES) * system->rows +
                        (size_t)system->outputs * STEP_FRAMES;
  for (size_t i = 0; i < n * n; i++) {
    exact[i] = first[i / n * system->rows + i % n];
    disturbed[i] = exact[i] * (1 + copysign(disturbance, scramble((double)i)));
    peak[i] = 0;
  }
  bool alive = true;
  for (int doubling = 0; alive && doubling <= 17; doubling++) {
    if (doubling) square_matrix(exact, peak + n * n, n);
    if (doubling) square_matrix(disturbed, peak + n * n, n);
    alive = false;
    for (size_t i = 0; i < n * n; i++) {
      if (fabs(exact[i]) > peak[i]) peak[i] = fabs(exact[i]);
      if (!(fabs(disturbed[i] - exact[i]) <= tolerance * peak[i] + 1e-100)) return false;
      alive |= fabs(exact[i]) > 1e-3 * peak[i];
    }
  }
  return true;
}

bool state_space_update(StateSpace *system, const Kernel *kernel, double *work) {
  probe_kernel(system, kernel, work);
  if (system->probe.alarm) return false;
  build_block(system, work);
  return is_well_conditioned(system, work);
}

void state_space_run(StateSpace *system, Routine *routine, const Moment *moment) {
  Binding *binding = &system->binding;
  if (moment->frames >= STEP_FRAMES) routine(binding, moment);
  double *x = binding->work, *y = x + 1 + system->inputs;
  for (int frame = moment->frames / STEP_FRAMES * STEP_FRAMES; frame < moment->frames; frame++) {
    x[0] = 1;
    for (uint32_t i = 0; i < system->inputs; i++) x[1 + i] = binding->inputs[i][frame];
    advance(system, x, binding->cells, y);
    for (uint32_t i = 0; i < system->outputs; i++) binding->outputs[i][frame] = y[i];
    memcpy(binding->cells, y + system->outputs, system->states * sizeof *y);
  }
}
