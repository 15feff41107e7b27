// A node as a Lua function. Each is a C function, even if the node is written in Lua, because a
// tail call to a Lua function would lose the caller's line.
#pragma once

#include "lua/runtime/load.h"

// Pops the node's `build`, which is nil for a node in C, and pushes the function.
void node_function_push(lua_State *lua, const NodeType *type);

// The type of a function that was made so.
const NodeType *node_function_type(lua_State *lua, int index);
