// The operations of equations/operations.h, for vectors. Native code contains this text twice, for
// each type V: it has N distinct elements, B holds its bits, and F(name) names its functions.
//
// Errors are relative and measured against libm by the tests; NaN always comes through.

INLINE V F(splat)(double x) { return x - (V){0}; }
INLINE V F(pick)(B mask, V a, V b) { return (V)((mask & (B)a) | (~mask & (B)b)); }

INLINE V F(abs)(V a) { return (V)((B)a & 0x7fffffffffffffffULL); }
INLINE V F(gt)(V a, V b) { return (V)((B)(a > b) & (B)F(splat)(1)); }
INLINE V F(choose)(V a, V b, V c) { return F(pick)((B)(a > 0), b, c); }
INLINE V F(softsign)(V a) { return a / (1 + F(abs)(a)); }

// Rare or slow operations go to libm, an element at a time.
#define BY_ELEMENT(name, expression)                             \
  __attribute__((noinline, unused)) static V F(name)(V a, V b) { \
    (void)b;                                                     \
    for (int k = 0; k < N; k++) a[k] = expression;               \
    return N == 1 ? F(splat)(a[0]) : a;                          \
  }
BY_ELEMENT(libm_pow, __builtin_pow(a[k], b[k]))
BY_ELEMENT(remainder, __builtin_fmod(a[k], b[k]))
BY_ELEMENT(libm_log, __builtin_log(a[k]))
BY_ELEMENT(libm_atanh, __builtin_atanh(a[k]))
BY_ELEMENT(libm_asinh, __builtin_asinh(a[k]))
BY_ELEMENT(libm_atan, __builtin_atan(a[k]))
BY_ELEMENT(libm_sin, __builtin_sin(a[k]))
BY_ELEMENT(libm_cos, __builtin_cos(a[k]))
BY_ELEMENT(libm_tan, __builtin_tan(a[k]))
#undef BY_ELEMENT

INLINE V F(log)(V a) { return F(libm_log)(a, a); }
INLINE V F(atanh)(V a) { return F(libm_atanh)(a, a); }
INLINE V F(atan)(V a) { return F(libm_atan)(a, a); }
INLINE V F(asinh)(V a) { return F(libm_asinh)(a, a); }

INLINE V F(mod)(V a, V b) {
  const V rest = F(remainder)(a, b);
  return F(pick)((B)(rest != 0) & ((B)(rest < 0) ^ (B)(b < 0)), rest + b, rest);
}

// The compilers share no builtins for these single instructions.
#if defined(__AVX512VL__) || (defined(__AVX2__) && W <= 4)
#ifdef __AVX512VL__
#define REGISTER "v"
#define ROUND_DOWN "vrndscalepd $9, %1, %0"
#else
#define REGISTER "x"
#define ROUND_DOWN "vroundpd $9, %1, %0"
#endif
#define INSTRUCTION(text, ...)                   \
  V y;                                           \
  __asm__(text : "=" REGISTER(y) : __VA_ARGS__); \
  return y
INLINE V F(min)(V a, V b) { INSTRUCTION("vminpd %1, %2, %0", REGISTER(a), REGISTER(b)); }
INLINE V F(max)(V a, V b) { INSTRUCTION("vmaxpd %1, %2, %0", REGISTER(a), REGISTER(b)); }
INLINE V F(sqrt)(V a) { INSTRUCTION("vsqrtpd %1, %0", REGISTER(a)); }
INLINE V F(floor)(V a) { INSTRUCTION(ROUND_DOWN, REGISTER(a)); }
#undef INSTRUCTION
#undef ROUND_DOWN
#undef REGISTER

INLINE int F(any)(B mask) {
  int bits;
#if N == 8
  __asm__("vpmovq2m %1, %%k1\n\tkmovb %%k1, %0" : "=r"(bits) : "v"(mask) : "k1");
#else
  __asm__("vmovmskpd %1, %0" : "=r"(bits) : "x"(mask));
#endif
  return bits;
}
#else
INLINE V F(min)(V a, V b) { return F(pick)((B)(b < a), b, a); }
INLINE V F(max)(V a, V b) { return F(pick)((B)(b > a), b, a); }

