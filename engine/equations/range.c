// Interval arithmetic, a few operations deep. It is how the range of a modulator bounds a delay.
#include "engine/equations/equations.h"

enum { DEPTH = 12 };

static const Interval ANYTHING = {-INFINITY, INFINITY};

static Interval product(Interval a, Interval b) {
  const double corners[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
  Interval range = {INFINITY, -INFINITY};
  for (size_t i = 0; i < COUNT_OF(corners); i++) {
    if (isnan(corners[i])) return ANYTHING;
    range = (Interval){fmin(range.low, corners[i]), fmax(range.high, corners[i])};
  }
  return range;
}

static Interval combine(Op op, Interval a, Interval b) {
  switch (op) {
    case OP_MUL: return product(a, b);
    case OP_SUB: return (Interval){a.low - b.high, a.high - b.low};
    case OP_NEG: return (Interval){-a.high, -a.low};
    case OP_INTERLEAVE: return (Interval){fmin(a.low, b.low), fmax(a.high, b.high)};
    default:
      return (Interval){op_evaluate(op, a.low, b.low, 0), op_evaluate(op, a.high, b.high, 0)};
  }
}

static Interval range_of(const Equations *equations, Value value, uint32_t depth) {
  const Equation *e = equation(equations, value);
  switch (e->op) {
    case OP_LITERAL:
    case OP_NUMBER: return (Interval){e->number, e->number};
    case OP_CONTROL: {
      const Control *control = &equations->controls.items[e->index];
      return (Interval){control->low, control->high};
    }
    case OP_SIN:
    case OP_COS:
    case OP_TANH: return (Interval){-1 - 1e-12, 1 + 1e-12};
    case OP_FRACT:
    case OP_WRAP:
    case OP_TURN:
    case OP_GT: return (Interval){0, 1};
    case OP_ADD:
    case OP_SUB:
    case OP_NEG:
    case OP_MUL:
    case OP_MIN:
    case OP_MAX:
    case OP_FLOOR:
    case OP_INTERLEAVE: break;
    default: return ANYTHING;
  }
  if (!depth) return ANYTHING;
  const Interval a = range_of(equations, e->in[0], depth - 1);
  const bool has_another = equation_arity(e) > 1 && e->in[1] != e->in[0];
  const Interval range =
      combine(e->op, a, has_another ? range_of(equations, e->in[1], depth - 1) : a);
  return range.low <= range.high ? range : ANYTHING;
}

Interval equations_range(const Equations *equations, Value value) {
  return range_of(equations, value, DEPTH);
}
