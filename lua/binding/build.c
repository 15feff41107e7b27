#include "lua/binding/build.h"

#include <math.h>
#include <string.h>

#include "lua/binding/lists.h"
#include "lua/binding/make.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"
#include "nodes/registry.h"

static Argument number_argument(double number) {
  return (Argument){.given = true, .source = {.node = NONE, .number = number}};
}

// Counts shape the graph, so one that is past its limits is refused. Other values are clamped.
static void push_within_range(const Call *call, const Parameter *parameter, Source source) {
  lua_State *lua = call->lua;
  const double scale = parameter->per_rate ? load_rate(load_of(lua)) : 1;
  const double low = parameter->low * scale, high = parameter->high * scale;
  if (source.node != NONE) {
    const Argument arguments[] = {
        {.given = true, .source = source}, number_argument(low), number_argument(high)};
    node_make(lua, node_type_find("clip"), arguments, NULL);
    return;
  }
  const double number = source.number, kept = fmin(fmax(number, low), high);
  if (parameter->takes == TAKES_INTEGER && kept != number)
    fail(lua, "%s: '%s' is %g, but its limits are %s", call->type->name, parameter->name, number,
         parameter_range(parameter).text);
  if (fabs(kept - number) > 1e-12 * fabs(kept))
    report_warning(&load_of(lua)->report, user_location(lua),
                   "%s: %s = %g is outside %g to %g%s%s; using %g", call->type->name,
                   parameter->name, number, low, high, parameter->unit ? " " : "",
                   parameter->unit ? parameter->unit : "", kept);
  lua_pushnumber(lua, kept);
}

static void push_default(lua_State *lua, const Parameter *parameter) {
  if (parameter->takes == TAKES_CHOICE)
    lua_pushstring(lua, parameter->choices[0]);
  else if (parameter->takes == TAKES_FLAG)
    lua_pushboolean(lua, parameter->fallback != 0);
  else if (isnan(parameter->fallback))
    lua_pushnil(lua);
  else
    lua_pushnumber(lua, parameter->fallback);
}

// So that a count prints as 3, not as 3.0.
static void make_integer(lua_State *lua) {
  int is_whole = 0;
  const lua_Integer whole = lua_tointegerx(lua, -1, &is_whole);
  if (!is_whole) return;
  lua_pop(lua, 1);
  lua_pushinteger(lua, whole);
}

static void push_argument(const Call *call, uint32_t index) {
  lua_State *lua = call->lua;
  const Parameter *parameter = &call->type->parameters[index];
  const int slot = call->slots[index];
  Source source;
  if (!slot)
    push_default(lua, parameter);
  else if (parameter->takes == TAKES_CHANNELS && lua_istable(lua, slot))
    list_push_copy(lua, slot);
  else if (parameter->low != parameter->high && source_at_index(lua, slot, &source))
    push_within_range(call, parameter, source);
  else
    lua_pushvalue(lua, slot);
  if (parameter->takes == TAKES_INTEGER) make_integer(lua);
}

// The call's name passes to each node of it that can have state, so that a reload finds them.
static void name_parts(const Call *call, uint32_t first) {
  Graph *graph = load_of(call->lua)->graph;
  const char *name = arena_string(&graph->arena, call->name);
  for (uint32_t n = first; n < graph->nodes.count; n++) {
    Node *node = &graph->nodes.items[n];
    if (node->type->pure) continue;
    node->name = node->name ? arena_format(&graph->arena, "%s/%s", name, node->name) : name;
  }
}

// An outer call ends later, and so has the last word. One that takes a function has made nodes that
// are the patch's own.
static void sign_parts(const Call *call, uint32_t first) {
  for (uint32_t i = 0; i < call->type->parameter_count; i++)
    if (call->type->parameters[i].takes == TAKES_FUNCTION) return;
  Graph *graph = load_of(call->lua)->graph;
  const char *maker = arena_string(&graph->arena, call->type->name);
  for (uint32_t n = first; n < graph->nodes.count; n++) {
    graph->nodes.items[n].maker = maker;
    graph->nodes.items[n].same_call = n > first;
  }
}

enum { TYPE_VALUE = 1, OUTPUTS_VALUE };  // the user values of a signal that holds outputs

// Only a signal can hold outputs, so a number becomes one.
static Source as_signal(lua_State *lua, Source source) {
  if (source.node != NONE) return source;
  const Argument terms[] = {number_argument(source.number), number_argument(0)};
  node_make(lua, node_type_find("add"), terms, NULL);
  source = *signal_at_index(lua, -1);
  lua_pop(lua, 1);
  return source;
}

// Replaces the values from `first` up with one signal that holds them all.
static void gather_outputs(lua_State *lua, const NodeType *type, int first) {
  const int count = (int)type->output_count;
  luaL_checkstack(lua, MOST_PARAMETERS + LUA_MINSTACK, NULL);
  lua_settop(lua, first + count - 1);
  Source source = {.node = NONE};
  for (int i = count; i-- > 0;)
    if (!source_at_index(lua, first + i, &source))
      fail(lua, "%s: 'build' must return a signal for the output '%s', not %s", type->name,
           type->outputs[i].name, describe_value(lua, first + i));
  source = as_signal(lua, source);
  *(Source *)lua_newuserdatauv(lua, sizeof(Source), OUTPUTS_VALUE) = source;
  luaL_setmetatable(lua, SIGNAL_TYPE);
  lua_replace(lua, first);
  lua_pushlightuserdata(lua, (void *)type);
  lua_setiuservalue(lua, first, TYPE_VALUE);
  lua_createtable(lua, count, 0);
  for (int i = 0; i < count; i++) {
    lua_pushvalue(lua, first + i);
    lua_rawseti(lua, -2, i + 1);
  }
  lua_setiuservalue(lua, first, OUTPUTS_VALUE);
  lua_settop(lua, first);
}

const NodeType *built_outputs(lua_State *lua, int index) {
  if (!signal_at_index(lua, index)) return NULL;
  lua_getiuservalue(lua, index, TYPE_VALUE);
  const NodeType *type = lua_touserdata(lua, -1);
  lua_pop(lua, 1);
  if (type) lua_getiuservalue(lua, index, OUTPUTS_VALUE);
  return type;
}

static void mark_lists(lua_State *lua, int first) {
  luaL_checkstack(lua, LUA_MINSTACK, NULL);
  for (int i = lua_gettop(lua); i >= first; i--) {
    if (!list_width(lua, i)) continue;
    if (!lua_getmetatable(lua, i)) luaL_getmetatable(lua, LIST_TYPE);
    lua_setmetatable(lua, i);
  }
}

int node_build(const Call *call, int build) {
  lua_State *lua = call->lua;
  const NodeType *type = call->type;
  const int first = lua_gettop(lua) + 1;
  const uint32_t first_node = load_of(lua)->graph->nodes.count;
  luaL_checkstack(lua, MOST_PARAMETERS + call->extras + LUA_MINSTACK, NULL);
  lua_pushvalue(lua, build);
  for (uint32_t i = 0; i < type->parameter_count; i++) push_argument(call, i);
  for (int i = 0; i < call->extras; i++) lua_pushvalue(lua, call->first_extra + i);
  lua_call(lua, (int)type->parameter_count + call->extras, LUA_MULTRET);
  if (call->name) name_parts(call, first_node);
  if (type->outputs)
    gather_outputs(lua, type, first);
  else
    mark_lists(lua, first);
  sign_parts(call, first_node);
  return lua_gettop(lua) - first + 1;
}
