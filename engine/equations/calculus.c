// The slope and bend columns of the table of operations.
#include "engine/equations/term.h"

Term term_slope(Op op, uint32_t i, const Term operands[3], Term y) {
  const Term a = operands[0], b = operands[1];
  switch (op) {
#define ROW(op, name, arity, value, slope, bend) \
  case OP_##op: return slope;
    ARITHMETIC(ROW)  // NOLINT(bugprone-branch-clone): rows may agree
#undef ROW
    default: return literal(op == OP_WIRE);
  }
}

// Of a^b for a fixed b, with no second power to work out. The series holds only well within a's
// distance from 0, so a longer move counts as an error unless it is minute.
static Term error_of_power(Term a, Term da, Term b, Term y) {
  const Term share = divide(absolute(da), add(absolute(a), 1e-300));
  const Term series = mul(mul(b, sub(b, 1)), mul(square(share), y));
  return choose(sub(0.25, share), series, mul(1e6, da));
}

Term term_bend(Op op, const Term operands[3], const Term moves[3], Term y, Term y_move,
               double small) {
  const Term a = operands[0], b = operands[1], da = moves[0], db = moves[1];
#define against(error, value) divide(absolute(error), add(absolute(value), small))
#define STRAIGHT literal(0)
#define KINKED                                                                                     \
  against(                                                                                         \
      sub(term_operation(op, add(a, da), add(b, db), add(operands[2], moves[2])), add(y, y_move)), \
      y)
  switch (op) {
#define ROW(op, name, arity, value, slope, bend) \
  case OP_##op: return bend;
    ARITHMETIC(ROW)  // NOLINT(bugprone-branch-clone): rows may agree
#undef ROW
    default: return STRAIGHT;
  }
}
