// The operations of equations/operations.h, for the processor's vectors. This text is read twice,
// for each type V: it has N distinct elements, B holds its bits, and F(name) names its functions.
//
// Errors are relative and measured against libm by the tests; NaN always comes through.

INLINE V F(splat)(double x) { return x - (V){0}; }
INLINE V F(pick)(B mask, V a, V b) { return (V)((mask & (B)a) | (~mask & (B)b)); }

INLINE V F(abs)(V a) { return (V)((B)a & 0x7fffffffffffffffULL); }
#if N == 8
// Compilers would widen each mask to a vector, and combine that.
INLINE unsigned char F(below)(V a, V b) {
  unsigned char mask;
  __asm__("vcmpltpd %2, %1, %0" : "=k"(mask) : "v"(a), "v"(b));
  return mask;
}

INLINE V F(blend)(unsigned char mask, V a, V b) {
  __asm__("vblendmpd %2, %3, %0%{%1%}" : "=v"(a) : "Yk"(mask), "v"(a), "v"(b));
  return a;
}

INLINE V F(if_below)(V a, V b, V then, V other) { return F(blend)(F(below)(a, b), then, other); }
#else
INLINE V F(if_below)(V a, V b, V then, V other) { return F(pick)((B)(a < b), then, other); }
#endif

INLINE V F(gt)(V a, V b) { return F(if_below)(b, a, F(splat)(1), (V){0}); }
INLINE V F(choose)(V a, V b, V c) { return F(if_below)((V){0}, a, b, c); }
INLINE V F(softsign)(V a) { return a / (1 + F(abs)(a)); }
INLINE V F(gentle)(V a, V b) { return (void)b, a; }

// Rare operations, and rare operands of the others, go to libm an element at a time.
#define BY_ELEMENT(name, expression)                   \
  __attribute__((const)) OUTLINE V F(name)(V a, V b) { \
    (void)b;                                           \
    for (int k = 0; k < N; k++) a[k] = expression;     \
    return N == 1 ? F(splat)(a[0]) : a;                \
  }
BY_ELEMENT(libm_pow, __builtin_pow(a[k], b[k]))
BY_ELEMENT(libm_fmod, __builtin_fmod(a[k], b[k]))
BY_ELEMENT(libm_log, __builtin_log(a[k]))
BY_ELEMENT(libm_atan, __builtin_atan(a[k]))
BY_ELEMENT(libm_atanh, __builtin_atanh(a[k]))
BY_ELEMENT(libm_asinh, __builtin_asinh(a[k]))
BY_ELEMENT(libm_sin, __builtin_sin(a[k]))
BY_ELEMENT(libm_cos, __builtin_cos(a[k]))
BY_ELEMENT(libm_tan, __builtin_tan(a[k]))
#undef BY_ELEMENT

INLINE V F(atan)(V a) { return F(libm_atan)(a, a); }
INLINE V F(atanh)(V a) { return F(libm_atanh)(a, a); }
INLINE V F(asinh)(V a) { return F(libm_asinh)(a, a); }

// The compilers share no builtins for these single instructions.
#if PIECE >= 4
#if PIECE == 8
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

// a - b·c, rounded once.
INLINE V F(less_product)(V a, V b, V c) {
  INSTRUCTION("vfnmadd231pd %3, %2, %0", "0"(a), REGISTER(b), REGISTER(c));
}
#undef INSTRUCTION
#undef ROUND_DOWN
#undef REGISTER

// A bit for each element that is above 0.
INLINE int F(positives)(V a) {
#if N == 8
  return F(below)((V){0}, a);
#else
  int bits;
  __asm__("vmovmskpd %1, %0" : "=r"(bits) : "x"(a > 0));
  return N == 1 ? bits & 1 : bits;
#endif
}
#else
INLINE V F(min)(V a, V b) { return F(pick)((B)(b < a), b, a); }
INLINE V F(max)(V a, V b) { return F(pick)((B)(b > a), b, a); }

INLINE V F(sqrt)(V a) {
  EACH(k, N, a[k] = __builtin_sqrt(a[k]));
  return N == 1 ? F(splat)(a[0]) : a;
}

INLINE V F(floor)(V a) {
  const V whole = (V)((B)F(splat)(0x1p52) | ((B)a & 0x8000000000000000ULL));
  const V nearest = (a + whole) - whole;
  return F(pick)((B)(F(abs)(a) < 0x1p52), nearest - F(gt)(nearest, a), a);
}

INLINE int F(positives)(V a) {
  int bits = 0;
  EACH(k, N, bits |= (a[k] > 0) << k);
  return bits;
}
#endif

INLINE int F(all)(V a) { return F(positives)(a) == (1 << N) - 1; }
INLINE int F(some)(V a) { return F(positives)(a) != 0; }
INLINE V F(fract)(V a) { return a - F(floor)(a); }

INLINE V F(wrap)(V a, V b) {
  const V rest = a - F(floor)(a + b);
  return (V)(~(B)(rest <= b) & (B)rest);
}

// The test is a branch, so the next frame does not wait for it.
INLINE V F(turn)(V a, V b) {
  return RARELY(!F(all)(F(min)(a - b, 1 - (a + b)))) ? F(wrap)(a, b) : a;
}

INLINE V F(limit)(V a, double low, double high) {
  return F(min)(F(max)(a, F(splat)(low)), F(splat)(high));
}

