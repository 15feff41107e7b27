// The user's files: the patch, and the modules beside it.
#pragma once

#include "lua/runtime/load.h"

// Pushes the function that a file's bytes define, or raises the error in them.
void script_compile(lua_State *lua, const char *path, const char *bytes, size_t size);

// Lua's `require`, for Lua files beside the patch only.
int module_require(lua_State *lua);
