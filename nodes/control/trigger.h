// Gates and triggers.
#pragma once

#include "nodes/common.h"

#define TRIGGER(text) \
  { .name = "trigger", .help = (text) }

#define RESET \
  { .name = "reset", .presence = SWITCH, .help = "a trigger, whose sample is as the node's first" }

// 1 while a trigger or a gate is above 0; else 0.
Term is_high(Expansion *node, Term x);

// 1 on each sample where x rises above 0, the first sample too; else 0.
Term rises(Expansion *node, Term x);

// 1 on each sample where the node's RESET rises. It takes a state even if there is none, so that
// an edit which adds one leaves the node's other states in their places.
Term restarts(Expansion *node);
