#include "lua/binding/lists.h"

#include <math.h>

#include "engine/limits.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"

void list_push(lua_State *lua) {
  lua_newtable(lua);
  luaL_setmetatable(lua, LIST_TYPE);
}

lua_Integer list_length(lua_State *lua, int index) {
  index = lua_absindex(lua, index);
  const lua_Integer length = (lua_Integer)lua_rawlen(lua, index);
  lua_Integer items = 0, others = 0;
  for (lua_pushnil(lua); lua_next(lua, index); lua_pop(lua, 1)) {
    const lua_Integer key = lua_isinteger(lua, -2) ? lua_tointeger(lua, -2) : 0;
    ++*(key >= 1 && key <= length ? &items : &others);
  }
  return items == length && others == 0 ? length : -1;
}

lua_Integer list_width(lua_State *lua, int index) {
  const lua_Integer length = lua_istable(lua, index) ? list_length(lua, index) : 0;
  return length > 0 ? length : 0;
}

void list_push_item(lua_State *lua, int index, lua_Integer position) {
  const lua_Integer length = lua_istable(lua, index) ? (lua_Integer)lua_rawlen(lua, index) : 0;
  if (length > 0)
    lua_rawgeti(lua, index, position % length + 1);
  else
    lua_pushvalue(lua, index);
}

void list_push_copy(lua_State *lua, int index) {
  index = lua_absindex(lua, index);
  const lua_Integer length = (lua_Integer)lua_rawlen(lua, index);
  list_push(lua);
  for (lua_Integer i = 1; i <= length; i++) {
    lua_rawgeti(lua, index, i);
    lua_rawseti(lua, -2, i);
  }
}

int list_spread_channels(lua_State *lua, int first, Location where, const char *who) {
  if (lua_gettop(lua) == first && lua_istable(lua, first)) {
    const lua_Integer length = list_length(lua, first);
    if (length < 0)
      fail_at(lua, where,
              "%s must return a list from index 1, not a table with holes or other keys", who);
    luaL_checkstack(lua, MOST_CHANNELS + LUA_MINSTACK, NULL);
    for (lua_Integer i = 1; i <= length && i <= MOST_CHANNELS + 1; i++) lua_rawgeti(lua, first, i);
    lua_remove(lua, first);
  }
  const int count = lua_gettop(lua) - first + 1;
  if (count == 0) fail_at(lua, where, "%s returns nothing; it must return its output signals", who);
  if (count > MOST_CHANNELS)
    fail_at(lua, where, "%s returns more than the limit of %d channels", who, MOST_CHANNELS);
  for (int i = 0; i < count; i++) {
    Source source;
    if (source_at_index(lua, first + i, &source) && !isinf(source.number)) continue;
    const char *hint = list_width(lua, first + i) ? " ('mix' sums a list; 'list' joins lists)" : "";
    fail_at(lua, where, "%s returns %s as channel %d; each must be a signal or a finite number%s",
            who, describe_value(lua, first + i), i + 1, hint);
  }
  return count;
}
