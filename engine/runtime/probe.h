// Machine.probe: finds the matrix that advances a linear part by WIDTH frames. A recursion's cost
// is its latency, and a matrix pays that once a step.
//
// The part itself says what its matrix is. Its routine takes one frame over and over, from states
// and inputs in Machine.scratch to next states and outputs after them, and between frames this
// files the results. Each lane follows one source: the constant, an input's impulse, or a state.
#ifndef INSTANTER_RUNTIME_PROBE_H
#define INSTANTER_RUNTIME_PROBE_H

#include <math.h>

#include "engine/runtime/machine.h"

// So large that any constant term vanishes beside it, and a power of two, which divides exactly.
#define PROBE_SIZE 0x1p200

// In a large system, weights under this are dropped: 14 digits below a double's last.
#define PROBE_NEGLIGIBLE 1e-30

typedef struct {
  double *matrix, *scratch;
  int states, inputs, outputs;
} Probe;

static inline double *probe_panel(const Probe *p, int panel) {
  return p->matrix + MATRIX_HEAD + (long)panel * PANEL_SIZE(MATRIX_COLUMNS(p->states), p->inputs);
}

// The weight of a state in a next state.
static inline double *probe_weight(const Probe *p, int row, int column) {
  return probe_panel(p, row / WIDTH) + PANEL_STATES(p->inputs) + column * WIDTH + row % WIDTH;
}

// Files what a source has caused in `frame`. An impulse that comes later causes the same, later.
static inline void probe_file(const Probe *p, int source, int frame) {
  const double *results = p->scratch + (p->states + p->inputs) * WIDTH + source % WIDTH;
  const double scale = source ? 1 / PROBE_SIZE : 1;
  const int is_input = source && source <= p->inputs;
  const int column = is_input ? PANEL_STATES(source - 1)
                     : source ? PANEL_SIZE(source - 1 - p->inputs, p->inputs)
                              : PANEL_CONSTANT;
  const int last = is_input ? WIDTH - 1 - frame : 0;
  for (int k = 0; k < p->states && (is_input || frame == WIDTH - 1); k++)
    probe_panel(p, k / WIDTH)[column + last * WIDTH + k % WIDTH] = scale * results[k * WIDTH];
  for (int k = 0; k < p->outputs; k++) {
    double *panel = probe_panel(p, VECTORS_FOR(p->states) + k);
    for (int late = 0; late <= last; late++)
      panel[column + late * WIDTH + late + frame] = scale * results[(p->states + k) * WIDTH];
  }
}

static inline void probe_prepare(const Probe *p, int first_source, int frame) {
  const int sources = p->states + p->inputs;
  for (int i = 0; i < sources * WIDTH; i++)
    p->scratch[i] = frame && i < p->states * WIDTH ? p->scratch[sources * WIDTH + i] : 0;
  for (int lane = 0; !frame && lane < WIDTH; lane++) {
    const int source = first_source + lane;
    const int row = source > p->inputs ? source - 1 - p->inputs : p->states + source - 1;
    if (source && source <= sources) p->scratch[row * WIDTH + lane] = PROBE_SIZE;
  }
}

static inline void probe_square(double *matrix, double *product, int n) {
  for (int i = 0; i < n * n; i++) product[i] = 0;
  for (int i = 0; i < n; i++)
    for (int k = 0; k < n; k++)
      for (int j = 0; matrix[i * n + k] != 0 && j < n; j++)
        product[i * n + j] += matrix[i * n + k] * matrix[k * n + j];
  for (int i = 0; i < n * n; i++) matrix[i] = product[i];
}