INLINE V F(sqrt)(V a) {
  EACH(k, N) a[k] = __builtin_sqrt(a[k]);
  return N == 1 ? F(splat)(a[0]) : a;
}

INLINE V F(floor)(V a) {
  const V whole = (V)((B)F(splat)(0x1p52) | ((B)a & 0x8000000000000000ULL));
  const V nearest = (a + whole) - whole;
  return F(pick)((B)(F(abs)(a) < 0x1p52), nearest - F(gt)(nearest, a), a);
}

INLINE int F(any)(B mask) {
  unsigned long long bits = 0;
  EACH(k, N) bits |= mask[k];
  return bits != 0;
}
#endif

INLINE int F(all)(B mask) { return !F(any)(~mask); }
INLINE V F(fract)(V a) { return a - F(floor)(a); }
INLINE V F(limit)(V a, double low, double high) {
  return F(min)(F(max)(a, F(splat)(low)), F(splat)(high));
}

INLINE V F(scramble)(V a) {
  B z = (B)a;
  z = (z ^ z >> 32) + 0x9e3779b97f4a7c15ULL;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
  return (V)((z ^ z >> 31) >> 12 | 0x4000000000000000ULL) - 3;
}

// Adding this rounds to a whole number, and leaves that number in the low bits.
#define ROUNDER 0x1.8p52

// e^(scale·a) = 2^k·(even + odd)/(even - odd), by the [6/6] Padé approximant within ±ln(2)/2.
// `plus` and `minus` are that numerator plus and minus the denominator, with no cancellation.
typedef struct {
  V above, below, plus, minus;
} F(Exponential);

INLINE F(Exponential) F(exponential)(V a, double scale) {
  const V rounded = a * (scale * 1.4426950408889634) + (ROUNDER + 1023);
  const V k = rounded - (ROUNDER + 1023), power = (V)((B)rounded << 52);
  const V r = (a - k * (0x1.62e42fefa38p-1 / scale)) - k * (0x1.ef35793c7673p-45 / scale);
  const double s = scale * scale;
  const V z = r * r, zz = z * z;
  const V even = (1 + z * (s * 5 / 44)) + zz * (s * s / 792 + z * (s * s * s / 665280));
  const V odd = r * ((scale / 2 + z * (scale * s / 66)) + zz * (scale * s * s / 15840));
  return (F(Exponential)){power * (even + odd), even - odd, even * (power + 1) + odd * (power - 1),
                          even * (power - 1) + odd * (power + 1)};
}

// Within 1e-15 from -708 to 709; beyond, zero and infinity.
INLINE V F(exp)(V a) {
  const F(Exponential) e = F(exponential)(F(limit)(a, -709.1, 709.8), 1);
  return e.above / e.below;
}

// Octaves are most of what is raised to a power. Whole ones are exact, and the rest within 1e-15.
INLINE V F(pow)(V a, V b) {
  if (!F(all)((B)(a == 2) & (B)(F(abs)(b) < 1000))) return F(libm_pow)(a, b);
  const V rounded = b + (ROUNDER + 1023), rest = b - (rounded - (ROUNDER + 1023));
  const F(Exponential) e = F(exponential)(rest * 0.6931471805599453, 1);
  return (V)((B)rounded << 52) * (e.above / e.below);
}

// Within 1e-15.
INLINE V F(tanh)(V a) {
  const F(Exponential) e = F(exponential)(F(limit)(a, -20, 20), 2);
  return e.minus / e.plus;
}

// Within 2e-15 up to ±700, where they stop growing.
INLINE V F(sinh)(V a) {
  const F(Exponential) e = F(exponential)(F(limit)(a, -700, 700), 1);
  return e.minus * (e.plus * (0.5 / (e.above * e.below)));
}

INLINE V F(cosh)(V a) {
  const F(Exponential) e = F(exponential)(F(limit)(a, -700, 700), 1);
  const V share = 0.5 / (e.above * e.below);
  return e.above * share * e.above + e.below * share * e.below;
}

