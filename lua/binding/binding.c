#include "lua/binding/binding.h"

#include <math.h>

#include "engine/equations/equations.h"
#include "engine/limits.h"
#include "lua/binding/call.h"
#include "lua/binding/signals.h"
#include "lua/binding/values.h"
#include "lua/runtime/errors.h"
#include "nodes/registry.h"
#include "nodes/signature.h"

static const char library[] = {
#include "generated/library.lua.inc"
};

Argument *node_late_argument(const Node *node) {
  for (uint32_t i = 0; !node->type->hidden && i < node->type->parameter_count; i++)
    if (node->type->parameters[i].presence == INTERNAL) return &node->arguments[i];
  return NULL;
}

// A hidden node gives all its outputs as values, since only the library calls it.
static uint32_t result_count(const NodeType *type) {
  return type->spread || type->hidden ? node_type_outputs(type) : 1;
}

int node_make(lua_State *lua, const NodeType *type, const Argument *arguments, const char *name) {
  Load *load = load_of(lua);
  if (load->graph->nodes.count == MOST_NODES)
    fail(lua, "the patch is past the limit of %d nodes", MOST_NODES);
  const uint32_t index = graph_add(load->graph, type, user_location(lua));
  Node *node = &load->graph->nodes.items[index];
  for (uint32_t i = 0; i < type->parameter_count; i++) node->arguments[i] = arguments[i];
  node->name = name;
  node->clock = load->clock;
  for (uint32_t output = 0; output < result_count(type); output++) signal_push(lua, index, output);
  return (int)result_count(type);
}

static bool has_only_numbers(const Call *call) {
  for (uint32_t i = 0; i < call->type->parameter_count; i++) {
    const Argument *argument = &call->arguments[i];
    if (argument->source.node != NONE) return false;
    for (uint32_t k = 0; argument->sources && k < argument->count; k++)
      if (argument->sources[k].node != NONE) return false;
  }
  return true;
}

static int fold(Call *call) {
  lua_State *lua = call->lua;
  Load *load = load_of(lua);
  const Node node = {.type = call->type,
                     .arguments = call->arguments,
                     .name = call->name,
                     .location = user_location(lua)};
  double *outputs = lua_newuserdatauv(lua, node_type_outputs(node.type) * sizeof(double), 0);
  if (!equations_fold_node(&node, ldexp(load->graph->rate, load->clock), outputs, &load->report))
    fail(lua, "%s has no value for these numbers", node.type->name);
  for (uint32_t i = 0; i < result_count(node.type); i++) lua_pushnumber(lua, outputs[i]);
  return (int)result_count(node.type);
}

static int call_node(lua_State *lua) {
  Call call;
  call_read(lua, lua_touserdata(lua, lua_upvalueindex(1)), &call);
  if (call.type->pure && has_only_numbers(&call)) return fold(&call);
  while (lua_gettop(lua) >= call.storage) luaL_ref(lua, LUA_REGISTRYINDEX);  // kept for the graph
  return node_make(lua, call.type, call.arguments, call.name);
}

// The engine never sees these arguments, so nothing would clamp them. They are counts, and a count
// that is past its limits is refused.
static void check_limits(const Call *call) {
  for (uint32_t i = 0; i < call->type->parameter_count; i++) {
    const Parameter *parameter = &call->type->parameters[i];
    const double number = call->arguments[i].source.number;
    if (!call->slots[i] || parameter->low == parameter->high) continue;
    if (number < parameter->low || number > parameter->high)
      fail(call->lua, "%s: '%s' is %g, but its limits are %s", call->type->name, parameter->name,
           number, parameter_range(parameter).text);
  }
}

