// Gates and triggers.
#pragma once

#include "nodes/common.h"

#define TRIGGER(text) \
  { .name = "trigger", .help = (text) }

// 1 on each sample where x rises above 0, the first sample too; else 0.
static inline Term rises(Expansion *node, Term x) {
  const Term high = greater(x, 0);
  return greater(high, previous(node, high));
}
