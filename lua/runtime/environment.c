#include "lua/runtime/environment.h"

#include <lualib.h>
#include <math.h>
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

// The locals of the running functions, which are nearly those in scope.
static void consider_locals(Hint *hint, lua_State *lua) {
  enum { DEEPEST = 20 };
  lua_Debug frame;
  for (int level = 1; level < DEEPEST && lua_getstack(lua, level, &frame); level++) {
    lua_getinfo(lua, "S", &frame);
    if (strcmp(frame.source, "=library") == 0) continue;
    const char *name;
    for (int i = 1; (name = lua_getlocal(lua, &frame, i)); i++, lua_pop(lua, 1))
      if (*name != '(' && strcmp(name, hint->word) != 0) hint_consider(hint, name);
  }
}

static _Noreturn void fail_unknown_global(lua_State *lua, const char *name) {
  for (size_t i = 0; i < COUNT_OF(withheld); i++)
    if (strcmp(name, withheld[i]) == 0) fail(lua, "'%s' is not available in a patch", name);
  lua_getfield(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
  for (size_t i = 1; i < COUNT_OF(libraries); i++) {
    lua_getfield(lua, -1, libraries[i].name);
    if (lua_getfield(lua, -1, name) != LUA_TNIL)
      fail(lua, "unknown name '%s'; did you mean '%s.%s'?", name, libraries[i].name, name);
    lua_pop(lua, 2);
  }
  Hint hint = {.word = name};
  hint_consider_keys(&hint, lua, 1);
  hint_consider(&hint, "rate");
  consider_locals(&hint, lua);
  fail(lua, "unknown name '%s'%s", name, hint_text(&hint, ""));
}

#define ASSIGNED lua_upvalueindex(1)  // the globals that the patch has set, even if to nil

static int read_global(lua_State *lua) {
  const Load *load = load_of(lua);
  if (lua_type(lua, 2) != LUA_TSTRING) return 0;
  const char *name = lua_tostring(lua, 2);
  if (lua_getfield(lua, ASSIGNED, name) != LUA_TNIL) return 0;
  luaL_checktype(lua, 1, LUA_TTABLE);
  if (strcmp(name, "rate") != 0) fail_unknown_global(lua, name);
  lua_pushnumber(lua, ldexp(load->graph->rate, load->clock));
  return 1;
}

static int assign_global(lua_State *lua) {
  luaL_checktype(lua, 1, LUA_TTABLE);
  lua_settop(lua, 3);
  lua_pushvalue(lua, 2);
  lua_pushboolean(lua, true);
  lua_rawset(lua, ASSIGNED);
  lua_rawset(lua, 1);
  return 0;
}

static void guard_globals(lua_State *lua) {
  static const luaL_Reg guards[] = {{"__index", read_global}, {"__newindex", assign_global}, {0}};
  lua_pushglobaltable(lua);
  lua_newtable(lua);
  lua_newtable(lua);
  luaL_setfuncs(lua, guards, 1);
  lua_setmetatable(lua, -2);
  lua_pop(lua, 1);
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
  guard_globals(lua);
}