// The library's function gets a table of the arguments by name, then any further ones.
static int call_lua_node(lua_State *lua) {
  Call call;
  call_read(lua, lua_touserdata(lua, lua_upvalueindex(1)), &call);
  check_limits(&call);
  const int base = lua_gettop(lua);
  luaL_checkstack(lua, call.extras + LUA_MINSTACK, NULL);
  lua_getfield(lua, lua_upvalueindex(2), call.type->name);
  lua_newtable(lua);
  lua_pushstring(lua, call.name);
  lua_setfield(lua, -2, "name");
  for (uint32_t i = 0; i < call.type->parameter_count; i++) {
    if (!call.slots[i]) continue;
    lua_pushvalue(lua, call.slots[i]);
    lua_setfield(lua, -2, call.type->parameters[i].name);
  }
  for (int i = 0; i < call.extras; i++) lua_pushvalue(lua, call.first_extra + i);
  lua_call(lua, 1 + call.extras, LUA_MULTRET);
  return lua_gettop(lua) - base;
}

// Replaces the values from `first` up with the channels that they stand for: themselves, or the
// items of a lone list. Returns their count.
static int spread_channels(lua_State *lua, int first, Location where, const char *who) {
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
    fail_at(lua, where, "%s returns %s as channel %d; each must be a signal or a finite number",
            who, describe_value(lua, first + i), i + 1);
  }
  return count;
}

int binding_finish(lua_State *lua) {
  Load *load = load_of(lua);
  Graph *graph = load->graph;
  const Location where = load->returned_at.file ? load->returned_at : user_location(lua);
  const int channels = spread_channels(lua, 1, where, "the patch");
  for (int i = 1; i <= channels; i++) {
    Source source;
    source_at_index(lua, i, &source);
    PUSH(&graph->arena, graph->outputs, source);
  }
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Argument *source = node_late_argument(&graph->nodes.items[n]);
    if (source && !source->given)
      fail_at(lua, graph->nodes.items[n].location,
              "this wire is never connected; define it with :from(signal)");
  }
  return 0;
}

// What the library gets from C. Its opening lines describe each.

static int host_channels(lua_State *lua) {
  return spread_channels(lua, 2, user_location(lua), lua_tostring(lua, 1));
}

static int host_clock(lua_State *lua) {
  Load *load = load_of(lua);
  if (lua_isinteger(lua, 1)) load->clock = (uint8_t)lua_tointeger(lua, 1);
  lua_pushinteger(lua, load->clock);
  return 1;
}

static void run_library(lua_State *lua, int nodes, int written) {
  static const luaL_Reg host[] = {{"channels", host_channels}, {"clock", host_clock}, {0}};
  if (luaL_loadbufferx(lua, library, sizeof library - 1, "=library", "t") != LUA_OK) lua_error(lua);
  lua_pushvalue(lua, written);
  lua_pushvalue(lua, nodes);
  luaL_newlib(lua, host);
  lua_pushinteger(lua, FASTEST_CLOCK);
  lua_setfield(lua, -2, "fastest_clock");
  lua_call(lua, 3, 0);
}

static void set_function(lua_State *lua, int table, const char *name) {
  lua_pushstring(lua, name);
  lua_pushvalue(lua, -2);
  lua_rawset(lua, table);
}

void binding_open(lua_State *lua) {
  enum { GLOBALS = 1, NODES, METHODS, WRITTEN_IN_LUA };
  lua_settop(lua, 0);
  lua_pushglobaltable(lua);
  while (lua_gettop(lua) < WRITTEN_IN_LUA) lua_newtable(lua);
  for (uint32_t i = 0; i < node_type_count; i++, lua_pop(lua, 1)) {
    const NodeType *type = node_types[i];
    lua_pushlightuserdata(lua, (void *)type);
    lua_pushvalue(lua, WRITTEN_IN_LUA);
    lua_pushcclosure(lua, type->emit ? call_node : call_lua_node, 2);
    set_function(lua, NODES, type->name);
    if (!type->hidden) set_function(lua, GLOBALS, type->name);
    if (node_is_method(type)) set_function(lua, METHODS, type->name);
  }
  signals_open(lua, METHODS);
  run_library(lua, NODES, WRITTEN_IN_LUA);
  lua_settop(lua, 0);
}
