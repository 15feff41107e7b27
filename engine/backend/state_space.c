#include "engine/backend/state_space.h"

#include "engine/backend/interpreter.h"

// A probe so large that any constant term vanishes beside it, and a power of two, so that
// dividing by it is exact.
static const double PROBE = 0x1p200;

// In a large system, weights under this are dropped: 14 digits below a double's last.
static const double NEGLIGIBLE = 1e-30;

enum {
  MOST_SMALL_STATES = 48,  // checking a matrix's powers costs the cube of this
  MOST_PROBING = 1 << 24,  // states times operations: a third of a second
  WIDEST_PADDING = MOST_PANEL * WIDEST_VECTOR,
};

static uint32_t round_up(uint32_t count, uint32_t unit) { return (count + unit - 1) / unit * unit; }

static bool is_signal(const Kernel *kernel, uint32_t input) {
  const Shape *shape = kernel->shape;
  return equation(&shape->body, shape->inputs.items[input])->pace == PACE_SAMPLE;
}

static bool is_affordable(const Kernel *kernel) {
  const size_t sources = kernel->cells.count + (size_t)kernel->shape->inputs.count * STEP_FRAMES;
  const size_t results = kernel->cells.count + (size_t)kernel->outputs.count * STEP_FRAMES;
  return sources * (kernel->code.list.count - kernel->varying) <= MOST_PROBING &&
         sources * results <= MOST_PROBING / 8;
}

StateSpace *state_space_create(Arena *arena, const Kernel *kernel, const Binding *binding,
                               uint32_t vector_width) {
  if (!is_affordable(kernel)) return NULL;
  const uint32_t all_inputs = kernel->shape->inputs.count;
  StateSpace *system = NEW(arena, StateSpace, 1);
  *system = (StateSpace){.outputs = kernel->outputs.count,
                         .states = kernel->cells.count,
                         .width = vector_width,
                         .binding = *binding,
                         .probe = *binding};
  system->binding.inputs = NEW(arena, double *, all_inputs);
  system->probe.inputs = NEW(arena, double *, all_inputs);
  system->probe.outputs = NEW(arena, double *, system->outputs);
  system->probe.faults = NEW(arena, double, kernel->doubts.count);
  for (uint32_t i = 0; i < all_inputs; i++) {
    system->probe.inputs[i] = binding->inputs[i];
    if (is_signal(kernel, i)) system->binding.inputs[system->inputs++] = binding->inputs[i];
  }

  const uint32_t vectors = round_up(system->states, vector_width) / vector_width +
                           system->outputs * STEP_FRAMES / vector_width;
  system->panel = vectors <= MOST_PANEL ? vectors : vector_width == 8 ? 2 : MOST_PANEL;
  system->small = system->inputs == 1 && system->outputs == 1 && system->panel == vectors &&
                  system->states <= STEP_FRAMES;
  system->rows = round_up(vectors, system->panel) * vector_width;
  system->columns = 1 + system->inputs * STEP_FRAMES + round_up(system->states, 2);
  const size_t panels = system->rows / vector_width / system->panel;
  system->binding.layout = system->layout =
      NEW(arena, int, LAYOUT_PANELS + panels * (4 + system->states / 2));
  system->binding.data = arena_vectors(arena, (size_t)system->rows * system->columns);
  system->layout[LAYOUT_STATES] = (int)system->states;
  system->layout[LAYOUT_OUTPUTS] = (int)system->outputs;
  system->layout[LAYOUT_ROWS] = (int)system->rows;
  return system;
}

size_t state_space_work(const Kernel *kernel) {
  if (!is_affordable(kernel)) return interpreter_work(kernel);
  const size_t n = kernel->cells.count, checked = n <= MOST_SMALL_STATES ? n : 0;
  const size_t inputs = (size_t)kernel->shape->inputs.count * STEP_FRAMES;
  const size_t rows = n + (size_t)kernel->outputs.count * STEP_FRAMES + (size_t)2 * WIDEST_PADDING;
  return interpreter_work(kernel) + inputs + rows * (2 + inputs + n) + 4 * checked * checked;
}

// The kernel itself says what its matrix is: each column is a step of it from that source alone.
static void probe_kernel(StateSpace *system, const Kernel *kernel, double *x, double *matrix) {
  const uint32_t frames = system->inputs * STEP_FRAMES;
  Binding *probe = &system->probe;
  probe->alarm = 0;
  for (uint32_t i = 0, signal = 0; i < kernel->shape->inputs.count; i++)
    if (is_signal(kernel, i)) probe->inputs[i] = x + (size_t)STEP_FRAMES * signal++;
  memset(matrix, 0, (size_t)system->rows * system->columns * sizeof *matrix);
  for (uint32_t c = 0; c <= frames + system->states; c++) {
    double *column = probe->cells = matrix + (size_t)c * system->rows;
    for (uint32_t i = 0; i < system->outputs; i++)
      probe->outputs[i] =
          column + round_up(system->states, system->width) + (size_t)i * STEP_FRAMES;
    for (uint32_t i = 0; i < frames; i++) x[i] = i + 1 == c ? PROBE : 0;
    if (c > frames) column[c - frames - 1] = PROBE;
    interpret(kernel, probe, &(Moment){.frames = STEP_FRAMES});
    for (uint32_t r = 0; c && r < system->rows; r++) column[r] = (column[r] - matrix[r]) / PROBE;
  }
}

