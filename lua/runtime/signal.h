// A signal in Lua: one output of one node. Each has a single Lua value, so `==` and table keys
// mean "the same signal".
#pragma once

#include "lua/runtime/load.h"

#define SIGNAL_TYPE "signal"  // the name of its metatable
#define BUFFER_TYPE "buffer"  // and of a buffer's, which is no signal

// NULL unless the value is a signal.
const Source *signal_at_index(lua_State *lua, int index);

// Call it once for each output.
void signal_push(lua_State *lua, uint32_t node, uint32_t output);

// False unless the value is a signal, or a number other than NaN.
bool source_at_index(lua_State *lua, int index, Source *source);

static inline Node *signal_node(lua_State *lua, const Source *signal) {
  return &load_of(lua)->graph->nodes.items[signal->node];
}
