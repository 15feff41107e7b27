// Values that change on a trigger, and stay in between.
#include "nodes/control/trigger.h"

static void emit_seq(Expansion *node) {
  const Argument *list = argument_of(node, "list");
  if (!list->count) {
    node_error(node, "the list is empty");
    return;
  }
  const Term high = is_high(node, signal_of(node, "trigger")), was_high = previous(node, high);
  const Term last = state(node, -1), restart = restarts(node), count = data(node, list->count);
  const Term place = choose(restart, sub(high, 1), add(last, greater(high, was_high)));
  // An edit may leave the place many lengths past the end. It comes back by one length a sample,
  // which keeps the division out of the recursion.
  define(last, choose(greater(count, place), place, sub(place, count)));
  const Term rounds = maximum(apply(OP_FLOOR, divide(place, count)), 0);
  const Term index = sub(place, mul(rounds, count));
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
    .help =
        "It gives the first item until the second trigger. It keeps its place when an edit changes "
        "the list, going round if the list is now too short.",
    .example =
        "local tick = metro(6)\n"
        "return 0.3 * triangle(mtof(seq(tick, { 57, 60, 64, 67, 72 }))) * decay(tick, 0.6)",
    PARAMETERS(TRIGGER("each rise above 0 is a step"),
               {.name = "list", .takes = TAKES_NUMBERS, .help = "the value at each step"}, RESET),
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
