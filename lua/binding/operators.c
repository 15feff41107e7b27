#include "lua/binding/operators.h"

#include <string.h>

#include "lua/binding/lists.h"
#include "lua/binding/make.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"
#include "nodes/registry.h"

typedef struct {
  const char *event, *symbol, *node;
  int operation;
} Operator;

static const Operator operators[] = {
    {"__add", "+", "add", LUA_OPADD},      {"__sub", "-", "subtract", LUA_OPSUB},
    {"__mul", "*", "multiply", LUA_OPMUL}, {"__div", "/", "divide", LUA_OPDIV},
    {"__pow", "^", "power", LUA_OPPOW},    {"__mod", "%", "modulo", LUA_OPMOD},
    {"__unm", "-", "negate", LUA_OPUNM},   {"__idiv", "//", "quotient", LUA_OPIDIV},
};

// Replaces the two operands on top of the stack with the result. Lua passes a lone one twice.
static void operate(lua_State *lua, const Operator *row, const NodeType *type, int depth);

static void operate_on_items(lua_State *lua, const Operator *row, const NodeType *type, int depth) {
  const int a = lua_gettop(lua) - 1, b = a + 1;
  const lua_Integer widths[] = {list_width(lua, a), list_width(lua, b)};
  if (depth == DEEPEST_LIST)
    fail(lua, "'%s': lists are nested over %d deep", row->symbol, DEEPEST_LIST);
  luaL_checkstack(lua, LUA_MINSTACK, NULL);
  list_push(lua);
  for (lua_Integer i = 0; i < widths[0] || i < widths[1]; i++) {
    list_push_item(lua, a, i);
    list_push_item(lua, b, i);
    operate(lua, row, type, depth + 1);
    lua_rawseti(lua, -2, i + 1);
  }
}

static void operate(lua_State *lua, const Operator *row, const NodeType *type, int depth) {
  const int first = lua_gettop(lua) - 1;
  Argument operands[2] = {{.given = true}, {.given = true}};
  bool listed = false;
  for (int i = 0; i < 2; i++) {
    if (list_width(lua, first + i))
      listed = true;
    else if (!source_at_index(lua, first + i, &operands[i].source))
      fail(lua, "'%s' takes numbers, signals and lists of them, not %s", row->symbol,
           describe_value(lua, first + i));
  }
  if (listed)
    operate_on_items(lua, row, type, depth);
  else if (operands[0].source.node == NONE && operands[1].source.node == NONE)
    lua_arith(lua, row->operation);
  else
    node_make(lua, type, operands, NULL);
  lua_copy(lua, -1, first);
  lua_settop(lua, first);
}

static int call_operator(lua_State *lua) {
  lua_settop(lua, 2);
  operate(lua, lua_touserdata(lua, lua_upvalueindex(1)), lua_touserdata(lua, lua_upvalueindex(2)),
          0);
  return 1;
}

static int compare(lua_State *lua) {
  fail(lua,
       "a signal has no value to compare while the patch loads; use lt(a, b) or gt(a, b), and "
       "choose, min or max");
}

static int call(lua_State *lua) {
  lua_Debug frame;
  if (lua_getstack(lua, 0, &frame) && lua_getinfo(lua, "n", &frame) && frame.name &&
      strcmp(frame.namewhat, "method") != 0 && strcmp(frame.namewhat, "field") != 0)
    fail(lua, "attempt to call a signal value (%s '%s')", frame.namewhat, frame.name);
  fail(lua, "a signal cannot be called; an output is a field, as in svf(x, 800).hp");
}

static int assign(lua_State *lua) {
  fail(lua, "a signal cannot be changed; give a node its arguments when you call it");
}

static int to_string(lua_State *lua) {
  const Source *signal = luaL_checkudata(lua, 1, SIGNAL_TYPE);
  const Node *node = signal_node(lua, signal);
  lua_pushfstring(lua, "signal: %s%s%s (%s:%d)", node->type->name, signal->output ? "." : "",
                  signal->output ? node->type->outputs[signal->output].name : "",
                  node->location.file, (int)node->location.line);
  return 1;
}

static void push_metatable(lua_State *lua, const char *name) {
  static const luaL_Reg events[] = {{"__lt", compare}, {"__le", compare}, {"__call", call}, {0}};
  luaL_newmetatable(lua, name);
  luaL_setfuncs(lua, events, 0);
  for (size_t i = 0; i < COUNT_OF(operators); i++) {
    lua_pushlightuserdata(lua, (void *)&operators[i]);
    lua_pushlightuserdata(lua, (void *)node_type_find(operators[i].node));
    lua_pushcclosure(lua, call_operator, 2);
    lua_setfield(lua, -2, operators[i].event);
  }
}

void operators_open(lua_State *lua) {
  static const luaL_Reg events[] = {{"__newindex", assign}, {"__tostring", to_string}, {0}};
  push_metatable(lua, LIST_TYPE);
  push_metatable(lua, SIGNAL_TYPE);
  luaL_setfuncs(lua, events, 0);
  lua_pushliteral(lua, SIGNAL_TYPE);
  lua_setfield(lua, -2, "__metatable");
  lua_pop(lua, 2);
}
