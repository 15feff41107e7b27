#include "lua/binding/fields.h"

#include <math.h>
#include <string.h>

#include "lua/binding/build.h"
#include "lua/binding/library.h"
#include "lua/binding/lists.h"
#include "lua/binding/make.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"
#include "nodes/aliases.h"

// Wires.

static int connect_wire(lua_State *lua);

static void connect_each_wire(lua_State *lua) {
  const lua_Integer wires = list_width(lua, 1), signals = list_width(lua, 2);
  if (signals > wires)
    fail(lua, "from: there are %lld signals for %lld wires", (long long)signals, (long long)wires);
  for (lua_Integer i = 0; i < wires; i++) {
    lua_pushcfunction(lua, connect_wire);
    list_push_item(lua, 1, i);
    list_push_item(lua, 2, i);
    lua_call(lua, 2, 0);
  }
}

static void connect_one_wire(lua_State *lua) {
  const Source *signal = signal_at_index(lua, 1);
  Argument *source = signal ? node_late_argument(signal_node(lua, signal)) : NULL;
  if (!source || lua_gettop(lua) != 2)
    fail(lua, "from: connect a wire to one signal, as w:from(x)");
  if (source->given) {
    const Location made = signal_node(lua, signal)->location;
    fail(lua, "from: the wire made at %s:%u is connected already", made.file, made.line);
  }
  if (list_width(lua, 2))
    fail(lua, "from: one wire cannot take a list; make as many, as in list(wire(), wire())");
  Source from;
  if (!source_at_index(lua, 2, &from) || isinf(from.number))
    fail(lua, "from: a wire takes a signal or a finite number, not %s", describe_value(lua, 2));
  *source = (Argument){.given = true, .source = from};
}

static int connect_wire(lua_State *lua) {
  if (lua_gettop(lua) == 2 && list_width(lua, 1))
    connect_each_wire(lua);
  else
    connect_one_wire(lua);
  lua_settop(lua, 1);
  return 1;
}

// Signals and numbers.

#define OUTLETS lua_upvalueindex(1)  // the signals made so far for outputs other than the first

static void push_outlet(lua_State *lua, uint32_t node, uint32_t output) {
  const lua_Integer key = (lua_Integer)output << 32 | node;
  if (lua_rawgeti(lua, OUTLETS, key) != LUA_TNIL) return;
  signal_push(lua, node, output);
  lua_pushvalue(lua, -1);
  lua_rawseti(lua, OUTLETS, key);
}

static bool push_method(lua_State *lua, const char *name) {
  const NodeType *type = library_push_public_node(lua, name);
  if (type && !node_is_method(type))
    fail(lua, "'%s' is not a method, since its first argument is not a signal; call %s(...)", name,
         name);
  return type != NULL;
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
  // As `trig` is for `trigger`; and two letters, such as `lp`, are meant as an output too.
  const bool means_output = (hint.nearest && strncmp(hint.nearest, name, strlen(name)) == 0) ||
                            (type && strlen(name) <= 2);
  hint_consider(&hint, "from");
  Hint method = {.word = name};
  library_consider_nodes(lua, &method);
  if (!hint.nearest || (method.nearest && method.distance < hint.distance)) hint = method;
  if (node_known_as(name) && !means_output) hint.nearest = node_known_as(name);
  if (type)
    fail(lua, "%s has no output or method '%s' (its outputs are %s)%s", type->name, name, list,
         hint_text(&hint, ""));
  fail(lua, "%s has no field or method '%s'%s", lua_isnumber(lua, 1) ? "a number" : "this signal",
       name, hint_text(&hint, ""));
}

// That of the node in C whose outputs are the signal's fields, or NULL.
static const NodeType *type_with_fields(lua_State *lua, const Source *signal) {
  const NodeType *type = signal && signal->output == 0 ? signal_node(lua, signal)->type : NULL;
  return type && type->outputs && !type->hidden ? type : NULL;
}

static int index_signal(lua_State *lua) {
  const Source *signal = signal_at_index(lua, 1);
  if (lua_type(lua, 2) != LUA_TSTRING)
    fail(lua, "%s is not a list, and cannot be indexed", signal ? "a signal" : "a number");
  const char *name = lua_tostring(lua, 2);
  const NodeType *built = built_outputs(lua, 1);
  const NodeType *type = built ? built : type_with_fields(lua, signal);
  for (uint32_t i = 0; signal && type && i < type->output_count; i++) {
    if (strcmp(type->outputs[i].name, name) != 0) continue;
    if (type->spread)
      fail(lua, "%s returns its outputs as separate values, not as fields", type->name);
    if (built)
      lua_rawgeti(lua, -1, i + 1);
    else if (i == 0)
      lua_pushvalue(lua, 1);
    else
      push_outlet(lua, signal->node, i);
    return 1;
  }
  if (strcmp(name, "from") == 0) {
    if (!signal || !node_late_argument(signal_node(lua, signal)))
      fail(lua, "only a wire has 'from'; make one with wire()");
    lua_pushcfunction(lua, connect_wire);
  } else if (!push_method(lua, name)) {
    fail_unknown_field(lua, type && !type->spread ? type : NULL, name);
  }
  return 1;
}

// Lists. A field is the list of the items' fields, and a method is theirs, as it takes lists too.

// For a node such as `mix`, which is no method of a signal.
static bool push_list_method(lua_State *lua, const char *name) {
  const NodeType *type = library_push_public_node(lua, name);
  if (!type) return false;
  if (type->parameter_count > 0 && parameter_is_list(&type->parameters[0])) return true;
  lua_pop(lua, 1);
  return false;
}

static int index_list(lua_State *lua) {
  if (signal_at_index(lua, 2))
    fail(lua, "a signal cannot index a list; use lookup(index, list), or choose");
  if (lua_type(lua, 2) != LUA_TSTRING) return 0;
  const char *name = lua_tostring(lua, 2);
  if (push_list_method(lua, name)) return 1;
  const lua_Integer length = (lua_Integer)lua_rawlen(lua, 1);
  list_push(lua);
  for (lua_Integer i = 1; i <= length; i++) {
    lua_rawgeti(lua, 1, i);
    const int type = lua_getfield(lua, -1, name);
    if (type == LUA_TFUNCTION || type == LUA_TNIL) return 1;
    lua_rawseti(lua, -3, i);
    lua_pop(lua, 1);
  }
  return 1;
}

// To the function on top of the stack, which stays there.
static void set_index(lua_State *lua, const char *metatable) {
  luaL_newmetatable(lua, metatable);
  lua_pushvalue(lua, -2);
  lua_setfield(lua, -2, "__index");
  lua_pop(lua, 1);
}

void fields_open(lua_State *lua) {
  lua_pushinteger(lua, 0);
  lua_newtable(lua);  // the metatable of numbers
  lua_newtable(lua);
  lua_pushcclosure(lua, index_signal, 1);
  set_index(lua, SIGNAL_TYPE);
  lua_setfield(lua, -2, "__index");
  lua_setmetatable(lua, -2);
  lua_pushcfunction(lua, index_list);
  set_index(lua, LIST_TYPE);
  lua_pop(lua, 2);
}
