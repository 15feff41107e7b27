// Calling a node that is written in Lua: its `build` gets what a node in C would get.
#pragma once

#include "lua/binding/call.h"

// For a call whose values have been read. `build` is the index of the function. Pushes the results,
// and returns their count.
int node_build(const Call *call, int build);

// Such a node with named outputs returns a signal of its own, which holds them. This gives its type
// and pushes the list of them; for any other value it gives NULL.
const NodeType *built_outputs(lua_State *lua, int index);
