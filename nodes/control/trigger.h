// Gates and triggers.
#pragma once

#include "nodes/common.h"

#define TRIGGER(text) \
  { .name = "trigger", .help = (text) }

#define RESET \
  { .name = "reset", .presence = SWITCH, .help = "a trigger, whose sample is as the node's first" }

// 1 on each sample where x rises above 0, the first sample too; else 0.
static inline Term rises(Expansion *node, Term x) {
  const Term high = greater(x, 0);
  return greater(high, previous(node, high));
}

// 1 on each sample where the node's RESET rises. It takes a state even if there is none, so that
// an edit which adds one leaves the node's other states in their places.
static inline Term restarts(Expansion *node) {
  const bool given = is_given(node, "reset");
  const Term restart = rises(node, given ? signal_of(node, "reset") : literal(0));
  return given ? restart : literal(0);
}
