// Which value belongs to which parameter. What each value may be is in values.c.
#include "lua/binding/call.h"

#include <string.h>

#include "lua/binding/values.h"
#include "lua/runtime/errors.h"
#include "nodes/signature.h"

static const Parameter name_option = {.name = "name", .takes = TAKES_TEXT, .presence = OPTION};

// The parameter that argument number `position` stands for, from 0, or NONE.
static uint32_t parameter_at(const NodeType *type, int position) {
  for (uint32_t i = 0; i < type->parameter_count; i++)
    if (parameter_is_positional(&type->parameters[i]) && position-- == 0) return i;
  return NONE;
}

// An empty table is a list where one is due, and otherwise names nothing.
static bool ends_with_names(lua_State *lua, const NodeType *type, int last) {
  if (last == 0 || !lua_istable(lua, last) || lua_rawlen(lua, last) > 0) return false;
  if (lua_getmetatable(lua, last)) {
    lua_pop(lua, 1);
    return false;
  }
  lua_pushnil(lua);
  if (lua_next(lua, last)) {
    const bool named = lua_type(lua, -2) == LUA_TSTRING;
    lua_pop(lua, 2);
    return named;
  }
  const uint32_t index = parameter_at(type, last - 1);
  return index == NONE || !parameter_is_list(&type->parameters[index]);
}

static void match_positions(Call *call, int count) {
  for (int position = 0; position < count; position++) {
    const uint32_t index = parameter_at(call->type, position);
    if (index != NONE) {
      call->slots[index] = lua_isnil(call->lua, position + 1) ? 0 : position + 1;
    } else if (call->type->variadic) {
      if (call->extras++ == 0) call->first_extra = position + 1;
    } else {
      fail(call->lua, "%s: too many arguments (%d); it is called as %s", call->type->name, count,
           node_signature(call->type).text);
    }
  }
}

static _Noreturn void fail_unknown_option(const Call *call, const char *key) {
  const NodeType *type = call->type;
  Hint hint = {.word = key};
  for (uint32_t i = 0; i < type->parameter_count; i++)
    if (type->parameters[i].presence != INTERNAL) hint_consider(&hint, type->parameters[i].name);
  hint_consider(&hint, name_option.name);
  if (hint.nearest)
    fail(call->lua, "%s: unknown option '%s'%s", type->name, key, hint_text(&hint, ""));
  fail(call->lua, "%s: unknown option '%s'; it is called as %s", type->name, key,
       node_signature(type).text);
}

// Where the value of that name belongs. A node may have a parameter that is itself called `name`.
static int *slot_for(Call *call, const char *key, int *name_slot) {
  const bool is_name = strcmp(key, name_option.name) == 0;
  for (uint32_t i = 0; i < call->type->parameter_count; i++) {
    const Parameter *parameter = &call->type->parameters[i];
    if (strcmp(parameter->name, key) != 0) continue;
    if (parameter->presence == INTERNAL && !call->type->hidden) break;
    if (!call->slots[i]) return &call->slots[i];
    if (!is_name)
      fail(call->lua, "%s: '%s' is given both by position and by name", call->type->name, key);
  }
  if (!is_name) fail_unknown_option(call, key);
  return name_slot;
}

// Leaves each value on the stack, and returns the index of the node's name, or 0.
static int match_names(Call *call, int table) {
  lua_State *lua = call->lua;
  int name_slot = 0;
  for (lua_pushnil(lua); lua_next(lua, table); lua_insert(lua, -2)) {
    if (lua_type(lua, -2) != LUA_TSTRING)
      fail(lua, "%s: a table of options takes only named fields", call->type->name);
    *slot_for(call, lua_tostring(lua, -2), &name_slot) = lua_gettop(lua) - 1;
  }
  return name_slot;
}

static _Noreturn void fail_missing(const Call *call, const Parameter *parameter) {
  lua_Debug frame;
  const bool dotted = lua_getstack(call->lua, 0, &frame) && lua_getinfo(call->lua, "n", &frame) &&
                      strcmp(frame.namewhat, "field") == 0 && node_is_method(call->type);
  fail(call->lua, "%s: '%s' is missing or nil; it is called as %s%s", call->type->name,
       parameter->name, node_signature(call->type).text,
       dotted ? ", and as a method with a colon, not a dot" : "");
}

static void check_extras(const Call *call) {
  for (int i = 0; i < call->extras; i++) {
    const Parameter extra = {.name = "...", .takes = node_extras_take(call->type)};
    const int top = lua_gettop(call->lua);
    value_read(call->lua, call->first_extra + i, call->type, &extra);
    lua_settop(call->lua, top);
  }
}

void call_match(lua_State *lua, const NodeType *type, Call *call) {
  int count = lua_gettop(lua);
  luaL_checkstack(lua, 2 * MOST_PARAMETERS + LUA_MINSTACK, NULL);
  *call = (Call){.lua = lua, .type = type};
  while (count > 0 && lua_isnil(lua, count) && !type->variadic) count--;
  const bool named = ends_with_names(lua, type, count);
  match_positions(call, count - named);
  if (named) call->name_slot = match_names(call, count);
}

void call_read(Call *call) {
  lua_State *lua = call->lua;
  const NodeType *type = call->type;
  luaL_checkstack(lua, MOST_PARAMETERS + LUA_MINSTACK, NULL);
  call->storage = lua_gettop(lua) + 1;
  for (uint32_t i = 0; i < type->parameter_count; i++) {
    const Parameter *parameter = &type->parameters[i];
    if (call->slots[i])
      call->arguments[i] = value_read(lua, call->slots[i], type, parameter);
    else if (parameter->presence == REQUIRED)
      fail_missing(call, parameter);
    else
      call->arguments[i].source = (Source){.node = NONE, .number = parameter->fallback};
  }
  check_extras(call);
  if (call->name_slot) call->name = value_read(lua, call->name_slot, type, &name_option).text;
}
