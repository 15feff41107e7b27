#include "lua/runtime/signal.h"

#include <math.h>

const Source *signal_at_index(lua_State *lua, int index) {
  return luaL_testudata(lua, index, SIGNAL_TYPE);
}

void signal_push(lua_State *lua, uint32_t node, uint32_t output) {
  *(Source *)lua_newuserdatauv(lua, sizeof(Source), 0) = (Source){.node = node, .output = output};
  luaL_setmetatable(lua, SIGNAL_TYPE);
}

bool source_at_index(lua_State *lua, int index, Source *source) {
  if (lua_type(lua, index) == LUA_TNUMBER) {
    *source = (Source){.node = NONE, .number = lua_tonumber(lua, index)};
    return !isnan(source->number);
  }
  const Source *signal = signal_at_index(lua, index);
  if (signal) *source = *signal;
  return signal != NULL;
}