typedef struct {
  const StateSpace *system;
  const double *panel;  // its top left corner in the whole matrix
  double *packed;
} Packing;

// Copies these columns of the panel, unless they are all but zero.
static bool pack_columns(Packing *packing, uint32_t first, uint32_t count, bool always) {
  const StateSpace *system = packing->system;
  const size_t height = (size_t)system->panel * system->width;
  const double least = system->states > MOST_SMALL_STATES ? NEGLIGIBLE : 0;
  bool matters = always || system->small;
  for (size_t i = 0; i < count * height; i++) {
    packing->packed[i] = packing->panel[(first + i / height) * system->rows + i % height];
    matters |= !(fabs(packing->packed[i]) <= least);
  }
  if (matters) packing->packed += count * height;
  return matters;
}

// Returns the doubles that were kept.
static size_t pack(const StateSpace *system, const double *matrix) {
  const uint32_t frames = system->inputs * STEP_FRAMES;
  Packing packing = {system, matrix, system->binding.data};
  int *item = system->layout + LAYOUT_PANELS;
  for (; packing.panel < matrix + system->rows;
       packing.panel += (size_t)system->panel * system->width) {
    pack_columns(&packing, 0, 1, true);
    *item++ = pack_columns(&packing, 1, frames, false) ? (int)system->inputs : 0;
    int *runs = item++;
    *runs = 0;
    for (int k = 0; k < (int)system->states; k += 2) {
      if (!pack_columns(&packing, 1 + frames + (uint32_t)k, 2, false)) continue;
      if (!*runs || item[-1] != k) {
        ++*runs;
        *item = k;
        item += 2;
      }
      item[-1] = k + 2;
    }
  }
  return (size_t)(packing.packed - system->binding.data);
}

static void square_matrix(double *matrix, double *product, size_t n) {
  memset(product, 0, n * n * sizeof *product);
  for (size_t i = 0; i < n; i++)
    for (size_t k = 0; k < n; k++)
      for (size_t j = 0; matrix[i * n + k] != 0 && j < n; j++)
        product[i * n + j] += matrix[i * n + k] * matrix[k * n + j];
  memcpy(matrix, product, n * n * sizeof *product);
}

// Disturbs the state matrix, and watches the two copies part over 2^20 samples.
static bool powers_agree(StateSpace *system, const double *states, double *work) {
  const size_t n = system->states, rows = system->rows;
  const double disturbance = 0x1p-40, tolerance = 1e-10 * disturbance / 0x1p-53;
  double *exact = work, *disturbed = exact + n * n, *peak = disturbed + n * n;
  for (size_t i = 0; i < n * n; i++) {
    exact[i] = states[i / n * rows + i % n];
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
  system->decays = !alive;
  return true;
}

// A step's matrix can be far more sensitive to rounding than the filter itself, as in a direct
// form with close poles. There its entries are large and cancel, which is all that a large system
// is checked for.
static bool is_well_conditioned(StateSpace *system, double *matrix) {
  const size_t n = system->states;
  const double *states = matrix + (size_t)(1 + system->inputs * STEP_FRAMES) * system->rows;
  if (n <= MOST_SMALL_STATES)
    return powers_agree(system, states, matrix + (size_t)system->rows * system->columns);
  for (size_t i = 0; i < n * n; i++)
    if (!(fabs(states[i / n * system->rows + i % n]) <= 4)) return false;
  return true;
}

bool state_space_update(StateSpace *system, const Kernel *kernel) {
  double *x = system->probe.work + interpreter_work(kernel);
  double *matrix = x + (size_t)system->inputs * STEP_FRAMES;
  system->decays = false;
  probe_kernel(system, kernel, x, matrix);
  if (system->probe.alarm || !is_well_conditioned(system, matrix)) return false;
  const size_t products = pack(system, matrix) / system->width / STEP_FRAMES;  // a frame
  return system->states <= MOST_SMALL_STATES ||
         products < kernel->code.list.count - kernel->varying;
}

void state_space_run(StateSpace *system, const Kernel *kernel, Routine *routine,
                     const Binding *binding, const Moment *moment) {
  const int whole = moment->frames / STEP_FRAMES * STEP_FRAMES;
  if (whole) routine(&system->binding, moment);
  if (whole == moment->frames) return;
  Binding *rest = &system->probe;
  rest->cells = binding->cells;
  for (uint32_t i = 0; i < kernel->shape->inputs.count; i++)
    if (is_signal(kernel, i)) rest->inputs[i] = binding->inputs[i] + whole;
  for (uint32_t i = 0; i < system->outputs; i++) rest->outputs[i] = binding->outputs[i] + whole;
  interpret(kernel, rest, &(Moment){.frames = moment->frames - whole});
}
