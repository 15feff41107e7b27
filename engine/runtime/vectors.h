// Moving the items of vectors: to and from memory, along time, and between frames and lanes.
#ifndef INSTANTER_RUNTIME_VECTORS_H
#define INSTANTER_RUNTIME_VECTORS_H

INLINE vec vec_splat(double x) {
  vec y;
  EACH(k, PIECES, PART(y, k) = wide_splat(x));
  return y;
}

INLINE vec vec_load(const double *items) {
  vec y;
  EACH(k, PIECES, PART(y, k) = ((const wide *)items)[k]);
  return y;
}

INLINE void vec_store(double *items, vec x) { EACH(k, PIECES, ((wide *)items)[k] = PART(x, k)); }

INLINE double one_first(one x) { return ITEM(x, 0); }
INLINE double vec_first(vec x) { return ITEM(PART(x, 0), 0); }

// Whether all items, or some, are above 0.
INLINE int vec_all(vec x) {
  int all = 1;
  EACH(k, PIECES, all &= wide_all(PART(x, k)));
  return all;
}

INLINE int vec_some(vec x) {
  int some = 0;
  EACH(k, PIECES, some |= wide_some(PART(x, k)));
  return some;
}

INLINE vec vec_ordinals(void) {
  static const double ordinals[WIDTH] = {0, 1, 2, 3, 4, 5, 6, 7};
  return vec_load(ordinals);
}

// The last of `count` frames, in every item.
INLINE vec vec_last(vec x, int count) {
#if PIECE == 8
  const wide_bits last = (wide_bits){0} + (unsigned long long)(count - 1);
  __asm__("vpermpd %1, %2, %0" : "=v"(x) : "v"(x), "v"(last));
  return x;
#else
  if (RARELY(count != WIDTH)) {
    double items[WIDTH];
    vec_store(items, x);
    return vec_splat(items[count - 1]);
  }
  return vec_splat(ITEM(PART(x, PIECES - 1), PIECE - 1));
#endif
}

// SHUFFLE picks items of two pieces, which are numbered on from the first through the second.
#if PIECE == 1
#define SHUFFLE(a, b, k) ((k) ? (b) : (a))
#elif defined(__clang__)
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (wide_bits){__VA_ARGS__})
#endif

INLINE one one_function(one a, int which) {
  return which == TWIN_TANH ? one_tanh(a) : which == TWIN_EXP ? one_exp(a) : one_log(a);
}

// A function of a and of b for the price of one: each takes half of a `one`. The first is left in
// a.
INLINE one one_twin(one *a, one b, int which) {
#if PIECE > 1
  if (which != TWIN_LOG || !RARELY(!one_all(one_is_normal(*a)) || !one_all(one_is_normal(b)))) {
    const one y = one_function((one){(*a)[0], b[1]}, which);
    *a = (one){y[0], y[0]};
    return (one){y[1], y[1]};
  }
#endif
  *a = one_function(*a, which);
  return one_function(b, which);
}

// ITEMS(f, n) lists f(k, n) for each item k of a piece.
#if PIECE == 1
#define ITEMS(f, n) f(0, n)
#elif PIECE == 2
#define ITEMS(f, n) f(0, n), f(1, n)
#elif PIECE == 4
#define ITEMS(f, n) f(0, n), f(1, n), f(2, n), f(3, n)
#else
#define ITEMS(f, n) f(0, n), f(1, n), f(2, n), f(3, n), f(4, n), f(5, n), f(6, n), f(7, n)
#endif

#define DELAYED(k, n) ((k) + PIECE - (n) % PIECE)
#define FLIPPED(k, n) (((k) ^ (n)) % PIECE)
#define EVERY_OTHER(k, n) (2 * (k) + (n))
#define BY_TURNS(k, n) (((n) + (k)) % 2 * PIECE + ((n) + (k)) / 2)
#define EVEN_RUNS(k, n) (((k) & (n) ? (k) - (n) + PIECE : (k)) % (2 * PIECE))
#define ODD_RUNS(k, n) (((k) & (n) ? (k) + PIECE : (k) + (n)) % (2 * PIECE))

