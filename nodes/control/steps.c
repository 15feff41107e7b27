// Values that change on a trigger, and stay in between.
#include "nodes/control/trigger.h"

static void emit_seq(Expansion *node) {
  const Argument *list = argument_of(node, "list");
  if (!list->count) {
    node_error(node, "the list is empty");
    return;
  }
  const Term step = rises(node, signal_of(node, "trigger")), last = state(node, -1);
  // Only a step wraps, so a list that an edit cuts short holds its last item until the next one.
  const Term next = add(last, 1), following = choose(sub(data(node, list->count), next), next, 0);
  const Term index = choose(step, following, last);
  define(last, index);
  output(node, NULL, lookup(table(node, list->numbers, list->count), index));
}

static void emit_hold(Expansion *node) {
  const Term x = signal_of(node, "x"), take = rises(node, signal_of(node, "trigger"));
  const Term last = state(node, 0), y = choose(take, x, last);
  define(last, y);
  output(node, NULL, y);
}

const NodeType seq_node = {
    .name = "seq",
    .category = "Sources and control",
    .summary = "Steps through a list of numbers, over and over.",
    .help = "It gives the first item until the second trigger.",
    .example =
        "local tick = metro(6)\n"
        "return 0.3 * triangle(mtof(seq(tick, { 57, 60, 64, 67, 72 }))) * decay(tick, 0.6)",
    PARAMETERS(TRIGGER("each rise above 0 is a step"),
               {.name = "list", .takes = TAKES_NUMBERS, .help = "the value at each step"}),
    .emit = emit_seq,
};

const NodeType hold_node = {
    .name = "hold",
    .category = "Sources and control",
    .summary = "Sample and hold.",
    .help = "x as it was at the last trigger, and 0 before the first.",
    .example = "return 0.3 * sine(440 * 2 ^ hold(noise(), metro(8)))",
    PARAMETERS(SIGNAL_INPUT, TRIGGER("each rise above 0 takes a sample")),
    .emit = emit_hold,
};
