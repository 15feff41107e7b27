// The table that `define` takes, as the same descriptor that a node in C has.
#pragma once

#include <lauxlib.h>
#include <lua.h>

#include "engine/graph/node_type.h"

// Raises what is wrong with the table. The result lives as long as the Lua state.
const NodeType *descriptor_read(lua_State *lua, int table);
