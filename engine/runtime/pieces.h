// The processor's own vectors. A `wide` is PIECE doubles, and a `vec` is as many of those as make
// WIDTH. A lone recursion runs on a `one`: two equal doubles, which unlike a scalar select without
// branching. Where the compiler has no vectors, both are plain doubles.
#ifndef INSTANTER_RUNTIME_PIECES_H
#define INSTANTER_RUNTIME_PIECES_H

#ifndef PIECE
#if !defined(__GNUC__) || defined(__TINYC__) || !(defined(__SSE2__) || defined(__aarch64__))
#define PIECE 1
#elif defined(__AVX512VL__) && defined(__AVX512DQ__) && defined(__FMA__)
#define PIECE 8
#elif defined(__AVX2__) && defined(__FMA__)
#define PIECE 4
#else
#define PIECE 2
#endif
#endif

#define PIECES (8 / PIECE)

#if PIECE > 1
typedef double wide __attribute__((vector_size(8 * PIECE), aligned(8)));
typedef double one __attribute__((vector_size(16), aligned(8)));
typedef unsigned long long wide_bits __attribute__((vector_size(8 * PIECE), aligned(8)));
typedef unsigned long long one_bits __attribute__((vector_size(16), aligned(8)));

#define INLINE static inline __attribute__((always_inline, unused))
#define OUTLINE static __attribute__((noinline, unused))
#define RARELY(test) __builtin_expect(!!(test), 0)
// NOLINTNEXTLINE(bugprone-macro-parentheses): k is declared here
#define EACH(k, count) _Pragma("GCC unroll 8") for (int k = 0; k < (count); k++)
#define ITEM(piece, k) (piece)[k]
#define ENDLESS __builtin_inf()
#define NO_NUMBER __builtin_nan("")
#else
typedef double wide;
typedef double one;

#define INLINE static inline
#define OUTLINE static inline
#define RARELY(test) (test)
#define EACH(k, count) for (int k = 0; k < (count); k++)
#define ITEM(piece, k) (piece)
#define ENDLESS HUGE_VAL
#define NO_NUMBER ((double)NAN)

INLINE double one_splat(double x) { return x; }
INLINE int one_all(double a) { return a > 0; }
INLINE int one_some(double a) { return a > 0; }
#define wide_splat one_splat
#define wide_all one_all
#define wide_some one_some
#endif

#define one_add(a, b) ((a) + (b))
#define one_sub(a, b) ((a) - (b))
#define one_neg(a) (-(a))
#define one_mul(a, b) ((a) * (b))
#define one_div(a, b) ((a) / (b))
#define wide_add one_add
#define wide_sub one_sub
#define wide_neg one_neg
#define wide_mul one_mul
#define wide_div one_div

// LIFT_n(name) makes vec_name of wide_name.
#if PIECES == 1
typedef wide vec;
#define PART(v, k) (v)
#define LIFTED(name, parameters, operands) \
  INLINE vec vec_##name parameters { return wide_##name operands; }
#else
typedef struct {
  wide parts[PIECES];
} vec;
#define PART(v, k) (v).parts[k]
#define LIFTED(name, parameters, operands)             \
  INLINE vec vec_##name parameters {                   \
    EACH(k, PIECES) PART(a, k) = wide_##name operands; \
    return a;                                          \
  }
#endif

#define LIFT_1(name) LIFTED(name, (vec a), (PART(a, k)))
#define LIFT_2(name) LIFTED(name, (vec a, vec b), (PART(a, k), PART(b, k)))
#define LIFT_3(name) LIFTED(name, (vec a, vec b, vec c), (PART(a, k), PART(b, k), PART(c, k)))

#endif
