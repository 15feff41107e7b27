#include "lua/binding/binding.h"

#include "lua/binding/fields.h"
#include "lua/binding/globals.h"
#include "lua/binding/library.h"
#include "lua/binding/lists.h"
#include "lua/binding/make.h"
#include "lua/binding/operators.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/signal.h"

void binding_open(lua_State *lua) {
  lua_settop(lua, 0);
  operators_open(lua);
  fields_open(lua);
  library_open(lua);
  globals_open(lua);
}

int binding_finish(lua_State *lua) {
  Load *load = load_of(lua);
  Graph *graph = load->graph;
  if (!load->returned_at.file) load->returned_at = user_location(lua);
  const int channels = list_spread_channels(lua, 1, load->returned_at, "the patch");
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
