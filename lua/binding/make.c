#include "lua/binding/make.h"

#include "engine/equations/equations.h"
#include "engine/limits.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"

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
  if (!equations_fold_node(&node, load_rate(load), outputs, &load->report))
    fail(lua, "%s has no value for these numbers", node.type->name);
  for (uint32_t i = 0; i < result_count(node.type); i++) lua_pushnumber(lua, outputs[i]);
  return (int)result_count(node.type);
}

int node_make_or_fold(Call *call) {
  lua_State *lua = call->lua;
  if (call->type->pure && has_only_numbers(call)) return fold(call);
  while (lua_gettop(lua) >= call->storage) luaL_ref(lua, LUA_REGISTRYINDEX);  // kept for the graph
  return node_make(lua, call->type, call->arguments, call->name);
}
