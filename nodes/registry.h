// Every kind of node. The build lists each `const NodeType NAME_node` that starts a line in nodes/.
#pragma once

#include "engine/graph/node_type.h"

extern const NodeType *const node_types[];
extern const uint32_t node_type_count;

// NULL if there is none of that name.
const NodeType *node_type_find(const char *name);