INLINE V F(mod)(V a, V b) {
#if PIECE >= 4
  const V turns = F(floor)(a / b);
  const int usual = F(all)(1e15 - F(abs)(turns) - 0 * b);
  const V rest = RARELY(!usual) ? F(libm_fmod)(a, b) : F(less_product)(a, turns, b);
#else
  const V rest = F(libm_fmod)(a, b);
#endif
  return F(pick)((B)(rest != 0) & ((B)(rest < 0) ^ (B)(b < 0)), rest + b, rest);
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
  // tanh, whose scale is 2, flattens faster than the error of a one-part ln(2) grows.
  const V r = scale == 2 ? a - k * (0.6931471805599453 / 2)
                         : (a - k * 0x1.62e42fefa38p-1) - k * 0x1.ef35793c7673p-45;
  const double s = scale * scale;
  const V z = r * r, zz = z * z;
  const V even = (1 + z * (s * 5 / 44)) + zz * (s * s / 792 + z * (s * s * s / 665280));
  const V slope = (scale / 2 + z * (scale * s / 66)) + zz * (scale * s * s / 15840);
  const V odd = r * slope;
  return (F(Exponential)){power * (even + odd), even - odd,
                          even * (power + 1) + r * (power - 1) * slope,
                          even * (power - 1) + r * (power + 1) * slope};
}

// Within 1e-15 from -708 to 709; beyond, zero and infinity.
INLINE V F(exp)(V a) {
  const F(Exponential) e = F(exponential)(F(limit)(a, -709.1, 709.8), 1);
  return e.above / e.below;
}

// a = 2^octaves·e^rest, for a normal, positive a. The rest is 2·atanh((m - 1)/(m + 1)), by its
// series, with m between √½ and √2.
typedef struct {
  V octaves, rest;
} F(Logarithm);

INLINE F(Logarithm) F(logarithm)(V a) {
  const B exponent = ((B)a + (0x3ff0000000000000ULL - 0x3fe6a09e667f3bcdULL)) >> 52;
  const V m = (V)((B)a - ((exponent - 1023) << 52));
  const V s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
  const V low = (2 / 3. + z * (2 / 5.)) + z2 * (2 / 7. + z * (2 / 9.));
  const V high = (2 / 11. + z * (2 / 13.)) + z2 * (2 / 15. + z * (2 / 17.));
  return (F(Logarithm)){(V)(exponent | (B)F(splat)(0x1p52)) - (0x1p52 + 1023),
                        2 * s + s * z * (low + z4 * (high + z4 * (2 / 19.)))};
}

// Above 0 for what `logarithm` takes.
INLINE V F(is_normal)(V a) { return F(min)(a - 1e-290, 1e300 - a); }

// Within 1e-15.
INLINE V F(log)(V a) {
  if (RARELY(!F(all)(F(is_normal)(a)))) return F(libm_log)(a, a);
  const F(Logarithm) l = F(logarithm)(a);
  return l.octaves * 0.6931471805599453 + l.rest;
}

// Whole powers of 2 are exact. The rest are within 1e-15, and 3e-16 more for each octave of the
// result unless the base is 2. A base of 0 is common in valves, so it stays on the fast path.
INLINE V F(pow)(V a, V b) {
  const B vanishes = (B)(a == 0) & (B)(b > 0);
  const V base = F(pick)(vanishes, F(splat)(1), a);
  const F(Logarithm) l = F(logarithm)(base);
  const V octaves = b * (l.octaves + l.rest * 1.4426950408889634);
  if (RARELY(!F(all)(F(is_normal)(base)) || !F(all)(1000 - F(abs)(octaves))))
    return F(libm_pow)(a, b);
  const V rounded = octaves + (ROUNDER + 1023), rest = octaves - (rounded - (ROUNDER + 1023));
  const F(Exponential) e = F(exponential)(rest * 0.6931471805599453, 1);
  return (V)(~vanishes & (B)((V)((B)rounded << 52) * (e.above / e.below)));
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

#if PIECE >= 4
// a - k·π. Past 1e15 an angle has no digits left, and counts as that.
INLINE V F(reduce)(V a, V k) {
  const V rough = F(less_product)(a, k, F(splat)(0x1.921fb54442d18p+1));
  return rough - k * 0x1.1a62633145c07p-53;
}
#define ANGLE(name, a) F(near_##name)(F(limit)(a, -1e15, 1e15))
#else
// a - k·π. Each part of π is short enough for its product to be exact while |k| < 2^19.
INLINE V F(reduce)(V a, V k) {
  return ((a - k * 0x1.921fb544p+1) - k * 0x1.0b4611a6p-33) - k * 0x1.3198a2e037073p-68;
}
#define ANGLE(name, a) RARELY(F(some)(F(abs)(a) - 1e6)) ? F(libm_##name)(a, a) : F(near_##name)(a)
#endif

// Taylor's series within ±π/2, economised by Chebyshev's polynomials, with its sign flipped where
// the lowest bit of `turns` is set.
INLINE V F(sine)(V r, V turns) {
  const V z = r * r, z2 = z * z;
  const V low = -0.1666666666666665 + z * 0.008333333333325943;
  const V middle = -0.0001984126983647365 + z * 2.7557318056485285e-06;
  const V high = -2.5051972984009675e-08 + z * 1.6050974493557429e-10;
  const V series = low + z2 * (middle + z2 * (high + z2 * -7.408085267197223e-13));
  return (V)((B)(r + r * z * series) ^ (B)turns << 63);
}

// These three are within 1e-15.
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

INLINE V F(sin)(V a) { return ANGLE(sin, a); }
INLINE V F(cos)(V a) { return ANGLE(cos, a); }
INLINE V F(tan)(V a) { return ANGLE(tan, a); }

#undef ANGLE
#undef ROUNDER
#undef V
#undef B
#undef N
#undef F
