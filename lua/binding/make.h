// Adding a node that is written in C to the graph.
#pragma once

#include "lua/binding/call.h"

// Adds a node at the user's line, pushes what a call to it returns, and gives their count.
int node_make(lua_State *lua, const NodeType *type, const Argument *arguments, const char *name);

// The same for a call whose values have been read. A pure node of plain numbers gives numbers.
int node_make_or_fold(Call *call);

// The argument that `:from` fills, or NULL if the node is not a wire.
Argument *node_late_argument(const Node *node);
