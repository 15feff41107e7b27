// What nodal analysis needs beyond arithmetic. The reader of netlists builds circuits from these.
#include "nodes/common.h"

#define TEXT(label) \
  { .name = (label), .takes = TAKES_TEXT }

static void emit_unknown(Expansion *node) {
  const Term residual = signal_of(node, "residual");
  output(node, NULL, implicit_unknown(node, residual, argument_of(node, "label")->text));
}

// The value that makes `residual` 0. A node's residual is the current that leaves it, and a
// branch's is its element's voltage less that across it. With those signs a passive circuit settles
// if each unknown falls while its residual is positive, which the search for rest relies on.
const NodeType unknown_node = {
    .name = "unknown",
    .hidden = true,
    PARAMETERS({.name = "residual"}, TEXT("label")),
    .emit = emit_unknown,
};

static void emit_resting(Expansion *node) {
  const Term x = signal_of(node, "x");
  const bool known = flag_of(node, "follows") && term_pace(x) <= PACE_CONTROL;
  output(node, NULL, known ? x : resting_at(node, x, number_of(node, "value")));
}

// x, but `value` at the operating point. If it `follows`, a number or a param counts as it is.
const NodeType resting_node = {
    .name = "resting",
    .hidden = true,
    PARAMETERS(SIGNAL_INPUT, {.name = "value", .takes = TAKES_NUMBER},
               {.name = "follows", .takes = TAKES_FLAG, .presence = DEFAULTED}),
    .emit = emit_resting,
};

static void emit_at_rest(Expansion *node) {
  output(node, NULL, only_at_rest(node, signal_of(node, "x")));
}

// x while the operating point is found, and 0 from then on.
const NodeType at_rest_node = {
    .name = "at_rest",
    .hidden = true,
    PARAMETERS(SIGNAL_INPUT),
    .emit = emit_at_rest,
};

static void emit_reading(Expansion *node) {
  const char *label = argument_of(node, "label")->text, *unit = argument_of(node, "unit")->text;
  output(node, NULL, reading(node, signal_of(node, "x"), label, unit));
}

// The value of x at the operating point. `check` lists it, unless its label is empty.
const NodeType reading_node = {
    .name = "reading",
    .hidden = true,
    PARAMETERS(SIGNAL_INPUT, TEXT("label"), TEXT("unit")),
    .emit = emit_reading,
};
