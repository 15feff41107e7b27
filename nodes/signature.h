// How a descriptor reads to a user. Error messages, help and the reference share these words.
#pragma once

#include "engine/graph/node_type.h"

enum { MOST_PARAMETERS = 24 };  // in one descriptor

typedef struct {
  char text[400];
} Phrase;

static inline bool parameter_is_positional(const Parameter *parameter) {
  return parameter->presence == REQUIRED || parameter->presence == DEFAULTED;
}

static inline bool parameter_is_list(const Parameter *parameter) {
  return parameter->takes == TAKES_NUMBERS || parameter->takes == TAKES_ROWS ||
         parameter->takes == TAKES_SIGNALS || parameter->takes == TAKES_ANY ||
         parameter->takes == TAKES_CONTENTS || parameter->takes == TAKES_TABLE;
}

// Whether a call gives a buffer, in place of a signal.
static inline bool node_is_buffer(const NodeType *type) {
  return type->parameter_count > 0 && type->parameters[0].takes == TAKES_CONTENTS;
}

// What the further arguments of a variadic node take: channels or any value if its last
// positional one does, else a signal.
Takes node_extras_take(const NodeType *type);

// Whether a patch can write x:node(...).
bool node_is_method(const NodeType *type);

Phrase node_signature(const NodeType *type);        // svf(x, cutoff, q = 0.7071, {damping, model})
Phrase parameter_kind(const Parameter *parameter);  // "exact" or "cheap"; whole number
Phrase parameter_default(const Parameter *parameter);  // as Lua writes it; empty if there is none
Phrase parameter_range(const Parameter *parameter);    // 0 to 0.499 × rate; empty if there is none
Phrase parameter_facts(const Parameter *parameter);    // all of these, and its unit
