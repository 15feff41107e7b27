// Lua's operators on signals. The binding makes these nodes; a patch never names them.
#include "nodes/common.h"

enum { LONGEST_PRODUCT = 16 };

#define OPERATOR(label) .name = (label), .hidden = true, .pure = true
#define BINARY(label) OPERATOR(label), PARAMETERS({.name = "a"}, {.name = "b"})

static void emit_operator(Expansion *node) {
  const Term a = signal_of(node, "a"), b = signal_of(node, "b");
  output(node, NULL, apply2((Op)node->type->variant, a, b));
}

static void emit_negate(Expansion *node) { output(node, NULL, negate(signal_of(node, "a"))); }

static void emit_quotient(Expansion *node) {
  const Term a = signal_of(node, "a"), b = signal_of(node, "b");
  output(node, NULL, apply(OP_FLOOR, divide(a, b)));
}

static Term whole_power(Term x, int n) {
  if (n < 0) return divide(1, whole_power(x, -n));
  if (n == 0) return literal(1);
  return mul(square(whole_power(x, n / 2)), n % 2 ? x : literal(1));
}

// Products are faster than pow, and give Newton's method a smooth function to follow.
static void emit_power(Expansion *node) {
  const Term a = signal_of(node, "a"), b = signal_of(node, "b");
  double n;
  const bool whole = term_constant(b, &n) && n == floor(n) && fabs(n) <= LONGEST_PRODUCT;
  output(node, NULL, whole ? whole_power(a, (int)n) : power(a, b));
}

const NodeType add_node = {BINARY("add"), .variant = OP_ADD, .emit = emit_operator};
const NodeType subtract_node = {BINARY("subtract"), .variant = OP_SUB, .emit = emit_operator};
const NodeType multiply_node = {BINARY("multiply"), .variant = OP_MUL, .emit = emit_operator};
const NodeType divide_node = {BINARY("divide"), .variant = OP_DIV, .emit = emit_operator};
const NodeType modulo_node = {BINARY("modulo"), .variant = OP_MOD, .emit = emit_operator};
const NodeType quotient_node = {BINARY("quotient"), .emit = emit_quotient};
const NodeType power_node = {BINARY("power"), .emit = emit_power};
const NodeType negate_node = {OPERATOR("negate"), PARAMETERS({.name = "a"}), .emit = emit_negate};
