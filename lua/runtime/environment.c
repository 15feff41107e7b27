#include "lua/runtime/environment.h"

#include <lualib.h>
#include <string.h>

#include "lua/runtime/errors.h"
#include "lua/runtime/modules.h"
#include "lua/runtime/order.h"

enum { MOST_PRINTED = 1 << 20 };  // bytes: an endless loop must not bury the error that ends it

static const luaL_Reg libraries[] = {
    {LUA_GNAME, luaopen_base},       {LUA_MATHLIBNAME, luaopen_math},
    {LUA_TABLIBNAME, luaopen_table}, {LUA_STRLIBNAME, luaopen_string},
    {LUA_UTF8LIBNAME, luaopen_utf8}, {LUA_COLIBNAME, luaopen_coroutine},
};

static const char *const withheld[] = {"io",     "os",       "debug", "package",
                                       "dofile", "loadfile", "warn"};

static int print(lua_State *lua) {
  Load *load = load_of(lua);
  if (load->printed > MOST_PRINTED) return 0;
  const int count = lua_gettop(lua);
  luaL_Buffer line;
  luaL_buffinit(lua, &line);
  for (int i = 1; i <= count; i++) {
    if (i > 1) luaL_addchar(&line, '\t');
    luaL_tolstring(lua, i, NULL);
    luaL_addvalue(&line);
  }
  const size_t size = luaL_bufflen(&line);
  fwrite(luaL_buffaddr(&line), 1, size < MOST_PRINTED ? size : MOST_PRINTED, load->report.stream);
  fputc('\n', load->report.stream);
  load->printed += size + 1;
  if (load->printed > MOST_PRINTED)
    report_note(&load->report, user_location(lua), "further output of 'print' is not shown");
  return 0;
}

// Lua's `load`, which is the upvalue, with its mode forced to text.
static int load_text(lua_State *lua) {
  enum { MODE = 3 };
  if (lua_gettop(lua) < MODE) lua_settop(lua, MODE);
  lua_pushliteral(lua, "t");
  lua_replace(lua, MODE);
  lua_pushvalue(lua, lua_upvalueindex(1));
  lua_insert(lua, 1);
  lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
  return lua_gettop(lua);
}

bool environment_withholds(const char *name) {
  for (size_t i = 0; i < COUNT_OF(withheld); i++)
    if (strcmp(name, withheld[i]) == 0) return true;
  return false;
}

const char *environment_library_of(lua_State *lua, const char *name) {
  const char *found = NULL;
  lua_getfield(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
  for (size_t i = 1; !found && i < COUNT_OF(libraries); i++) {
    lua_getfield(lua, -1, libraries[i].name);
    if (lua_getfield(lua, -1, name) != LUA_TNIL) found = libraries[i].name;
    lua_pop(lua, 2);
  }
  lua_pop(lua, 1);
  return found;
}

static void seed_random(lua_State *lua) {
  lua_getglobal(lua, LUA_MATHLIBNAME);
  lua_getfield(lua, -1, "randomseed");
  lua_pushinteger(lua, 0);
  lua_call(lua, 1, 0);
  lua_pop(lua, 1);
}

void environment_open(lua_State *lua) {
  for (size_t i = 0; i < COUNT_OF(libraries); i++) {
    luaL_requiref(lua, libraries[i].name, libraries[i].func, true);
    lua_pop(lua, 1);
  }
  for (size_t i = 0; i < COUNT_OF(withheld); i++) {
    lua_pushnil(lua);
    lua_setglobal(lua, withheld[i]);
  }
  lua_register(lua, "print", print);
  lua_register(lua, "require", module_require);
  lua_getglobal(lua, "load");
  lua_pushcclosure(lua, load_text, 1);
  lua_setglobal(lua, "load");
  order_open(lua);
  seed_random(lua);
}
