#include "lua/binding/host.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "engine/limits.h"
#include "lua/binding/lists.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/modules.h"

// channels(who, ...) checks the results of a patch's function, and spreads a list.
static int channels(lua_State *lua) {
  return list_spread_channels(lua, 2, user_location(lua), luaL_checkstring(lua, 1));
}

// clock(new?) sets and gives log2 of the oversampling of new nodes.
static int clock_of_nodes(lua_State *lua) {
  Load *load = load_of(lua);
  if (lua_isinteger(lua, 1)) load->clock = (uint8_t)lua_tointeger(lua, 1);
  lua_pushinteger(lua, load->clock);
  return 1;
}

// Pushes the bytes, as text, and returns NULL; or returns why it cannot.
static const char *push_file(lua_State *lua, const char *path) {
  struct stat status;
  if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) return "this is not a regular file";
  Bytes bytes;
  const int error = source_read(path, &bytes);
  if (error) return lua_pushstring(lua, source_problem(error).text);
  const char *problem = script_push_text(lua, bytes.data, bytes.size);
  free(bytes.data);
  return problem;
}

// read(path, beside?) gives the text and the whole path; or nil, the reason and the whole path.
// The path is taken from the folder of the file `beside`, by default the patch, and is watched.
static int read_file(lua_State *lua) {
  const Load *load = load_of(lua);
  const char *name = luaL_checkstring(lua, 1), *beside = luaL_optstring(lua, 2, load->graph->path);
  const char *slash = *name == '/' ? NULL : strrchr(beside, '/');
  lua_pushlstring(lua, beside, slash ? (size_t)(slash + 1 - beside) : 0);
  lua_pushstring(lua, name);
  lua_concat(lua, 2);
  const char *path = lua_tostring(lua, -1);
  reply_write_file(load->reply, path);
  const char *problem = push_file(lua, path);
  if (problem) {
    lua_pushnil(lua);
    lua_pushstring(lua, problem);
  }
  lua_pushstring(lua, path);
  return problem ? 3 : 2;
}

// list(folder) gives the names in it, in no order; none if it cannot be read.
static int list_folder(lua_State *lua) {
  const char *path = luaL_checkstring(lua, 1);
  lua_newtable(lua);
  DIR *folder = opendir(*path ? path : ".");
  if (!folder) return 1;
  lua_Integer count = 0;
  for (const struct dirent *entry; (entry = readdir(folder));) {
    lua_pushstring(lua, entry->d_name);
    lua_rawseti(lua, -2, ++count);
  }
  closedir(folder);
  return 1;
}

// where() gives the user's file and line.
static int where(lua_State *lua) {
  const Location location = user_location(lua);
  lua_pushstring(lua, location.file);
  lua_pushinteger(lua, location.line);
  return 2;
}

// From the first two arguments. With no file it is the user's line.
static Location read_place(lua_State *lua) {
  if (lua_isnil(lua, 1)) return user_location(lua);
  const Script script = *script_add(load_of(lua), luaL_checkstring(lua, 1));
  return (Location){script.path, (uint32_t)luaL_optinteger(lua, 2, 0)};
}

// fail(file, line, message)
static int fail_there(lua_State *lua) {
  fail_at(lua, read_place(lua), "%s", luaL_checkstring(lua, 3));
}

// warn(file, line, message)
static int warn_there(lua_State *lua) {
  report_warning(&load_of(lua)->report, read_place(lua), "%s", luaL_checkstring(lua, 3));
  return 0;
}

// at(file, line, fn, ...) calls fn, whose nodes and errors lie at that place.
static int call_there(lua_State *lua) {
  enum { PLACE = 2, FUNCTION };
  Load *load = load_of(lua);
  const Location outer = load->place, place = read_place(lua);
  luaL_checktype(lua, FUNCTION, LUA_TFUNCTION);
  load->place = place;
  const int status = lua_pcall(lua, lua_gettop(lua) - FUNCTION, LUA_MULTRET, 0);
  load->place = outer;
  if (status == LUA_OK) return lua_gettop(lua) - PLACE;
  if (status == LUA_ERRRUN && lua_type(lua, -1) == LUA_TSTRING)
    fail_at(lua, place, "%s", lua_tostring(lua, -1));
  return lua_error(lua);
}

// hint(word, names) gives "; did you mean ...?", or "".
static int hint_among(lua_State *lua) {
  Hint hint = {.word = luaL_checkstring(lua, 1)};
  luaL_checktype(lua, 2, LUA_TTABLE);
  for (lua_Integer i = 1; lua_rawgeti(lua, 2, i) == LUA_TSTRING; i++, lua_pop(lua, 1))
    hint_consider(&hint, lua_tostring(lua, -1));
  lua_pushstring(lua, hint_text(&hint, ""));
  return 1;
}

// The field `path` is the patch's, which is not known when the table is made.
static int read_path(lua_State *lua) {
  if (strcmp(luaL_checkstring(lua, 2), "path") != 0) return 0;
  lua_pushstring(lua, load_of(lua)->graph->path);
  return 1;
}

void host_push(lua_State *lua) {
  static const luaL_Reg functions[] = {{"channels", channels}, {"clock", clock_of_nodes},
                                       {"read", read_file},    {"list", list_folder},
                                       {"where", where},       {"fail", fail_there},
                                       {"warn", warn_there},   {"at", call_there},
                                       {"hint", hint_among},   {0}};
  luaL_newlib(lua, functions);
  lua_pushinteger(lua, FASTEST_CLOCK);
  lua_setfield(lua, -2, "fastest_clock");
  lua_newtable(lua);
  lua_pushcfunction(lua, read_path);
  lua_setfield(lua, -2, "__index");
  lua_setmetatable(lua, -2);
}
