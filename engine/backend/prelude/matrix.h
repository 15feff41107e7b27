// The step of a linear system (see state_space.h), for panels of `panel` vectors. Native code
// contains this text. Each column, scaled by its input or state, is added to the panel's sums.
// The inputs come first, since only the states must wait for the step before; and the states go
// by turns to two sets of sums, which halves that wait.

INLINE const vec *add_column(vec *sums, const int panel, const vec *column, double x) {
  EACH(r, panel) sums[r] += x * column[r];
  return column + panel;
}

INLINE void matrix_steps(Binding *b, const Moment *m, const int panel) {
  const int *layout = b->layout;
  const int states = layout[LAYOUT_STATES], outputs = layout[LAYOUT_OUTPUTS];
  const int rows = layout[LAYOUT_ROWS], first_output = (states + W - 1) / W * W;
  double *now = b->work, *next = now + rows;
  now[states] = 0;
  for (int k = 0; k < states; k++) now[k] = b->cells[k];
  for (int i = 0, frames = m->frames; i + STEP_FRAMES <= frames; i += STEP_FRAMES) {
    const vec *column = (const vec *)b->data;
    const int *item = layout + LAYOUT_PANELS;
    for (int row = 0; row < rows; row += panel * W) {
      vec even[MOST_PANEL], odd[MOST_PANEL];
      EACH(r, panel) even[r] = *column++;
      EACH(r, panel) odd[r] = (vec){0};
      for (int input = 0, inputs = *item++; input < inputs; input++) {
        const double *x = b->inputs[input] + i;
        EACH(k, STEP_FRAMES) column = add_column(k % 2 ? odd : even, panel, column, x[k]);
      }
      for (int runs = *item++; runs; runs--, item += 2) {
        for (const double *s = now + item[0], *end = now + item[1]; s < end; s += 2) {
          column = add_column(even, panel, column, s[0]);
          column = add_column(odd, panel, column, s[1]);
        }
      }
      EACH(r, panel) AT(next + row + r * W) = even[r] + odd[r];
    }
    for (int output = 0; output < outputs; output++) {
      const double *y = next + first_output + output * STEP_FRAMES;
      EACH(k, STEP_FRAMES / W) AT(b->outputs[output] + i + k * W) = AT(y + k * W);
    }
    double *const past = now;
    now = next;
    next = past;
  }
  for (int k = 0; k < states; k++) b->cells[k] = now[k];
}
