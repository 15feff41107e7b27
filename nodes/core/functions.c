// Functions of one signal. Outside its domain each gives NaN or infinity, as in C.
#include "nodes/common.h"

static void emit_function(Expansion *node) {
  output(node, NULL, apply((Op)node->type->variant, signal_of(node, "x")));
}

#define FUNCTION(label, op)                                                          \
  .name = (label), .category = "Arithmetic", PARAMETERS(SIGNAL_INPUT), .pure = true, \
  .variant = (op), .emit = emit_function

const NodeType tanh_node = {
    FUNCTION("tanh", OP_TANH),
    .summary = "Hyperbolic tangent: a smooth saturator, within ±1.",
    .example = "return 0.3 * tanh(4 * sine(110))",
};

const NodeType atanh_node = {
    FUNCTION("atanh", OP_ATANH),
    .summary = "The inverse of `tanh`, for x between −1 and 1.",
    .example = "return 0.2 * atanh(0.9 * sine(110))",
};

const NodeType sinh_node = {
    FUNCTION("sinh", OP_SINH),
    .summary = "Hyperbolic sine: the current through a pair of diodes.",
    .example = "return 0.03 * sinh(3 * sine(110))",
};

const NodeType asinh_node = {
    FUNCTION("asinh", OP_ASINH),
    .summary = "The inverse of `sinh`: a saturator with no ceiling.",
    .example = "return 0.1 * asinh(10 * sine(110))",
};

const NodeType softsign_node = {
    FUNCTION("softsign", OP_SOFTSIGN),
    .summary = "x / (1 + |x|): a gentler saturator than `tanh`.",
    .example = "return 0.3 * softsign(4 * sine(110))",
};

const NodeType sin_node = {
    FUNCTION("sin", OP_SIN),
    .summary = "Sine of an angle in radians.",
    .example = "return 0.3 * sin(5 * sine(110))",
};

const NodeType cos_node = {
    FUNCTION("cos", OP_COS),
    .summary = "Cosine of an angle in radians.",
    .example = "return 0.3 * cos(2 * math.pi * phasor(220))",
};

const NodeType tan_node = {
    FUNCTION("tan", OP_TAN),
    .summary = "Tangent of an angle in radians.",
    .example = "return 0.1 * tan(1.2 * sine(110))",
};

const NodeType exp_node = {
    FUNCTION("exp", OP_EXP),
    .summary = "e to the power x.",
    .example = "return 0.3 * sine(220 * exp(sine(0.5)))",
};

const NodeType log_node = {
    FUNCTION("log", OP_LOG),
    .summary = "Natural logarithm, for x above 0.",
    .example = "return 0.1 * log(1.1 + sine(110))",
};

const NodeType sqrt_node = {
    FUNCTION("sqrt", OP_SQRT),
    .summary = "Square root, for x of 0 or more.",
    .example = "return 0.3 * sqrt(phasor(2)) * sine(220)",
};

const NodeType abs_node = {
    FUNCTION("abs", OP_ABS),
    .summary = "Absolute value: a full-wave rectifier.",
    .example = "return 0.4 * abs(sine(110)) - 0.25",
};

const NodeType floor_node = {
    FUNCTION("floor", OP_FLOOR),
    .summary = "The largest whole number that is not above x.",
    .example = "return 0.1 * floor(3 * sine(110) + 0.5)",
};