// a - k·π. Each part of π is short enough for its product to be exact while |k| < 2^19.
INLINE V F(reduce)(V a, V k) {
  return ((a - k * 0x1.921fb544p+1) - k * 0x1.0b4611a6p-33) - k * 0x1.3198a2e037073p-68;
}

// Taylor's series within ±π/2, with its sign flipped where the lowest bit of `turns` is set.
INLINE V F(sine)(V r, V turns) {
  const V z = r * r, z2 = z * z, z4 = z2 * z2;
  const V low = (-1 / 6. + z * (1 / 120.)) + z2 * (-1 / 5040. + z * (1 / 362880.));
  const V high = (-1 / 39916800. + z * (1 / 6227020800.)) +
                 z2 * (-1 / 1307674368000. + z * (1 / 355687428096000.));
  const V series = low + z4 * (high + z4 * (-1 / 121645100408832000.));
  return (V)((B)(r + r * z * series) ^ (B)turns << 63);
}

// These three are within 1e-15, for angles up to 1e6.
INLINE V F(near_sin)(V a) {
  const V turns = a * 0.3183098861837907 + ROUNDER;
  return F(sine)(F(reduce)(a, turns - ROUNDER), turns);
}

INLINE V F(near_cos)(V a) {
  const V turns = (a * 0.3183098861837907 + 0.5) + ROUNDER;
  return F(sine)(F(reduce)(a, (turns - ROUNDER) - 0.5), turns);
}

// Lambert's continued fraction, to its eighth term, within ±π/4.
INLINE V F(near_tan)(V a) {
  const V quarters = a * 0.6366197723675814 + ROUNDER;
  const V r = F(reduce)(a, (quarters - ROUNDER) * 0.5), z = r * r, z2 = z * z;
  const V above = r * ((2027025 - z * 270270) + z2 * (6930 - z * 36));
  const V below = (2027025 - z * 945945) + z2 * ((51975 - z * 630) + z2);
  const B odd = -((B)quarters & 1);
  return F(pick)(odd, -below, above) / F(pick)(odd, above, below);
}

INLINE long F(is_far)(V a) { return __builtin_expect(F(any)((B)(F(abs)(a) > 1e6)), 0); }
INLINE V F(sin)(V a) { return F(is_far)(a) ? F(libm_sin)(a, a) : F(near_sin)(a); }
INLINE V F(cos)(V a) { return F(is_far)(a) ? F(libm_cos)(a, a) : F(near_cos)(a); }
INLINE V F(tan)(V a) { return F(is_far)(a) ? F(libm_tan)(a, a) : F(near_tan)(a); }

#undef ROUNDER

// Memory, for one frame of each lane.

INLINE V F(tap)(Memory *const *lines, long long time, V age) {
  EACH(k, N) age[k] = memory_tap(lines[k], time, age[k]);
  return N == 1 ? F(splat)(age[0]) : age;
}

INLINE V F(lookup)(Memory *const *tables, V index) {
  EACH(k, N) index[k] = memory_lookup(tables[k], index[k]);
  return N == 1 ? F(splat)(index[0]) : index;
}

INLINE V F(convolve)(Memory *const *lines, long long time, Memory *const *tables) {
  V y = {0};
  for (int k = 0; k < N; k++) y[k] = memory_convolve(lines[k], time, tables[k]);
  return N == 1 ? F(splat)(y[0]) : y;
}

INLINE void F(write)(Memory *const *lines, int used, const Moment *moment, int frame, V x) {
  for (int k = 0; k < (N == 1 ? 1 : used); k++) memory_write(lines[k], moment, frame, x[k]);
}

// Data and cells, which have an item for each lane.

INLINE V F(get)(const double *items, int k) {
  return N == 1 ? F(splat)(items[k]) : ((const V *)items)[k];
}

INLINE void F(set)(double *items, int k, V x) {
  if (N == 1)
    items[k] = x[0];
  else
    ((V *)items)[k] = x;
}
