#include "lua/runtime/modules.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "lua/runtime/errors.h"
#include "lua/text/stray.h"

Script *script_add(Load *load, const char *path) {
  for (uint32_t i = 0; i < load->scripts.count; i++)
    if (strcmp(load->scripts.items[i].path, path) == 0) return &load->scripts.items[i];
  enum { ROOM = LUA_IDSIZE - sizeof "=..." };
  char chunk[LUA_IDSIZE];
  const size_t length = strlen(path), cut = length > ROOM ? length - ROOM : 0;
  snprintf(chunk, sizeof chunk, "=%s%s", cut ? "..." : "", path + cut);
  Arena *arena = &load->graph->arena;
  const Script script = {.path = arena_string(arena, path), .chunk = arena_string(arena, chunk)};
  PUSH(arena, load->scripts, script);
  return &load->scripts.items[load->scripts.count - 1];
}

const char *script_push_text(lua_State *lua, const char *bytes, size_t size) {
  Bytes text;
  if (source_decode(bytes, size, &text)) return "this is not a plain text file";
  lua_pushlstring(lua, text.data, text.size);
  free(text.data);
  return NULL;
}

typedef struct {
  const char *text;
  size_t asked;  // bytes, counting the end of the text as one
} Trickle;

static const char *trickle(lua_State *lua, void *data, size_t *size) {
  (void)lua;
  Trickle *source = data;
  const char *next = source->text + source->asked++;
  *size = *next != 0;
  return next;
}

// Lua names only the first byte of a character that it rejects. Parsing again a byte at a time
// shows where that is: just before the one byte that its lexer reads ahead.
static const char *find_stray(lua_State *lua, const char *text, const char *message) {
  const bool unfinished = strstr(message, ": unfinished string") != NULL;
  if (!unfinished && !strstr(message, " near '<\\")) return NULL;
  Trickle source = {.text = text};
  lua_load(lua, trickle, &source, "=", "t");
  lua_pop(lua, 1);
  if (source.asked < 2) return NULL;
  const char *at = text + source.asked - 2;
  if (!unfinished) return *at < ' ' || *at > '~' ? at : NULL;
  while (at > text && at[-1] != '\n') at--;
  return stray_find_quote(at);
}

void script_compile(lua_State *lua, const char *path, const char *bytes, size_t size) {
  const Script script = *script_add(load_of(lua), path);
  Bytes text;
  const char *problem = source_decode(bytes, size, &text);
  if (problem) fail_at(lua, (Location){script.path, 0}, "%s", problem);
  const int status = luaL_loadbufferx(lua, text.data, text.size, script.chunk, "t");
  const char *stray =
      status == LUA_ERRSYNTAX ? find_stray(lua, text.data, lua_tostring(lua, -1)) : NULL;
  if (stray) {
    Location where = {script.path, 1};
    for (const char *at = text.data; at < stray; at++) where.line += *at == '\n';
    const Problem description = stray_describe(stray);
    free(text.data);
    fail_at(lua, where, "%s", description.text);
  }
  Load *load = load_of(lua);
  if (status == LUA_OK && !script.text)
    script_add(load, path)->text = arena_string(&load->graph->arena, text.data);
  free(text.data);
  if (status != LUA_OK) lua_error(lua);
}

// Pushes the module's function and path, if there is such a file beside `patch`.
static bool try_file(lua_State *lua, const char *patch, const char *stem, const char *ending) {
  const char *slash = strrchr(patch, '/');
  char path[PATH_MAX];
  const int folder = slash ? (int)(slash + 1 - patch) : 0;
  if (snprintf(path, sizeof path, "%.*s%s%s", folder, patch, stem, ending) >= (int)sizeof path)
    return false;
  reply_write_file(load_of(lua)->reply, path);
  Bytes bytes;
  const int error = source_read(path, &bytes);
  if (error == ENOENT || error == ENOTDIR) return false;
  if (error) fail(lua, "require: %s: %s", path, source_problem(error).text);
  const char *text = lua_pushlstring(lua, bytes.data, bytes.size);
  free(bytes.data);
  script_compile(lua, path, text, bytes.size);
  lua_pushstring(lua, path);
  return true;
}

static bool try_beside(lua_State *lua, const char *patch, const char *stem) {
  return try_file(lua, patch, stem, ".lua") || try_file(lua, patch, stem, "/init.lua");
}

// Dots become slashes, so no name leads out of the folder. A patch that is a symbolic link has two.
static void find_module(lua_State *lua, const char *name) {
  const char *patch = load_of(lua)->graph->path, *stem = luaL_gsub(lua, name, ".", "/");
  stem += strspn(stem, "/");
  if (try_beside(lua, patch, stem)) return;
  char target[PATH_MAX];
  if (realpath(patch, target) && try_beside(lua, target, stem)) return;
  if (strncmp(name, PRIVATE_PREFIX, strlen(PRIVATE_PREFIX)) == 0)
    fail(lua, "require: '%s' is private to the library, so a node that needs it cannot be copied",
         name);
  const char *dot = strrchr(name, '.');
  if (dot && strcmp(dot, ".lua") == 0)
    fail(lua, "require: no module '%s'; leave out the '.lua'", name);
  fail(lua, "require: no module '%s': there is no %s.lua beside the patch", name, stem);
}

// While a module runs, its entry among the loaded ones is the Load; this clears it on an error.
static int forget_unfinished(lua_State *lua) {
  const char *name = lua_tostring(lua, lua_upvalueindex(1));
  lua_getfield(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
  if (lua_getfield(lua, -1, name) != LUA_TLIGHTUSERDATA) return 0;
  lua_pushnil(lua);
  lua_setfield(lua, -3, name);
  return 0;
}

static void mark_unfinished(lua_State *lua, int name, int loaded) {
  lua_pushlightuserdata(lua, load_of(lua));
  lua_setfield(lua, loaded, lua_tostring(lua, name));
  lua_newtable(lua);
  lua_pushvalue(lua, name);
  lua_pushcclosure(lua, forget_unfinished, 1);
  lua_setfield(lua, -2, "__close");
  lua_pushvalue(lua, -1);
  lua_setmetatable(lua, -2);
  lua_toclose(lua, -1);
}

int module_require(lua_State *lua) {
  enum { NAME = 1, LOADED };
  const char *name = luaL_checkstring(lua, NAME);
  lua_settop(lua, NAME);
  lua_getfield(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
  const int known = lua_getfield(lua, LOADED, name);
  if (known == LUA_TLIGHTUSERDATA) fail(lua, "require: module '%s' ends up requiring itself", name);
  if (known != LUA_TNIL) return 1;
  find_module(lua, name);
  const int path = lua_gettop(lua);
  mark_unfinished(lua, NAME, LOADED);
  lua_pushvalue(lua, path - 1);
  lua_pushvalue(lua, NAME);
  lua_pushvalue(lua, path);
  lua_call(lua, 2, 1);
  if (lua_isnil(lua, -1)) lua_pushboolean(lua, true);
  lua_pushvalue(lua, -1);
  lua_setfield(lua, LOADED, name);
  return 1;
}
