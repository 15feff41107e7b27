// The types of native code, which contains this text. W is the number of doubles in a vector.
// A lone recursion runs on a `pair` of equal doubles, which unlike a scalar selects without
// branching. No system header is included: parsing one takes longer than compiling a kernel.

typedef double vec __attribute__((vector_size(8 * W), aligned(8)));
typedef double pair __attribute__((vector_size(16), aligned(8)));
typedef unsigned long long vec_bits __attribute__((vector_size(8 * W), aligned(8)));
typedef unsigned long long pair_bits __attribute__((vector_size(16), aligned(8)));

#define INLINE static inline __attribute__((always_inline))
#define AT(pointer) (*(vec *)(pointer))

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

#define EACH(k, count) _Pragma("GCC unroll 8") for (int k = 0; k < (count); k++)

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

// Buffers hold a vector of frames; a tile holds, for each frame, a vector of lanes.
__attribute__((noinline, unused)) static void gather(vec *tile, double *const *buffers, int first,
                                                     int frames) {
  for (int j = 0; j < frames; j += W) {
    vec r[W];
    EACH(k, W) r[k] = AT(buffers[k] + first + j);
    transpose(r);
    EACH(k, W) tile[j + k] = r[k];
  }
}

__attribute__((noinline, unused)) static void scatter(const vec *tile, double *const *buffers,
                                                      int first, int frames) {
  for (int j = 0; j < frames; j += W) {
    vec r[W];
    EACH(k, W) r[k] = tile[j + k];
    transpose(r);
    EACH(k, W) AT(buffers[k] + first + j) = r[k];
  }
}

// Reading memory for a vector of frames, starting at `time`.

__attribute__((noinline, unused)) static vec tap_frames(const Memory *line, long long time,
                                                        vec age) {
  vec y = age;
  EACH(k, W) y[k] = memory_tap(line, time + k, age[k]);
  return y;
}

INLINE vec steady_tap_frames(const Memory *line, long long time, double age) {
  const long long at = (time - (long long)age) & line->last;
  return at + W - 1 <= line->last ? AT(line->samples + at) : tap_frames(line, time, age - (vec){0});
}

__attribute__((noinline, unused)) static vec lookup_frames(const Memory *table, vec index) {
  EACH(k, W) index[k] = memory_lookup(table, index[k]);
  return index;
}

__attribute__((noinline, unused)) static vec convolve_frames(const Memory *line, long long time,
                                                             const Memory *table) {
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
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}
