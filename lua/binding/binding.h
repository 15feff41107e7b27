// The nodes as Lua functions, all made from their descriptors.
#pragma once

#include "lua/runtime/load.h"

void binding_open(lua_State *lua);

// A lua_CFunction that takes what the patch returned, and completes the graph or raises an error.
int binding_finish(lua_State *lua);
