// The step of a linear system (see state_space.h), for panels of `panel` vectors. Native code
// contains this text. Each column, scaled by its input or state, is added to the panel's sums.
// The inputs come first, since only the states must wait for the step before; and the columns go
// by turns to two sets of sums, which halves that wait.

typedef struct {
  vec even[MOST_PANEL], odd[MOST_PANEL];
  const vec *column;
} Sums;

INLINE void begin_sums(Sums *sums, const int panel) {
  EACH(r, panel) sums->even[r] = *sums->column++;
  EACH(r, panel) sums->odd[r] = -(vec){0};
}

INLINE void add_pair(Sums *sums, const int panel, const double *x) {
  EACH(r, panel) sums->even[r] += x[0] * sums->column[r];
  EACH(r, panel) sums->odd[r] += x[1] * sums->column[panel + r];
  sums->column += 2 * panel;
}

// The usual filter: one input, one output and one full panel, all in registers.
INLINE void small_matrix_steps(Binding *b, const Moment *m, const int panel, const int pairs) {
  const int states = b->layout[LAYOUT_STATES], state_rows = panel - STEP_FRAMES / W;
  const double *restrict data = b->data, *x = b->inputs[0];
  double *restrict y = b->outputs[0], *restrict s = b->work;
  for (int k = 0; k < 2 * pairs; k++) s[k] = k < states ? b->cells[k] : 0;
  for (int i = 0, frames = m->frames; i + STEP_FRAMES <= frames; i += STEP_FRAMES) {
    Sums sums;
    sums.column = (const vec *)data;
    begin_sums(&sums, panel);
    EACH(k, STEP_FRAMES / 2) add_pair(&sums, panel, x + i + 2 * k);
    EACH(k, pairs) add_pair(&sums, panel, s + 2 * k);
    EACH(r, panel)
    AT(r < state_rows ? s + r * W : y + i + (r - state_rows) * W) = sums.even[r] + sums.odd[r];
  }
  for (int k = 0; k < states; k++) b->cells[k] = s[k];
}
