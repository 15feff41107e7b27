// Lua's own errors say what failed. This adds what a patch's author most likely meant.
#pragma once

#include "lua/runtime/load.h"

// Reports the error on top of the stack, which ended the patch with `status`.
void report_uncaught(lua_State *lua, int status);
