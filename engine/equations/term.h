// Writing equations: `sub(x, mul(2, bp))`. Any operand may be a C number, which becomes a literal.
// Constants are folded and equal terms are shared as they are written.
#pragma once

#include "engine/equations/equations.h"

typedef struct {
  Equations *owner;  // NULL for a literal
  union {
    Value value;
    double literal;
  };
} Term;

static inline Term literal(double number) { return (Term){.literal = number}; }
static inline Term term_of(Equations *owner, Value value) {
  const Equation *known = equation(owner, value);
  return known->op == OP_LITERAL ? literal(known->number) : (Term){owner, {.value = value}};
}

static inline bool term_is(Term term, double number) {
  return !term.owner && term.literal == number;
}

Value term_value(Equations *owner, Term term);
Pace term_pace(Term term);
uint8_t term_signs(Term term);

// Whether the term is known at load; if so, `number` receives it.
bool term_constant(Term term, double *number);

// A number that depends on the patch. It is data to the kernels, so editing it compiles nothing.
Term term_number(Equations *owner, double number);

Term term_operation(Op op, Term a, Term b, Term c);

// For y = op(operands): the derivative by operand i, and the bend (see operations.h).
Term term_slope(Op op, uint32_t i, const Term operands[3], Term y);
// A y under `small` is judged as if it were that large.
Term term_bend(Op op, const Term operands[3], const Term moves[3], Term y, Term y_move,
               double small);

static inline Term term_itself(Term term) { return term; }
#define TERM(x) _Generic((x), Term : term_itself, default : literal)(x)

#define apply(op, a) term_operation(op, TERM(a), literal(0), literal(0))
#define apply2(op, a, b) term_operation(op, TERM(a), TERM(b), literal(0))
#define add(a, b) apply2(OP_ADD, a, b)
#define sub(a, b) apply2(OP_SUB, a, b)
#define mul(a, b) apply2(OP_MUL, a, b)
#define divide(a, b) apply2(OP_DIV, a, b)
#define power(a, b) apply2(OP_POW, a, b)
#define minimum(a, b) apply2(OP_MIN, a, b)
#define maximum(a, b) apply2(OP_MAX, a, b)
#define greater(a, b) apply2(OP_GT, a, b)
#define negate(a) apply(OP_NEG, a)
#define absolute(a) apply(OP_ABS, a)
#define clamp(x, low, high) minimum(maximum(x, low), high)
#define choose(test, a, b) term_operation(OP_CHOOSE, TERM(test), TERM(a), TERM(b))

static inline Term square(Term x) { return mul(x, x); }
