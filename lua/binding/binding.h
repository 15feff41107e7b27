// The nodes as Lua functions, all made from their descriptors. Each is a C function, even if it
// is written in Lua, because a tail call to a Lua function would lose the caller's line.
#pragma once

#include "lua/runtime/load.h"

void binding_open(lua_State *lua);

// A lua_CFunction that takes what the patch returned, and completes the graph or raises an error.
int binding_finish(lua_State *lua);

// Adds a node at the user's line, pushes what a call to it returns, and gives their count.
int node_make(lua_State *lua, const NodeType *type, const Argument *arguments, const char *name);

// The argument that `:from` fills, or NULL if the node is not a wire.
Argument *node_late_argument(const Node *node);
