// The part of Lua's own library that a patch gets, and globals that refuse a misspelt name.
#pragma once

#include "lua/runtime/load.h"

void environment_open(lua_State *lua);
