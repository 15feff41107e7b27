// A signal in Lua: one output of one node. Each has a single Lua value, so `==` and table keys
// mean "the same signal".
#pragma once

#include "lua/runtime/load.h"

// Gives signals their operators, fields and methods, and numbers the same methods. `methods` is the
// index of a table of the nodes that serve as methods.
void signals_open(lua_State *lua, int methods);

// NULL unless the value is a signal.
const Source *signal_at_index(lua_State *lua, int index);

// Call it once for each output.
void signal_push(lua_State *lua, uint32_t node, uint32_t output);

// False unless the value is a signal, or a number other than NaN.
bool source_at_index(lua_State *lua, int index, Source *source);
