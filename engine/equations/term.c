// Only literals are simplified away. A patch's `x * 1` stays a product, so that the shape of the
// equations, and with it the compiled code, outlives an edit of the number.
#include "engine/equations/term.h"

static uint8_t signs_of(double number) {
  if (number == 0) return 0;
  return number > 0 ? MAY_BE_POSITIVE : number < 0 ? MAY_BE_NEGATIVE : ANY_SIGN;
}

uint8_t term_signs(Term term) {
  return term.owner ? equation(term.owner, term.value)->signs : signs_of(term.literal);
}

Pace term_pace(Term term) {
  return term.owner ? equation(term.owner, term.value)->pace : PACE_CONSTANT;
}

bool term_constant(Term term, double *number) {
  const Equation *e = term.owner ? equation(term.owner, term.value) : NULL;
  if (e && (e->op != OP_NUMBER || term.owner->symbolic)) return false;
  *number = e ? e->number : term.literal;
  return true;
}

static Value shared(Equations *owner, uint64_t key, Equation e) {
  uint32_t *slot = hash_slot(owner->arena, &owner->known, key);
  if (*slot == NONE) *slot = equations_append(owner, e);
  return *slot;
}

Value term_value(Equations *owner, Term term) {
  if (term.owner) return term.value;
  return shared(owner, hash_number(OP_LITERAL, term.literal),
                (Equation){.op = OP_LITERAL, .signs = term_signs(term), .number = term.literal});
}

static Term keyed_number(Equations *owner, uint64_t key, double number, uint8_t signs) {
  const Equation e = {.op = OP_NUMBER, .signs = signs, .number = number};
  return term_of(owner, shared(owner, key, e));
}

Term term_number(Equations *owner, double number) {
  owner->origin = hash_mix(owner->origin, OP_NUMBER);
  return keyed_number(owner, hash_number(owner->origin, number), number, ANY_SIGN);
}

static uint8_t flipped(uint8_t signs) { return (uint8_t)((signs << 1 | signs >> 1) & ANY_SIGN); }

static uint8_t product_signs(uint8_t a, uint8_t b) {
  return (uint8_t)((a & MAY_BE_POSITIVE ? b : 0) | (a & MAY_BE_NEGATIVE ? flipped(b) : 0));
}

static uint8_t result_signs(Op op, Term first, Term second, Term third) {
  const uint8_t a = term_signs(first), b = term_signs(second), c = term_signs(third);
  switch (op) {
    case OP_ADD: return a | b;
    case OP_SUB: return a | flipped(b);
    case OP_NEG: return flipped(a);
    case OP_MUL:
    case OP_DIV: return product_signs(a, b);
    case OP_MIN: return (uint8_t)(((a | b) & MAY_BE_NEGATIVE) | (a & b & MAY_BE_POSITIVE));
    case OP_MAX: return (uint8_t)(((a | b) & MAY_BE_POSITIVE) | (a & b & MAY_BE_NEGATIVE));
    case OP_CHOOSE: return b | c;
    case OP_ABS:
    case OP_EXP:
    case OP_SQRT:
    case OP_GT: return MAY_BE_POSITIVE;
    default: return ANY_SIGN;
  }
}

static bool same(Term a, Term b) {
  return a.owner ? a.owner == b.owner && a.value == b.value : term_is(b, a.literal);
}

static bool is_negation(Term term, Term *of) {
  if (!term.owner || equation(term.owner, term.value)->op != OP_NEG) return false;
  *of = term_of(term.owner, equation(term.owner, term.value)->in[0]);
  return true;
}

static bool found(Term *result, Term term) {
  *result = term;
  return true;
}

static bool simplify_product(Term a, Term b, Term *result) {
  if (term_is(a, 0)) return found(result, a);
  if (term_is(a, 1)) return found(result, b);
  if (term_is(a, -1)) return found(result, negate(b));
  Term inner;  // a sign moves outwards, where a sum can absorb it
  return is_negation(a, &inner) && found(result, negate(mul(inner, b)));
}

static bool simplify(Op op, Term a, Term b, Term c, Term *result) {
  Term inner;
  switch (op) {
    case OP_ADD:
      if (term_is(a, 0) || term_is(b, 0)) return found(result, term_is(a, 0) ? b : a);
      if (is_negation(b, &inner)) return found(result, sub(a, inner));
      return is_negation(a, &inner) && found(result, sub(b, inner));
    case OP_SUB:
      if (term_is(a, 0) || term_is(b, 0)) return found(result, term_is(b, 0) ? a : negate(b));
      return is_negation(b, &inner) && found(result, add(a, inner));
    case OP_NEG: return is_negation(a, result);
    case OP_MUL: return simplify_product(a, b, result) || simplify_product(b, a, result);
    case OP_DIV: return (term_is(a, 0) || term_is(b, 1)) && found(result, a);
    case OP_MIN: return (same(a, b) || term_is(b, INFINITY)) && found(result, a);
    case OP_MAX: return (same(a, b) || term_is(b, -INFINITY)) && found(result, a);
    case OP_GENTLE: return a.owner && a.owner->symbolic && found(result, a);  // in a kernel
    case OP_CHOOSE:
      if (!a.owner) return found(result, a.literal > 0 ? b : c);
      return same(b, c) && found(result, b);
    default: return false;
  }
}

Term term_operation(Op op, Term a, Term b, Term c) {
  Equations *owner = a.owner ? a.owner : b.owner ? b.owner : c.owner;
  if (!owner) return literal(op_evaluate(op, a.literal, b.literal, c.literal));
  Term simpler;
  if (simplify(op, a, b, c, &simpler)) return simpler;

  const Term operands[] = {a, b, c};
  Equation e = {.op = (uint8_t)op, .signs = result_signs(op, a, b, c)};
  uint64_t key = op;
  for (uint32_t i = 0; i < operations[op].arity; i++) {
    e.in[i] = term_value(owner, operands[i]);
    key = hash_mix(key, e.in[i]);
    if (term_pace(operands[i]) > e.pace) e.pace = (uint8_t)term_pace(operands[i]);
  }
  double x, y, z;
  if (term_constant(a, &x) && term_constant(b, &y) && term_constant(c, &z))
    return keyed_number(owner, key, op_evaluate(op, x, y, z), e.signs);
  return term_of(owner, shared(owner, hash_mix(key, owner->clock), e));
}
