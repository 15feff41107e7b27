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

#if PIECE == 1
#define PIECES 8
#elif PIECE == 2
#define PIECES 4
#elif PIECE == 4
#define PIECES 2
#else
#define PIECES 1
#endif

// EACH(k, count, statement), for a count of 1, 2, 4 or 8. It is written out, because compilers
// decide what may live in registers before they unroll a loop.
// NOLINTBEGIN(bugprone-macro-parentheses): k is declared here
#define EACH_1(k, n, ...) \
  {                       \
    const int k = n;      \
    (void)k;              \
    __VA_ARGS__;          \
  }
#define EACH_2(k, n, ...) EACH_1(k, n, __VA_ARGS__) EACH_1(k, n + 1, __VA_ARGS__)
#define EACH_4(k, n, ...) EACH_2(k, n, __VA_ARGS__) EACH_2(k, n + 2, __VA_ARGS__)
#define EACH_8(k, n, ...) EACH_4(k, n, __VA_ARGS__) EACH_4(k, n + 4, __VA_ARGS__)
#define EACH_OF(k, count, ...)      \
  do {                              \
    EACH_##count(k, 0, __VA_ARGS__) \
  } while (0)
#define EACH(k, count, ...) EACH_OF(k, count, __VA_ARGS__)
// NOLINTEND(bugprone-macro-parentheses)

#if PIECE > 1
typedef double wide __attribute__((vector_size(8 * PIECE), aligned(8)));
typedef double one __attribute__((vector_size(16), aligned(8)));
typedef unsigned long long wide_bits __attribute__((vector_size(8 * PIECE), aligned(8)));
typedef unsigned long long one_bits __attribute__((vector_size(16), aligned(8)));

#define INLINE static inline __attribute__((always_inline, unused))
#define OUTLINE static __attribute__((noinline, unused))
#define RARELY(test) __builtin_expect(!!(test), 0)
#define ITEM(piece, k) (piece)[k]
#define ENDLESS __builtin_inf()
#define NO_NUMBER __builtin_nan("")
#else
typedef double wide;
typedef double one;

#define INLINE static inline
#define OUTLINE static inline
#define RARELY(test) (test)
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

// TinyCC cannot negate an infinity in an initialiser.
#ifdef __TINYC__
#define MINUS_ENDLESS (-1.0 / 0.0)
#else
#define MINUS_ENDLESS (-ENDLESS)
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
#define LIFTED(name, parameters, operands)              \
  INLINE vec vec_##name parameters {                    \
    EACH(k, PIECES, PART(a, k) = wide_##name operands); \
    return a;                                           \
  }
#endif

#define LIFT_1(name) LIFTED(name, (vec a), (PART(a, k)))
#define LIFT_2(name) LIFTED(name, (vec a, vec b), (PART(a, k), PART(b, k)))
#define LIFT_3(name) LIFTED(name, (vec a, vec b, vec c), (PART(a, k), PART(b, k), PART(c, k)))

#endif