// x, later by 1, 2 or 4 frames. The last items of `before` are its past.
INLINE vec vec_slide(vec before, vec x, int frames) {
  vec y;
#if PIECE == 8  // compilers would choose slower shuffles
  if (frames == 1)
    __asm__("valignq $7, %1, %2, %0" : "=v"(y) : "v"(before), "v"(x));
  else if (frames == 2)
    __asm__("valignq $6, %1, %2, %0" : "=v"(y) : "v"(before), "v"(x));
  else
    __asm__("valignq $4, %1, %2, %0" : "=v"(y) : "v"(before), "v"(x));
#else
  const int whole = frames / PIECE;
  EACH(k, PIECES, {
    const wide late = k >= whole ? PART(x, k - whole) : PART(before, PIECES - 1);
    const wide early = k > whole ? PART(x, k - whole - 1) : PART(before, PIECES - 1);
    PART(y, k) = frames == 1   ? SHUFFLE(early, late, ITEMS(DELAYED, 1))
                 : frames == 2 ? SHUFFLE(early, late, ITEMS(DELAYED, 2))
                               : SHUFFLE(early, late, ITEMS(DELAYED, 4));
  });
#endif
  return y;
}

// x, a frame later. Only the last item of `kept` counts.
INLINE vec vec_shift(vec *kept, vec x, int count) {
  const vec y = vec_slide(*kept, x, 1);
  *kept = RARELY(count != WIDTH) ? vec_last(x, count) : x;
  return y;
}

INLINE one vec_final(vec x) { return one_splat(ITEM(PART(x, PIECES - 1), PIECE - 1)); }

// Gives what was kept, and keeps the sum of gain·that and drive, or the larger of the two.
INLINE vec vec_carry(vec *kept, vec gain, vec drive, int larger) {
  const vec before = *kept;
  *kept = larger ? vec_max(vec_mul(gain, before), drive) : vec_add(vec_mul(gain, before), drive);
  return before;
}

INLINE vec vec_decimate(const double *items, int odd) {
  vec y;
  EACH(k, PIECES, {
    const wide a = ((const wide *)items)[2 * k], b = ((const wide *)items)[2 * k + 1];
    PART(y, k) = odd ? SHUFFLE(a, b, ITEMS(EVERY_OTHER, 1)) : SHUFFLE(a, b, ITEMS(EVERY_OTHER, 0));
  });
  return y;
}

INLINE vec vec_interleave(const double *even, const double *odd) {
  vec y;
  EACH(k, PIECES, {
    const wide a = ((const wide *)even)[k / 2], b = ((const wide *)odd)[k / 2];
    PART(y, k) = k % 2 ? SHUFFLE(a, b, ITEMS(BY_TURNS, PIECE)) : SHUFFLE(a, b, ITEMS(BY_TURNS, 0));
  });
  return y;
}

// Swaps the odd runs of n items in each row with the even runs of the row n below.
#define EXCHANGE(rows, n)                                              \
  EACH(                                                                \
      k, PIECE, if (!(k & (n)) && (n) < PIECE) {                       \
        const wide a = (rows)[k], b = (rows)[(k + (n)) % PIECE];       \
        (rows)[k] = SHUFFLE(a, b, ITEMS(EVEN_RUNS, n));                \
        (rows)[(k + (n)) % PIECE] = SHUFFLE(a, b, ITEMS(ODD_RUNS, n)); \
      })

// WIDTH vectors of frames become a vector of lanes for each frame, and back.
INLINE void square_transpose(wide *restrict to, const wide *restrict from) {
  wide rows[PIECE];
  EACH(k, PIECE, rows[k] = from[k * PIECES]);
  EXCHANGE(rows, 1);
  EXCHANGE(rows, 2);
  EXCHANGE(rows, 4);
  EACH(k, PIECE, to[k * PIECES] = rows[k]);
}

INLINE void tile_transpose(double *restrict to, const double *restrict from) {
  EACH(row, PIECES,
       EACH(column, PIECES,
            square_transpose((wide *)to + column * WIDTH + row,
                             (const wide *)from + row * WIDTH + column)));
}

// The first item of each of WIDTH buffers.
INLINE vec vec_firsts(const double *memory, const int *buffers) {
  double items[WIDTH];
  EACH(k, 8, items[k] = memory[buffers[k]]);
  return vec_load(items);
}

// Where a signal enters what an edit has kept. During the crossfade the old program records it, and
// the new one fades from that recording to its own, so that no step gets into the state.
INLINE vec vec_seam(const Stretch *stretch, int seam, int frame, vec x) {
  if (RARELY(stretch->tapes) && stretch->tapes[seam]) {
    double *const tape = stretch->tapes[seam] + frame;
    if (!stretch->keep)
      vec_store(tape, x);
    else
      x = vec_add(x, vec_mul(vec_load(stretch->keep + frame), vec_sub(vec_load(tape), x)));
  }
  return x;
}

