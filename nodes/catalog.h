// The nodes that a patch can call, in the order of the reference.
#pragma once

#include "engine/base/arena.h"
#include "engine/graph/node_type.h"

typedef struct {
  const char *name;   // a descriptor's `category`
  const char *notes;  // the notation that its nodes share, in Markdown
} Category;

extern const Category categories[];  // ends with a NULL name

typedef LIST(const NodeType *) NodeTypes;

// In order of name.
NodeTypes category_nodes(Arena *arena, const Category *category);

// NULL if the descriptor's is none of them.
const Category *category_of(const NodeType *type);
