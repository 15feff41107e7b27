// Lua's operators on signals, and on lists of them.
#pragma once

#include "lua/runtime/load.h"

// Makes the metatables of both.
void operators_open(lua_State *lua);
