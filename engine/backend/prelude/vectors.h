// The types of native code, which contains this text. W is the number of doubles in a vector.
// A lone recursion runs on a `pair` of equal doubles, which unlike a scalar selects without
// branching. No system header is included: parsing one takes longer than compiling a kernel.

typedef double vec __attribute__((vector_size(8 * W), aligned(8)));
typedef double pair __attribute__((vector_size(16), aligned(8)));
typedef unsigned long long vec_bits __attribute__((vector_size(8 * W), aligned(8)));
typedef unsigned long long pair_bits __attribute__((vector_size(16), aligned(8)));

#define INLINE static inline __attribute__((always_inline))
#define AT(pointer) (*(vec *)(pointer))
// NOLINTNEXTLINE(bugprone-macro-parentheses): k is declared here
#define EACH(k, count) _Pragma("GCC unroll 8") for (int k = 0; k < (count); k++)

// Reading memory for a vector of frames, starting at `time`.

INLINE vec tap_frames(const Binding *b, const Memory *line, long long time, vec age) {
  b->library->tap((double *)&age, line, time);
  return age;
}

INLINE vec steady_tap_frames(const Binding *b, const Memory *line, long long time, double age) {
  const long long at = (time - (long long)age) & line->last;
  return at + W - 1 <= line->last ? AT(line->samples + at)
                                  : tap_frames(b, line, time, age - (vec){0});
}

INLINE vec lookup_frames(const Binding *b, const Memory *table, vec index) {
  b->library->lookup((double *)&index, table);
  return index;
}

INLINE vec convolve_frames(const Binding *b, const Memory *line, long long time,
                           const Memory *table) {
  vec y;
  b->library->convolve((double *)&y, line, time, table);
  return y;
}
