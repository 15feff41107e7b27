// Every operation that an equation can hold.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "engine/equations/scalar.h"

#define PI 3.14159265358979323846

// Arithmetic, a row each: y = f(a, b, c). WRAP is FRACT, but 0 within b of a whole number.
// TURN is WRAP for a phase that is summed frame by frame, and so seldom needs it.
//   value  C that computes y. Constants are folded by it, and exported code falls back on it. All
//          else calls the vector function of the row's name, in runtime/maths.h.
//   slope  dy by operand number `i`, as a Term.
//   bend   How far y strays from its tangent when a moves by `da` and b by `db`, relative to its
//          own scale, as a Term. Newton's method stops when all bends are small. STRAIGHT has
//          none; KINKED is straight in pieces, so the moved value itself is compared.
// GENTLE is a promise to the solver: what is worked out from such values alone has no corner, and
// but for exponentials of them it curves over no less than b. So one bend speaks for all of it.
// clang-format off
#define ARITHMETIC(ROW)                                                                            \
  /*  op        name      arity, value, slope, bend */                                             \
  ROW(ADD,      add,      2, a + b,        literal(1), STRAIGHT)                                   \
  ROW(SUB,      sub,      2, a - b,        literal(i ? -1 : 1), STRAIGHT)                          \
  ROW(NEG,      neg,      1, -a,           literal(-1), STRAIGHT)                                  \
  ROW(MUL,      mul,      2, a * b,        i ? a : b, against(mul(da, db), y))                     \
  ROW(DIV,      div,      2, a / b,        divide(i ? negate(y) : literal(1), b),                  \
      maximum(square(divide(db, b)), against(divide(mul(da, db), square(b)), y)))                  \
  ROW(POW,      pow,      2, pow(a, b),    i ? mul(y, apply(OP_LOG, a))                            \
      : mul(b, choose(absolute(a), divide(y, a), power(0, sub(b, 1)))),                            \
      term_is(db, 0) ? against(error_of_power(a, da, b, y), y) : KINKED)                           \
  ROW(MOD,      mod,      2, modulo(a, b), i ? negate(apply(OP_FLOOR, divide(a, b)))               \
                                             : literal(1), KINKED)                                 \
  ROW(TANH,     tanh,     1, tanh(a),      sub(1, square(y)),                                      \
      mul(square(da), add(absolute(y), absolute(da))))                                             \
  ROW(ATANH,    atanh,    1, atanh(a),     divide(1, sub(1, square(a))),                           \
      square(divide(da, sub(1, square(a)))))                                                       \
  ROW(SINH,     sinh,     1, sinh(a),      apply(OP_COSH, a), square(da))                          \
  ROW(COSH,     cosh,     1, cosh(a),      apply(OP_SINH, a), square(da))                          \
  ROW(ASINH,    asinh,    1, asinh(a),     divide(1, apply(OP_SQRT, add(1, square(a)))),           \
      divide(square(da), add(1, square(a))))                                                       \
  ROW(SIN,      sin,      1, sin(a),       apply(OP_COS, a), square(da))                           \
  ROW(COS,      cos,      1, cos(a),       negate(apply(OP_SIN, a)), square(da))                   \
  ROW(TAN,      tan,      1, tan(a),       add(1, square(y)), mul(square(da), add(1, square(y))))  \
  ROW(ATAN,     atan,     1, atan(a),      divide(1, add(1, square(a))),                           \
      divide(square(da), add(1, square(a))))                                                       \
  ROW(EXP,      exp,      1, exp(a),       y, square(da))                                          \
  ROW(LOG,      log,      1, log(a),       divide(1, a), square(divide(da, a)))                    \
  ROW(SQRT,     sqrt,     1, sqrt(a),      divide(0.5, maximum(y, 1e-9)), KINKED)                  \
  ROW(SOFTSIGN, softsign, 1, a / (1 + fabs(a)), square(sub(1, absolute(y))), square(da))           \
  ROW(ABS,      abs,      1, fabs(a),      choose(negate(a), -1, 1), KINKED)                       \
  ROW(FLOOR,    floor,    1, floor(a),     literal(0), KINKED)                                     \
  ROW(TURN,     turn,     2, a - floor(a + b) <= b ? 0 : a - floor(a + b),                         \
      i ? literal(0) : greater(y, 0), KINKED)                                                      \
  ROW(FRACT,    fract,    1, a - floor(a), literal(1), KINKED)                                     \
  ROW(WRAP,     wrap,     2, a - floor(a + b) <= b ? 0 : a - floor(a + b),                         \
      i ? literal(0) : greater(y, 0), KINKED)                                                      \
  ROW(MIN,      min,      2, b < a ? b : a, i ? greater(a, b) : sub(1, greater(a, b)), KINKED)     \
  ROW(MAX,      max,      2, b > a ? b : a, i ? greater(b, a) : sub(1, greater(b, a)), KINKED)     \
  ROW(GT,       gt,       2, a > b ? 1.0 : 0.0, literal(0), KINKED)                                \
  ROW(CHOOSE,   choose,   3, a > 0 ? b : c, choose(a, i == 1, i == 2), KINKED)                     \
  ROW(GENTLE,   gentle,   2, a,            literal(!i), square(mul(da, divide(1, b))))             \
  ROW(SCRAMBLE, scramble, 1, scramble(a),  literal(0), KINKED)

