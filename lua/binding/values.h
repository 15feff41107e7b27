// A Lua value as the argument of a parameter. Ranges are left to the engine, which clamps numbers
// and signals alike.
#pragma once

#include "lua/runtime/load.h"

// Raises an error unless the value suits the parameter. For a list or a string it pushes the block
// that the argument points into.
Argument value_read(lua_State *lua, int index, const NodeType *type, const Parameter *parameter);