INLINE void vec_fault(const Machine *m, double *faults, vec count) {
  if (RARELY(vec_some(count))) {
    vec_store(faults, vec_add(vec_load(faults), count));
    m->progress->alarms |= ALARM_GAIN;
  }
}

// Item k comes from item k ^ flip, for a flip of 1, 2, 3 or 4. Such shuffles are the cheapest.
INLINE vec vec_flip(vec x, int flip) {
  vec y;
  EACH(k, PIECES, {
    const wide a = PART(x, k ^ (flip / PIECE));
    PART(y, k) = flip == 1   ? SHUFFLE(a, a, ITEMS(FLIPPED, 1))
                 : flip == 2 ? SHUFFLE(a, a, ITEMS(FLIPPED, 2))
                 : flip == 3 ? SHUFFLE(a, a, ITEMS(FLIPPED, 3))
                             : SHUFFLE(a, a, ITEMS(FLIPPED, 4));
  });
  return y;
}

// sum + Σ diagonals[d]·flip(x, d), over 2 or 4 diagonals, in the first `items` at least.
INLINE vec vec_diagonals(vec sum, vec x, const double *diagonals, int count, int items) {
  const wide *const d = (const wide *)diagonals;
  const vec x1 = vec_flip(x, 1), x2 = vec_flip(x, 2), x3 = vec_flip(x, 3);
  EACH(
      k, PIECES, if (k * PIECE < items) {
        const wide even = PART(sum, k) + d[k] * PART(x, k), odd = d[PIECES + k];
        PART(sum, k) = count == 2 ? even + odd * PART(x1, k)
                                  : (even + d[2 * PIECES + k] * PART(x2, k)) +
                                        (odd * PART(x1, k) + d[3 * PIECES + k] * PART(x3, k));
      });
  return sum;
}

// sum + M·x, for a block of a matrix as machine.h lays it out. x repeats with the period `columns`,
// and the result with `rows`. A `causal` block is zero above its diagonal.
INLINE vec vec_product(vec sum, vec x, const double *block, int columns, int rows, int causal) {
  const vec nothing = vec_splat(-0.0);
  if (columns < WIDTH) {
    sum = vec_diagonals(sum, x, block, columns, rows);
  } else if (rows == WIDTH) {
    const vec far = vec_diagonals(nothing, x, block + 4 * WIDTH, 4, causal ? 4 : WIDTH);
    sum = vec_add(vec_diagonals(sum, x, block, 4, WIDTH), vec_flip(far, 4));
  } else {
    vec shares = vec_diagonals(nothing, x, block, rows, WIDTH);
    shares = vec_add(shares, vec_flip(shares, 4));
    sum = vec_add(sum, rows == 2 ? vec_add(shares, vec_flip(shares, 2)) : shares);
  }
  EACH(k, PIECES, if (k * PIECE >= rows) PART(sum, k) = PART(sum, k * PIECE % rows / PIECE));
  return sum;
}

// At most WIDTH states, repeated to fill a vector.
INLINE vec vec_states(const double *cells, int count) {
  const int period = MATRIX_PERIOD(count);
  vec y = vec_splat(0);
  EACH(k, 8, {
    const int own = k & (period - 1);
    ITEM(PART(y, k / PIECE), k % PIECE) = own < count ? cells[own] : 0;
  });
  return y;
}

// Steps such states, and gives them as they were.
INLINE vec vec_advance(vec *states, vec drive, const double *block, int period) {
  const vec before = *states;
  *states = vec_product(drive, before, block, period, period, 0);
  return before;
}

// The states' part of a panel of a larger matrix. A long chain's is a band, and so costs in
// proportion to its length.
INLINE vec vec_band(vec sum, const double *panel, int inputs, const double *states) {
  const double *columns = panel + PANEL_STATES(inputs);
  vec odd = vec_splat(0);
  for (int k = (int)panel[PANEL_BAND_FIRST], end = (int)panel[PANEL_BAND_END]; k < end; k += 2) {
    sum = vec_add(sum, vec_mul(vec_splat(states[k]), vec_load(columns + k * WIDTH)));
    odd = vec_add(odd, vec_mul(vec_splat(states[k + 1]), vec_load(columns + (k + 1) * WIDTH)));
  }
  return vec_add(sum, odd);
}

#endif
