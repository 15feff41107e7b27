// The library's files are run only for their descriptors, in a Lua state that lives in the arena.
#include "lua/catalog.h"

#include <lualib.h>
#include <stdlib.h>
#include <string.h>

#include "lua/binding/descriptor.h"
#include "lua/embedded.h"
#include "nodes/registry.h"

static void *allocate(void *arena, void *block, size_t old_size, size_t size) {
  if (size == 0) return NULL;
  void *moved = arena_allocate(arena, size, 1);
  if (block) memcpy(moved, block, old_size < size ? old_size : size);
  return moved;
}

static int define(lua_State *lua) {
  const NodeType **type = (const NodeType **)lua_touserdata(lua, lua_upvalueindex(1));
  *type = descriptor_read(lua, 1);
  return 0;
}

static int require_nothing(lua_State *lua) {
  lua_newtable(lua);
  return 1;
}

// A mistake in the library is a bug in the program.
static void run_file(lua_State *lua, const EmbeddedFile *file) {
  const char *chunk = lua_pushfstring(lua, "=%s", file->path);
  if (luaL_loadbufferx(lua, file->text, strlen(file->text), chunk, "t") != LUA_OK ||
      lua_pcall(lua, 0, 0, 0) != LUA_OK) {
    fprintf(stderr, "instanter: %s\n", lua_tostring(lua, -1));
    abort();
  }
  lua_pop(lua, 1);
}

static void add_library(Arena *arena, NodeTypes *types) {
  const NodeType *defined = NULL;
  lua_State *lua = lua_newstate(allocate, arena);
  lua_gc(lua, LUA_GCSTOP);
  luaL_requiref(lua, LUA_GNAME, luaopen_base, true);
  luaL_requiref(lua, LUA_MATHLIBNAME, luaopen_math, true);
  luaL_requiref(lua, LUA_STRLIBNAME, luaopen_string, true);
  luaL_requiref(lua, LUA_TABLIBNAME, luaopen_table, true);
  lua_register(lua, "require", require_nothing);
  lua_pushlightuserdata(lua, (void *)&defined);
  lua_pushcclosure(lua, define, 1);
  lua_setglobal(lua, "define");
  for (const EmbeddedFile *file = embedded_files; file->name; file++) {
    if (!embedded_node_name(file)) continue;
    run_file(lua, file);
    PUSH(arena, *types, defined);
  }
}

static int by_category_and_name(const void *first, const void *second) {
  const NodeType *a = *(const NodeType *const *)first, *b = *(const NodeType *const *)second;
  const Category *of_a = category_of(a), *of_b = category_of(b);
  if (of_a != of_b) return (uintptr_t)of_a < (uintptr_t)of_b ? -1 : 1;
  return strcmp(a->name, b->name);
}

NodeTypes catalog_read(Arena *arena) {
  NodeTypes types = {0};
  for (uint32_t i = 0; i < node_type_count; i++)
    if (!node_types[i]->hidden) PUSH(arena, types, node_types[i]);
  add_library(arena, &types);
  if (types.items)
    qsort((void *)types.items, types.count, sizeof(const NodeType *), by_category_and_name);
  return types;
}

NodeTypes category_nodes(NodeTypes catalog, const Category *category) {
  NodeTypes types = {0};
  for (uint32_t i = 0; i < catalog.count; i++)
    if (category_of(catalog.items[i]) == category && types.count++ == 0)
      types.items = &catalog.items[i];
  return types;
}
