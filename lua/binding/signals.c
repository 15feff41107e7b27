#include "lua/binding/signals.h"

#include <math.h>
#include <string.h>

#include "lua/binding/binding.h"
#include "lua/runtime/errors.h"
#include "nodes/registry.h"

static const char signal_type[] = "signal";

const Source *signal_at_index(lua_State *lua, int index) {
  return luaL_testudata(lua, index, signal_type);
}

void signal_push(lua_State *lua, uint32_t node, uint32_t output) {
  *(Source *)lua_newuserdatauv(lua, sizeof(Source), 0) = (Source){.node = node, .output = output};
  luaL_setmetatable(lua, signal_type);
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

static Node *node_of(lua_State *lua, const Source *signal) {
  return &load_of(lua)->graph->nodes.items[signal->node];
}

// Operators.

static const struct {
  const char *event, *symbol, *node;
} operators[] = {
    {"__add", "+", "add"},    {"__sub", "-", "subtract"},   {"__mul", "*", "multiply"},
    {"__div", "/", "divide"}, {"__pow", "^", "power"},      {"__mod", "%", "modulo"},
    {"__unm", "-", "negate"}, {"__idiv", "//", "quotient"},
};

static int operate(lua_State *lua) {
  const NodeType *type = lua_touserdata(lua, lua_upvalueindex(1));
  Argument operands[2] = {{.given = true}, {.given = true}};
  for (int i = 0; i < (int)type->parameter_count; i++)
    if (!source_at_index(lua, i + 1, &operands[i].source))
      fail(lua, "'%s' takes numbers and signals, not %s%s", lua_tostring(lua, lua_upvalueindex(2)),
           describe_value(lua, i + 1),
           lua_rawlen(lua, i + 1) && lua_istable(lua, i + 1) ? "; 'mix' sums a list" : "");
  return node_make(lua, type, operands, NULL);
}

static int compare(lua_State *lua) {
  fail(lua,
       "a signal has no value to compare while the patch loads; use lt(a, b) or gt(a, b), and "
       "choose, min or max");
}

static int call(lua_State *lua) {
  fail(lua,
       "a signal cannot be called; an output is a field, as in svf(x, 800).hp, and a "
       "variable may be hiding the node of its name");
}

static int assign(lua_State *lua) {
  fail(lua, "a signal cannot be changed; give a node its arguments when you call it");
}

static int to_string(lua_State *lua) {
  const Source *signal = luaL_checkudata(lua, 1, signal_type);
  const Node *node = node_of(lua, signal);
  lua_pushfstring(lua, "signal: %s%s%s (%s:%d)", node->type->name, signal->output ? "." : "",
                  signal->output ? node->type->outputs[signal->output].name : "",
                  node->location.file, (int)node->location.line);
  return 1;
}

// Wires.

static int connect_wire(lua_State *lua) {
  const Source *signal = signal_at_index(lua, 1);
  Argument *source = signal ? node_late_argument(node_of(lua, signal)) : NULL;
  if (!source || lua_gettop(lua) != 2)
    fail(lua, "from: connect a wire to one signal, as w:from(x)");
  if (source->given) {
    const Location made = node_of(lua, signal)->location;
    fail(lua, "from: the wire made at %s:%u is connected already", made.file, made.line);
  }
  Source from;
  if (!source_at_index(lua, 2, &from) || isinf(from.number))
    fail(lua, "from: a wire takes a signal or a finite number, not %s", describe_value(lua, 2));
  *source = (Argument){.given = true, .source = from};
  lua_settop(lua, 1);
  return 1;
}

// Fields and methods.

#define NODES lua_upvalueindex(1)
#define OUTLETS lua_upvalueindex(2)  // the signals made so far for outputs other than the first

static void push_outlet(lua_State *lua, uint32_t node, uint32_t output) {
  const lua_Integer key = (lua_Integer)output << 32 | node;
  if (lua_rawgeti(lua, OUTLETS, key) != LUA_TNIL) return;
  signal_push(lua, node, output);
  lua_pushvalue(lua, -1);
  lua_rawseti(lua, OUTLETS, key);
}

static bool push_method(lua_State *lua, const char *name) {
  if (lua_getfield(lua, NODES, name) != LUA_TNIL) return true;
  const NodeType *type = node_type_find(name);
  if (type && !type->hidden)
    fail(lua, "'%s' is not a method, since its first argument is not a signal; call %s(...)", name,
         name);
  return false;
}

// `type` is NULL for a value that has methods but no outputs.
static _Noreturn void fail_unknown_field(lua_State *lua, const NodeType *type, const char *name) {
  Hint hint = {.word = name};
  luaL_Buffer outputs;
  luaL_buffinit(lua, &outputs);
  for (uint32_t i = 0; type && i < type->output_count; i++) {
    luaL_addstring(&outputs, i ? ", " : "");
    luaL_addstring(&outputs, type->outputs[i].name);
    hint_consider(&hint, type->outputs[i].name);
  }
  luaL_pushresult(&outputs);
  const char *list = lua_tostring(lua, -1);
  hint_consider(&hint, "from");
  Hint method = {.word = name};
  hint_consider_keys(&method, lua, NODES);
  if (!hint.nearest || (method.nearest && method.distance < hint.distance)) hint = method;
  if (type)
    fail(lua, "%s has no output or method '%s' (its outputs are %s)%s", type->name, name, list,
         hint_text(&hint, ""));
  fail(lua, "%s has no field or method '%s'%s", lua_isnumber(lua, 1) ? "a number" : "this signal",
       name, hint_text(&hint, ""));
}

static int index_signal(lua_State *lua) {
  const Source *signal = signal_at_index(lua, 1);
  if (lua_type(lua, 2) != LUA_TSTRING)
    fail(lua, "%s is not a list, and cannot be indexed", signal ? "a signal" : "a number");
  const char *name = lua_tostring(lua, 2);
  const NodeType *type = signal && signal->output == 0 ? node_of(lua, signal)->type : NULL;
  if (type && (!type->outputs || type->hidden)) type = NULL;
  for (uint32_t i = 0; type && i < type->output_count; i++) {
    if (strcmp(type->outputs[i].name, name) != 0) continue;
    if (type->spread)
      fail(lua, "%s returns its outputs as separate values, not as fields", type->name);
    if (i == 0)
      lua_pushvalue(lua, 1);
    else
      push_outlet(lua, signal->node, i);
    return 1;
  }
  if (strcmp(name, "from") == 0) {
    if (!signal || !node_late_argument(node_of(lua, signal)))
      fail(lua, "only a wire has 'from'; make one with wire()");
    lua_pushcfunction(lua, connect_wire);
  } else if (!push_method(lua, name)) {
    fail_unknown_field(lua, type && !type->spread ? type : NULL, name);
  }
  return 1;
}

// What takes a signal takes a number, so `mtof(60):saw()` works as `mtof(note):saw()` does.
static void give_numbers_methods(lua_State *lua, int metatable) {
  lua_pushinteger(lua, 0);
  lua_newtable(lua);
  lua_getfield(lua, metatable, "__index");
  lua_setfield(lua, -2, "__index");
  lua_setmetatable(lua, -2);
  lua_pop(lua, 1);
}

void signals_open(lua_State *lua, int methods) {
  static const luaL_Reg events[] = {{"__lt", compare},         {"__le", compare},
                                    {"__call", call},          {"__newindex", assign},
                                    {"__tostring", to_string}, {0}};
  luaL_newmetatable(lua, signal_type);
  luaL_setfuncs(lua, events, 0);
  for (size_t i = 0; i < COUNT_OF(operators); i++) {
    lua_pushlightuserdata(lua, (void *)node_type_find(operators[i].node));
    lua_pushstring(lua, operators[i].symbol);
    lua_pushcclosure(lua, operate, 2);
    lua_setfield(lua, -2, operators[i].event);
  }
  lua_pushvalue(lua, methods);
  lua_newtable(lua);
  lua_pushcclosure(lua, index_signal, 2);
  lua_setfield(lua, -2, "__index");
  lua_pushstring(lua, signal_type);
  lua_setfield(lua, -2, "__metatable");
  give_numbers_methods(lua, lua_gettop(lua));
  lua_pop(lua, 1);
}
