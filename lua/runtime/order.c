// Keys come in ascending order: numbers, strings, booleans, then the rest in the order in which
// they were made. A traversal sorts them once, and finds its place by bisection at each step.
#include "lua/runtime/order.h"

#include <stdlib.h>
#include <string.h>

#include "lua/runtime/guards.h"
#include "lua/runtime/signal.h"

typedef enum { NUMBER, STRING, BOOLEAN, SIGNAL, MADE, OTHER } Kind;

// Keys compare by these fields in turn.
typedef struct {
  Kind kind;
  double number;
  const char *text;
  int64_t rank;  // for a string, its length
  int slot;      // where the key itself is kept
} Key;

static bool is_allocated(lua_State *lua, int index) {
  if (!lua_iscfunction(lua, index)) return lua_istable(lua, index) || lua_isfunction(lua, index);
  if (!lua_getupvalue(lua, index, 1)) return false;
  lua_pop(lua, 1);
  return true;
}

static Key key_at(lua_State *lua, int index) {
  Key key = {.kind = OTHER};
  const Source *signal = signal_at_index(lua, index);
  if (lua_type(lua, index) == LUA_TNUMBER) {
    key = (Key){NUMBER, .number = lua_tonumber(lua, index), .rank = lua_tointeger(lua, index)};
  } else if (lua_type(lua, index) == LUA_TSTRING) {
    key = (Key){STRING, .text = lua_tostring(lua, index), .rank = (int64_t)lua_rawlen(lua, index)};
  } else if (lua_isboolean(lua, index)) {
    key = (Key){BOOLEAN, .rank = lua_toboolean(lua, index)};
  } else if (signal) {
    key = (Key){SIGNAL, .number = signal->node, .rank = signal->output};
  } else if (is_allocated(lua, index)) {
    key = (Key){MADE, .rank = (int64_t)block_serial(lua_topointer(lua, index))};
  } else {
    key.rank = (intptr_t)lua_topointer(lua, index);
  }
  return key;
}

static int compare(const void *first, const void *second) {
  const Key *a = first, *b = second;
  if (a->kind != b->kind) return a->kind < b->kind ? -1 : 1;
  if (a->number != b->number) return a->number < b->number ? -1 : 1;
  const size_t common = (size_t)(a->rank < b->rank ? a->rank : b->rank);
  const int order = a->kind == STRING ? memcmp(a->text, b->text, common) : 0;
  return order ? order : (a->rank > b->rank) - (a->rank < b->rank);
}

enum { TABLE = 1, PREVIOUS, SORTED, KEPT };
#define TRAVERSALS lua_upvalueindex(1)  // from each table to its sorted keys

// Sets SORTED as the table's traversal.
static void remember(lua_State *lua) {
  lua_pushvalue(lua, TABLE);
  lua_pushvalue(lua, SORTED);
  lua_rawset(lua, TRAVERSALS);
}

// Pushes an array of Key, whose user value is a list of the keys themselves.
static void push_sorted(lua_State *lua) {
  lua_newtable(lua);
  int count = 0;
  for (lua_pushnil(lua); lua_next(lua, TABLE);) {
    lua_copy(lua, -2, -1);
    lua_rawseti(lua, -3, ++count);
  }
  Key *keys = lua_newuserdatauv(lua, (size_t)count * sizeof(Key), 1);
  for (int i = 0; i < count; i++) {
    lua_rawgeti(lua, -2, i + 1);
    keys[i] = key_at(lua, -1);
    keys[i].slot = i + 1;
    lua_pop(lua, 1);
  }
  qsort(keys, (size_t)count, sizeof(Key), compare);
  lua_insert(lua, -2);
  lua_setiuservalue(lua, -2, 1);
}

// The first key needs no sorting, so testing a table for emptiness sorts nothing.
static int first_entry(lua_State *lua) {
  lua_pushnil(lua);
  remember(lua);
  Key least = {0};
  for (lua_pushnil(lua); lua_next(lua, TABLE); lua_pop(lua, 1)) {
    const Key key = key_at(lua, -2);
    if (!lua_isnil(lua, PREVIOUS) && compare(&key, &least) >= 0) continue;
    least = key;
    lua_copy(lua, -2, PREVIOUS);
    lua_copy(lua, -1, SORTED);
  }
  return lua_isnil(lua, PREVIOUS) ? 1 : 2;
}

static int ordered_next(lua_State *lua) {
  luaL_checktype(lua, TABLE, LUA_TTABLE);
  lua_settop(lua, PREVIOUS);
  if (lua_isnil(lua, PREVIOUS)) return first_entry(lua);
  lua_pushvalue(lua, TABLE);
  if (lua_rawget(lua, TRAVERSALS) == LUA_TNIL) {
    lua_pop(lua, 1);
    push_sorted(lua);
    remember(lua);
  }
  lua_getiuservalue(lua, SORTED, 1);
  const Key *keys = lua_touserdata(lua, SORTED), previous = key_at(lua, PREVIOUS);
  const size_t count = lua_rawlen(lua, SORTED) / sizeof(Key);
  size_t low = 0;
  for (size_t high = count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (compare(&keys[middle], &previous) <= 0)
      low = middle + 1;
    else
      high = middle;
  }
  for (; low < count; low++, lua_settop(lua, KEPT)) {
    lua_rawgeti(lua, KEPT, keys[low].slot);
    lua_pushvalue(lua, -1);
    if (lua_rawget(lua, TABLE) != LUA_TNIL) return 2;
  }
  lua_settop(lua, PREVIOUS);
  lua_pushnil(lua);
  remember(lua);
  return 1;
}

static int ordered_pairs(lua_State *lua) {
  if (luaL_getmetafield(lua, TABLE, "__pairs") != LUA_TNIL) {
    lua_pushvalue(lua, TABLE);
    lua_call(lua, 1, 3);
    return 3;
  }
  luaL_checktype(lua, TABLE, LUA_TTABLE);
  lua_pushvalue(lua, lua_upvalueindex(1));
  lua_pushvalue(lua, TABLE);
  lua_pushnil(lua);
  return 3;
}

void order_open(lua_State *lua) {
  lua_newtable(lua);
  lua_newtable(lua);
  lua_pushliteral(lua, "k");
  lua_setfield(lua, -2, "__mode");
  lua_setmetatable(lua, -2);
  lua_pushcclosure(lua, ordered_next, 1);
  lua_pushvalue(lua, -1);
  lua_setglobal(lua, "next");
  lua_pushcclosure(lua, ordered_pairs, 1);
  lua_setglobal(lua, "pairs");
}
