// A patch's globals: the nodes, `rate` and `define`. Reading a misspelt name is an error.
#pragma once

#include "lua/runtime/load.h"

void globals_open(lua_State *lua);
