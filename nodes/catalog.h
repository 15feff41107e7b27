// The sections of the reference, in order.
#pragma once

#include "engine/graph/node_type.h"

typedef struct {
  const char *name;   // a descriptor's `category`
  const char *notes;  // the notation that its nodes share, in Markdown
} Category;

extern const Category categories[];  // ends with a NULL name

// NULL if the descriptor's is none of them.
const Category *category_of(const NodeType *type);
