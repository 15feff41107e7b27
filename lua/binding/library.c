#include "lua/binding/library.h"

#include <string.h>

#include "lua/binding/descriptor.h"
#include "lua/binding/host.h"
#include "lua/binding/invoke.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/modules.h"
#include "nodes/registry.h"

// Tables in the registry, each by name.
#define NODES "built-in nodes"
#define DEFINED "the patch's nodes"
#define MODULES "private modules"
#define CHUNKS "compiled files"
#define GLOBALS "the library's globals"

// Pushes the entry and returns true, unless it is nil.
static bool push_entry(lua_State *lua, const char *table, const char *name) {
  lua_getfield(lua, LUA_REGISTRYINDEX, table);
  const bool found = lua_getfield(lua, -1, name) != LUA_TNIL;
  lua_remove(lua, -2);
  if (!found) lua_pop(lua, 1);
  return found;
}

// To the value on top, which stays there.
static void set_entry(lua_State *lua, const char *table, const char *name) {
  lua_getfield(lua, LUA_REGISTRYINDEX, table);
  lua_pushvalue(lua, -2);
  lua_setfield(lua, -2, name);
  lua_pop(lua, 1);
}

static bool is_lua(const EmbeddedFile *file) {
  return strcmp(strrchr(file->path, '.'), ".lua") == 0;
}

static void push_chunk(lua_State *lua, const EmbeddedFile *file) {
  if (push_entry(lua, CHUNKS, file->path)) return;
  const char *chunk = lua_pushfstring(lua, "=%s", file->path);
  if (luaL_loadbufferx(lua, file->text, strlen(file->text), chunk, "t") != LUA_OK) lua_error(lua);
  lua_remove(lua, -2);
  lua_getfield(lua, LUA_REGISTRYINDEX, GLOBALS);
  lua_setupvalue(lua, -2, 1);
  set_entry(lua, CHUNKS, file->path);
}

void library_compile(lua_State *lua, const EmbeddedFile *file) {
  if (!is_lua(file)) return;
  push_chunk(lua, file);
  lua_pop(lua, 1);
}

// Pushes what it returns. A file that is not Lua gives its text.
static void run_file(lua_State *lua, const EmbeddedFile *file) {
  if (!is_lua(file)) {
    lua_pushstring(lua, file->text);
    return;
  }
  push_chunk(lua, file);
  lua_call(lua, 0, 1);
}

const NodeType *library_push_node(lua_State *lua, const char *name) {
  if (push_entry(lua, NODES, name)) return node_function_type(lua, -1);
  const EmbeddedFile *file = embedded_node(name);
  if (!file) return NULL;
  run_file(lua, file);
  lua_pop(lua, 1);
  if (!push_entry(lua, NODES, name)) fail(lua, "%s does not define '%s'", file->path, name);
  return node_function_type(lua, -1);
}

const NodeType *library_push_public_node(lua_State *lua, const char *name) {
  if (push_entry(lua, DEFINED, name)) return node_function_type(lua, -1);
  const NodeType *type = library_push_node(lua, name);
  if (!type || !type->hidden) return type;
  lua_pop(lua, 1);
  return NULL;
}

void library_consider_nodes(lua_State *lua, Hint *hint) {
  lua_getfield(lua, LUA_REGISTRYINDEX, DEFINED);
  hint_consider_keys(hint, lua, -1);
  lua_pop(lua, 1);
  for (uint32_t i = 0; i < node_type_count; i++)
    if (!node_types[i]->hidden) hint_consider_in_order(hint, node_types[i]->name);
  for (const EmbeddedFile *file = embedded_files; file->name; file++)
    if (embedded_node_name(file)) hint_consider_in_order(hint, embedded_node_name(file));
}

void library_require(lua_State *lua, const char *name) {
  if (push_entry(lua, MODULES, name)) return;
  const size_t prefix = strlen(PRIVATE_PREFIX);
  const EmbeddedFile *file =
      strncmp(name, PRIVATE_PREFIX, prefix) == 0 ? embedded_find(name + prefix) : NULL;
  if (!file) fail(lua, "the library has no module '%s'", name);
  run_file(lua, file);
  set_entry(lua, MODULES, name);
}

static int require(lua_State *lua) {
  library_require(lua, luaL_checkstring(lua, 1));
  return 1;
}

static const NodeType *push_definition(lua_State *lua, const char *table) {
  lua_settop(lua, 1);
  const NodeType *type = descriptor_read(lua, 1);
  lua_getfield(lua, 1, "build");
  node_function_push(lua, type);
  set_entry(lua, table, type->name);
  return type;
}

static int define_in_library(lua_State *lua) {
  push_definition(lua, NODES);
  return 1;
}

int library_define_in_patch(lua_State *lua) {
  const NodeType *type = push_definition(lua, DEFINED);
  lua_pushvalue(lua, -1);
  lua_setglobal(lua, type->name);
  return 1;
}

static int read_node(lua_State *lua) {
  const char *name = luaL_checkstring(lua, 2);
  if (strcmp(name, "rate") == 0)
    lua_pushnumber(lua, load_rate(load_of(lua)));
  else if (!library_push_node(lua, name))
    return luaL_error(lua, "unknown name '%s'", name);
  return 1;
}

// Pushes a table whose missing fields are the nodes.
static void push_nodes(lua_State *lua) {
  lua_newtable(lua);
  lua_newtable(lua);
  lua_pushcfunction(lua, read_node);
  lua_setfield(lua, -2, "__index");
  lua_setmetatable(lua, -2);
}

// Into the table below it, and pops it. So do the tables in it, down to `depth`.
static void copy_fields(lua_State *lua, int depth) {
  const int from = lua_gettop(lua), to = from - 1;
  for (lua_pushnil(lua); lua_next(lua, from);) {
    if (depth > 0 && lua_istable(lua, -1)) {
      lua_newtable(lua);
      lua_insert(lua, -2);
      copy_fields(lua, depth - 1);
    }
    lua_pushvalue(lua, -2);
    lua_insert(lua, -2);
    lua_rawset(lua, to);
  }
  lua_pop(lua, 1);
}

static void open_globals(lua_State *lua) {
  static const luaL_Reg own[] = {{"require", require}, {"define", define_in_library}, {0}};
  push_nodes(lua);
  lua_pushglobaltable(lua);
  copy_fields(lua, 1);
  luaL_setfuncs(lua, own, 0);
  lua_setfield(lua, LUA_REGISTRYINDEX, GLOBALS);
}

void library_open(lua_State *lua) {
  static const char *const tables[] = {NODES, DEFINED, MODULES, CHUNKS};
  for (size_t i = 0; i < COUNT_OF(tables); i++) {
    lua_newtable(lua);
    lua_setfield(lua, LUA_REGISTRYINDEX, tables[i]);
  }
  for (uint32_t i = 0; i < node_type_count; i++, lua_pop(lua, 1)) {
    lua_pushnil(lua);
    node_function_push(lua, node_types[i]);
    set_entry(lua, NODES, node_types[i]->name);
  }
  open_globals(lua);
  host_push(lua);
  push_nodes(lua);
  lua_setfield(lua, -2, "nodes");
  set_entry(lua, MODULES, PRIVATE_PREFIX "host");
  lua_pop(lua, 1);
}
