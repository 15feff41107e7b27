// A list where one signal is due makes a call for each of its items, and the results are lists.
#include "lua/binding/invoke.h"

#include "lua/binding/buffers.h"
#include "lua/binding/build.h"
#include "lua/binding/lists.h"
#include "lua/binding/make.h"
#include "lua/runtime/errors.h"

enum { TYPE_UPVALUE = 1, BUILD_UPVALUE };

static lua_Integer wider(lua_Integer a, lua_Integer b) { return a > b ? a : b; }

// Each item of a list of signals is itself a place for one signal: `mix` sums stereo pairs.
static lua_Integer widest_item(lua_State *lua, int list) {
  lua_Integer width = 0;
  for (lua_Integer i = list_width(lua, list); i > 0; i--, lua_pop(lua, 1)) {
    lua_rawgeti(lua, list, i);
    width = wider(width, list_width(lua, -1));
  }
  return width;
}

// A list of numbers is one table; a list of buffers, of paths or of such lists is several.
static lua_Integer count_tables(lua_State *lua, int list) {
  const lua_Integer width = list_width(lua, list);
  if (width == 0) return 0;
  const int first = lua_rawgeti(lua, list, 1);
  const bool several =
      first == LUA_TSTRING || first == LUA_TTABLE || buffer_at_index(lua, -1) != NONE;
  lua_pop(lua, 1);
  return several ? width : 0;
}

static lua_Integer width_of(lua_State *lua, Takes takes, int slot) {
  if (slot && takes == TAKES_SIGNAL) return list_width(lua, slot);
  if (slot && takes == TAKES_SIGNALS) return widest_item(lua, slot);
  if (slot && (takes == TAKES_TABLE || takes == TAKES_BUFFER)) return count_tables(lua, slot);
  return 0;
}

static void push_items_of_items(lua_State *lua, int list, lua_Integer position) {
  lua_newtable(lua);
  for (lua_Integer i = 1; i <= (lua_Integer)lua_rawlen(lua, list); i++, lua_pop(lua, 1)) {
    lua_rawgeti(lua, list, i);
    list_push_item(lua, -1, position);
    lua_rawseti(lua, -3, i);
  }
}

// The call for one position in the lists. `widths` is 0 for each argument that is not one.
static Call narrowed(const Call *call, const lua_Integer *widths, lua_Integer position) {
  lua_State *lua = call->lua;
  Call one = *call;
  luaL_checkstack(lua, MOST_PARAMETERS + call->extras + LUA_MINSTACK, NULL);
  for (uint32_t i = 0; i < call->type->parameter_count; i++) {
    if (widths[i] == 0) continue;
    if (call->type->parameters[i].takes == TAKES_SIGNALS)
      push_items_of_items(lua, call->slots[i], position);
    else
      list_push_item(lua, call->slots[i], position);
    one.slots[i] = lua_gettop(lua);
  }
  if (node_extras_take(call->type) != TAKES_SIGNAL) return one;
  one.first_extra = lua_gettop(lua) + 1;
  for (int i = 0; i < call->extras; i++) list_push_item(lua, call->first_extra + i, position);
  return one;
}

static int invoke(Call *call, int depth);

static int invoke_each(const Call *call, const lua_Integer *widths, lua_Integer width, int depth) {
  lua_State *lua = call->lua;
  const char *name = call->type->name;
  if (depth == DEEPEST_LIST) fail(lua, "%s: lists are nested over %d deep", name, DEEPEST_LIST);
  const int base = lua_gettop(lua);
  int lists = 0;  // one for each result, above `base`
  for (lua_Integer position = 0; position < width; position++) {
    Call one = narrowed(call, widths, position);
    const int results = invoke(&one, depth + 1);
    luaL_checkstack(lua, results + LUA_MINSTACK, NULL);
    for (; position == 0 && lists < results; lists++) {
      list_push(lua);
      lua_insert(lua, base + 1);
    }
    if (results != lists) fail(lua, "%s: the items of a list give unlike numbers of results", name);
    for (int i = lists; i > 0; i--) lua_rawseti(lua, base + i, position + 1);
    lua_settop(lua, base + lists);
  }
  return lists;
}

static int invoke(Call *call, int depth) {
  lua_State *lua = call->lua;
  const NodeType *type = call->type;
  lua_Integer widths[MOST_PARAMETERS] = {0}, width = 0;
  for (uint32_t i = 0; i < type->parameter_count; i++) {
    widths[i] = width_of(lua, type->parameters[i].takes, call->slots[i]);
    width = wider(width, widths[i]);
  }
  for (int i = 0; i < call->extras; i++)
    width = wider(width, width_of(lua, node_extras_take(type), call->first_extra + i));
  if (width > 0) return invoke_each(call, widths, width, depth);
  call_read(call);
  if (node_is_buffer(type)) return buffer_make(call);
  return type->emit ? node_make_or_fold(call) : node_build(call, lua_upvalueindex(BUILD_UPVALUE));
}

static int call_node(lua_State *lua) {
  Call call;
  call_match(lua, lua_touserdata(lua, lua_upvalueindex(TYPE_UPVALUE)), &call);
  return invoke(&call, 0);
}

void node_function_push(lua_State *lua, const NodeType *type) {
  lua_pushlightuserdata(lua, (void *)type);
  lua_insert(lua, -2);
  lua_pushcclosure(lua, call_node, 2);
}

const NodeType *node_function_type(lua_State *lua, int index) {
  lua_getupvalue(lua, index, TYPE_UPVALUE);
  const NodeType *type = lua_touserdata(lua, -1);
  lua_pop(lua, 1);
  return type;
}