// Everything else: sources, memory and changes of rate.
#define STRUCTURE(ROW)                                                                             \
  ROW(LITERAL,    literal,    0) /* `number`, which is part of a node's definition: code */        \
  ROW(NUMBER,     number,     0) /* `number`, which came from the patch: data */                   \
  ROW(INPUT,      input,      0) /* channel `index`; in a kernel, its stream `index` */            \
  ROW(CONTROL,    control,    0) /* control `index` */                                             \
  ROW(WIRE,       wire,       1) /* a, which may come later; `index` is its kind */                \
  ROW(STATE,      state,      1) /* a, a sample ago; it starts at `number` */                      \
  ROW(LINE,       line,       1) /* no value: delay line `index`, into which a is written */       \
  ROW(TABLE,      table,      0) /* no value: table `index` */                                     \
  ROW(TAP,        tap,        2) /* line a, b samples ago; b is whole and in the line's range */   \
  ROW(CONVOLVE,   convolve,   2) /* the sum over k of table b at k times line a, k + 1 ago */      \
  ROW(LOOKUP,     lookup,     2) /* table a at b, which is whole; the ends hold beyond it */       \
  ROW(TAIL,       tail,       2) /* the sum over k >= CONVOLVER_HEAD of b at k times a, k ago */   \
  ROW(STORE,      store,      3) /* no value: table a takes c at b, unless b is negative */        \
  ROW(ELAPSED,    elapsed,    0) /* the samples since the player started */                        \
  ROW(INTERLEAVE, interleave, 2) /* a, then b: twice their rate */                                 \
  ROW(DECIMATE,   decimate,   1) /* a's even (`index` 0) or odd samples: half its rate */          \
  ROW(ITERATE,    iterate,    0) /* in a kernel: a variable that Newton's method sets */
// clang-format on

typedef enum {
#define ROW(op, ...) OP_##op,
  ARITHMETIC(ROW) STRUCTURE(ROW)
#undef ROW
} Op;

typedef struct {
  const char *name;
  const char *text;  // C in a, b and c; NULL unless it is arithmetic
  uint8_t arity;
} Operation;

extern const Operation operations[];

static inline bool op_is_arithmetic(Op op) { return op < OP_LITERAL; }

static inline bool op_is_clamp(Op op) { return op == OP_MIN || op == OP_MAX; }

// Whether the least change of an operand can change the result outright.
static inline bool op_jumps(Op op) {
  return op == OP_GT || op == OP_CHOOSE || op == OP_FLOOR || op == OP_FRACT || op == OP_WRAP ||
         op == OP_TURN || op == OP_MOD || op == OP_SCRAMBLE || op == OP_LOOKUP;
}

static inline bool op_reads_line(Op op) {
  return op == OP_TAP || op == OP_CONVOLVE || op == OP_TAIL;
}

static inline bool op_is_exponential(Op op) {
  return op == OP_EXP || op == OP_SINH || op == OP_COSH;
}

// Whether it overflows, or ends, at an operand of ordinary size.
static inline bool op_is_steep(Op op) {
  return op_is_exponential(op) || op == OP_POW || op == OP_LOG || op == OP_SQRT || op == OP_ATANH;
}

// Whether the result is an affine function of the operands that `move`, the others being held.
static inline bool op_is_linear(Op op, const bool moves[3]) {
  switch (op) {
    case OP_ADD:
    case OP_SUB:
    case OP_NEG:
    case OP_WIRE: return true;
    case OP_MUL: return !(moves[0] && moves[1]);
    case OP_DIV: return !moves[1];
    case OP_CHOOSE: return !moves[0];
    default: return false;
  }
}

static inline double op_evaluate(Op op, double a, double b, double c) {
  switch (op) {
#define ROW(op, name, arity, value, ...) \
  case OP_##op: return value;
    ARITHMETIC(ROW)
#undef ROW
    default: return NAN;
  }
}
