// `next` and `pairs` in an order that is the same at every load. Lua's own order follows addresses
// and a random seed, and would shuffle a patch's nodes and random numbers from one save to the
// next.
#pragma once

#include "lua/runtime/load.h"

// Replaces both globals.
void order_open(lua_State *lua);
