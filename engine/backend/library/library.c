// Vector code that is the same for every patch, so that no load waits for it to compile. It is
// built once for each width W, with that width's instructions.
#include "engine/backend/library/library.h"

#include "engine/equations/operations.h"

// clang-format off
#include "engine/backend/prelude/vectors.h"
#define V vec
#define B vec_bits
#define N W
#define F(name) vec_##name
#include "engine/backend/prelude/maths.h"
#include "engine/backend/prelude/matrix.h"
// clang-format on

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (vec_bits){__VA_ARGS__})
#endif

// EXCHANGE_n swaps the odd n-blocks of row a with the even ones of row b.
#define EXCHANGE(a, b, low, high)        \
  {                                      \
    const vec kept = SHUFFLE(a, b, low); \
    (b) = SHUFFLE(a, b, high);           \
    (a) = kept;                          \
  }
#if W == 2
#define LOW_1 0, 2
#define HIGH_1 1, 3
#elif W == 4
#define LOW_1 0, 4, 2, 6
#define HIGH_1 1, 5, 3, 7
#define LOW_2 0, 1, 4, 5
#define HIGH_2 2, 3, 6, 7
#else
#define LOW_1 0, 8, 2, 10, 4, 12, 6, 14
#define HIGH_1 1, 9, 3, 11, 5, 13, 7, 15
#define LOW_2 0, 1, 8, 9, 4, 5, 12, 13
#define HIGH_2 2, 3, 10, 11, 6, 7, 14, 15
#define LOW_4 0, 1, 2, 3, 8, 9, 10, 11
#define HIGH_4 4, 5, 6, 7, 12, 13, 14, 15
#endif

INLINE void transpose(vec *r) {
  EACH(k, W / 2)
  EXCHANGE(r[2 * k], r[2 * k + 1], LOW_1, HIGH_1)
#if W >= 4
  EACH(k, W / 2)
  EXCHANGE(r[k + (k & 2)], r[k + (k & 2) + 2], LOW_2, HIGH_2)
#endif
#if W == 8
  EACH(k, W / 2) EXCHANGE(r[k], r[k + 4], LOW_4, HIGH_4)
#endif
}

static void gather(double *tile, double *const *buffers, int first, int frames) {
  for (int j = 0; j < frames; j += W) {
    vec r[W];
    EACH(k, W) r[k] = AT(buffers[k] + first + j);
    transpose(r);
    EACH(k, W) AT(tile + (j + k) * W) = r[k];
  }
}

static void scatter(const double *tile, double *const *buffers, int first, int frames) {
  for (int j = 0; j < frames; j += W) {
    vec r[W];
    EACH(k, W) r[k] = AT(tile + (j + k) * W);
    transpose(r);
    EACH(k, W) AT(buffers[k] + first + j) = r[k];
  }
}

static void tap(double *ages, const Memory *line, long long time) {
  EACH(k, W) ages[k] = memory_tap(line, time + k, ages[k]);
}

static void lookup(double *indices, const Memory *table) {
  EACH(k, W) indices[k] = memory_lookup(table, indices[k]);
}

static void convolve(double *y, const Memory *line, long long time, const Memory *table) {
  const double *h = table->samples;
  vec sums[4] = {{0}};
  for (long long k = 0; k <= table->last;) {
    const long long at = (time - 1 - k) & line->last, first_seam = line->last + 2 - W;
    const double *x = line->samples + at;
    long long end = k + at;
    double seam[2 * W];  // vectors that span the ring's end are read from a copy
    if (at >= first_seam) {
      for (int j = 0; j < 2 * W; j++) seam[j] = line->samples[(first_seam + j) & line->last];
      x = seam + (at - first_seam);
      end -= first_seam;
    }
    if (end > table->last) end = table->last;
    for (; k + 3 <= end; k += 4, x -= 4) EACH(j, 4) sums[j] += h[k + j] * AT(x - j);
    for (; k <= end; k++, x--) sums[0] += h[k] * AT(x);
  }
  AT(y) = (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

INLINE vec vec_add(vec a, vec b) { return a + b; }
INLINE vec vec_sub(vec a, vec b) { return a - b; }
INLINE vec vec_neg(vec a) { return -a; }
INLINE vec vec_mul(vec a, vec b) { return a * b; }
INLINE vec vec_div(vec a, vec b) { return a / b; }

#define OPERANDS_1 AT(a.samples + (i & a.mask))
#define OPERANDS_2 OPERANDS_1, AT(b.samples + (i & b.mask))
#define OPERANDS_3 OPERANDS_2, AT(c.samples + (i & c.mask))

static void operate(int op, double *y, const Operand *operands, int frames) {
  const Operand a = operands[0], b = operands[1], c = operands[2];
  switch (op) {
#define ROW(op, name, arity, ...)                                                 \
  case OP_##op:                                                                   \
    for (int i = 0; i < frames; i += W) AT(y + i) = vec_##name(OPERANDS_##arity); \
    break;
    ARITHMETIC(ROW)
#undef ROW
    default: break;
  }
}

INLINE void matrix_steps(Binding *b, const Moment *m, const int panel) {
  const int *layout = b->layout;
  const int states = layout[LAYOUT_STATES], outputs = layout[LAYOUT_OUTPUTS];
  const int rows = layout[LAYOUT_ROWS], first_output = (states + W - 1) / W * W;
  double *now = b->work, *next = now + rows;
  now[states] = 0;
  for (int k = 0; k < states; k++) now[k] = b->cells[k];
  for (int i = 0, frames = m->frames; i + STEP_FRAMES <= frames; i += STEP_FRAMES) {
    Sums sums;
    sums.column = (const vec *)b->data;
    const int *item = layout + LAYOUT_PANELS;
    for (int row = 0; row < rows; row += panel * W) {
      begin_sums(&sums, panel);
      for (int input = 0, inputs = *item++; input < inputs; input++)
        EACH(k, STEP_FRAMES / 2) add_pair(&sums, panel, b->inputs[input] + i + 2 * k);
      for (int runs = *item++; runs; runs--, item += 2)
        for (const double *s = now + item[0], *end = now + item[1]; s < end; s += 2)
          add_pair(&sums, panel, s);
      EACH(r, panel) AT(next + row + r * W) = sums.even[r] + sums.odd[r];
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

static void steps_1(Binding *b, const Moment *m) { matrix_steps(b, m, 1); }
static void steps_2(Binding *b, const Moment *m) { matrix_steps(b, m, 2); }
static void steps_3(Binding *b, const Moment *m) { matrix_steps(b, m, 3); }
static void steps_4(Binding *b, const Moment *m) { matrix_steps(b, m, 4); }

const Library LIBRARY = {
    gather, scatter, tap, lookup, convolve, operate, {steps_1, steps_2, steps_3, steps_4}};
