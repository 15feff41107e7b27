// The part of Lua's own library that a patch gets.
#pragma once

#include "lua/runtime/load.h"

void environment_open(lua_State *lua);

// Whether it is one of Lua's own globals that a patch does not get.
bool environment_withholds(const char *name);

// The table of Lua's that has a field of this name, such as "math" for "pi", or NULL.
const char *environment_library_of(lua_State *lua, const char *name);
