// Comparing signals and choosing among them, which Lua's own `<` and `if` cannot do.
#include "nodes/common.h"

#define PAIR(label)                                        \
  .name = (label), .category = "Arithmetic", .pure = true, \
  PARAMETERS({.name = "a", .help = "one value"}, {.name = "b", .help = "the other"})

static void emit_pair(Expansion *node) {
  const Term a = signal_of(node, "a"), b = signal_of(node, "b");
  output(node, NULL, apply2((Op)node->type->variant, a, b));
}

const NodeType min_node = {
    PAIR("min"),
    .summary = "The lower of two values.",
    .example = "return 0.3 * min(sine(110), sine(165))",
    .variant = OP_MIN,
    .emit = emit_pair,
};

const NodeType max_node = {
    PAIR("max"),
    .summary = "The higher of two values.",
    .example = "return 0.3 * max(sine(2), 0) * sine(220)",
    .variant = OP_MAX,
    .emit = emit_pair,
};

const NodeType gt_node = {
    PAIR("gt"),
    .summary = "1 where a is greater than b, else 0.",
    .example = "return 0.3 * rc(gt(sine(2), 0), 50) * sine(220)",
    .variant = OP_GT,
    .emit = emit_pair,
};

static void emit_lt(Expansion *node) {
  const Term a = signal_of(node, "a"), b = signal_of(node, "b");
  output(node, NULL, greater(b, a));
}

const NodeType lt_node = {
    PAIR("lt"),
    .summary = "1 where a is less than b, else 0.",
    .example = "return 0.3 * rc(lt(phasor(4), 0.2), 50) * sine(220)",
    .emit = emit_lt,
};

static void emit_clip(Expansion *node) {
  const Term x = signal_of(node, "x"), low = signal_of(node, "lo"), high = signal_of(node, "hi");
  output(node, NULL, clamp(x, low, high));
}

const NodeType clip_node = {
    .name = "clip",
    .category = "Arithmetic",
    .summary = "Hard clipper.",
    .help = "min(max(x, lo), hi).",
    .example = "return 0.3 * clip(3 * sine(110))",
    PARAMETERS(SIGNAL_INPUT,
               {.name = "lo", .presence = DEFAULTED, .fallback = -1, .help = "the lowest output"},
               {.name = "hi", .presence = DEFAULTED, .fallback = 1, .help = "the highest output"}),
    .pure = true,
    .emit = emit_clip,
};

static void emit_choose(Expansion *node) {
  const Term test = signal_of(node, "test"), a = signal_of(node, "a"), b = signal_of(node, "b");
  output(node, NULL, choose(test, a, b));
}

const NodeType choose_node = {
    .name = "choose",
    .category = "Arithmetic",
    .summary = "a where the test is above 0, else b.",
    .help = "Both run all the time, so the one that is not heard keeps its state moving.",
    .example = "return 0.3 * sine(choose(sine(2), 330, 220))",
    PARAMETERS({.name = "test", .help = "what decides"},
               {.name = "a", .help = "the output where `test` is above 0"},
               {.name = "b", .help = "the output elsewhere"}),
    .pure = true,
    .emit = emit_choose,
};