// A step's matrix can be far more sensitive to rounding than the filter itself, as in a direct form
// with close poles. So a copy is disturbed, and watched as the two part over 2^20 samples.
static inline int probe_powers_agree(const Probe *p) {
  const int n = p->states, size = n * n;
  const double disturbance = 0x1p-40, tolerance = 1e-10 * disturbance / 0x1p-53;
  double *exact = p->scratch, *disturbed = exact + size, *peak = disturbed + size;
  for (int i = 0; i < size; i++) {
    const unsigned up = (unsigned)(i + 1) * 0x9e3779b9U >> 31;
    exact[i] = *probe_weight(p, i / n, i % n);
    disturbed[i] = exact[i] * (up ? 1 + disturbance : 1 - disturbance);
    peak[i] = 0;
  }
  int alive = 1;
  for (int doubling = 0; alive && doubling <= 17; doubling++) {
    if (doubling) probe_square(exact, peak + size, n);
    if (doubling) probe_square(disturbed, peak + size, n);
    alive = 0;
    for (int i = 0; i < size; i++) {
      if (fabs(exact[i]) > peak[i]) peak[i] = fabs(exact[i]);
      if (!(fabs(disturbed[i] - exact[i]) <= tolerance * peak[i] + 1e-100)) return 0;
      alive |= fabs(exact[i]) > 1e-3 * peak[i];
    }
  }
  p->matrix[MATRIX_DECAYS] = !alive;
  return 1;
}

// Marks each panel's band, and returns the columns in all of them. Entries that are large would
// cancel, which is all that a large system is checked for; then the count is infinite.
static inline double probe_find_bands(const Probe *p) {
  double columns = 0;
  for (int index = 0; index < VECTORS_FOR(p->states) + p->outputs; index++) {
    double *panel = probe_panel(p, index);
    int first = p->states, end = 0;
    for (int i = 0; i < p->states * WIDTH; i++) {
      const double size = fabs(panel[PANEL_STATES(p->inputs) + i]);
      if (size <= PROBE_NEGLIGIBLE && p->states > MOST_CHECKED_STATES) continue;
      if (!(size <= 4) && index < VECTORS_FOR(p->states)) columns = HUGE_VAL;
      if (!end) first = i / WIDTH & -2;
      end = i / WIDTH + 1;
    }
    panel[PANEL_BAND_FIRST] = first;
    panel[PANEL_BAND_END] = end;
    columns += end > first ? end - first : 0;
  }
  return columns;
}

static inline void probe_skew_block(double *block, int columns, int rows) {
  double plain[WIDTH * WIDTH];
  for (int i = 0; i < columns * WIDTH; i++) plain[i] = block[i];
  for (int d = 0; d < columns && d < rows; d++)
    for (int k = 0; k < WIDTH; k++)
      block[d * WIDTH + k] =
          plain[((k ^ (d & 3)) & (columns - 1)) * WIDTH + ((k ^ (d & 4)) & (rows - 1))];
}

// From columns to diagonals.
static inline void probe_skew(const Probe *p) {
  const int period = MATRIX_PERIOD(p->states);
  for (int index = 0; index < VECTORS_FOR(p->states) + p->outputs; index++) {
    double *panel = probe_panel(p, index);
    const int rows = index ? WIDTH : period;
    probe_skew_block(panel + PANEL_CONSTANT, 1, rows);
    for (int i = 0; i < p->inputs; i++) probe_skew_block(panel + PANEL_STATES(i), WIDTH, rows);
    if (p->states <= WIDTH) probe_skew_block(panel + PANEL_STATES(p->inputs), period, rows);
  }
}

// Nonzero once the matrix is whole. `budget` is what a frame of the recursion costs.
static inline int probe_matrix(const Machine *m, double *matrix, int states, int inputs,
                               int outputs, int budget, int step) {
  Probe p;
  p.matrix = matrix;
  p.scratch = m->scratch;
  p.states = states;
  p.inputs = inputs;
  p.outputs = outputs;
  const int sources = 1 + inputs + states;
  const double *const end = probe_panel(&p, VECTORS_FOR(states) + outputs);
  for (double *entry = matrix; !step && entry < end; entry++) *entry = 0;
  for (int lane = 0; step && lane < WIDTH; lane++) {
    const int source = (step - 1) / WIDTH * WIDTH + lane;
    if (source < sources) probe_file(&p, source, (step - 1) % WIDTH);
  }
  if (step < VECTORS_FOR(sources) * WIDTH) {
    probe_prepare(&p, step / WIDTH * WIDTH, step % WIDTH);
    return 0;
  }
  const double columns = probe_find_bands(&p);
  if (states <= MOST_CHECKED_STATES ? !probe_powers_agree(&p) : !(columns < budget * WIDTH))
    m->progress->unfit = 1;
  probe_skew(&p);
  return 1;
}

#endif
