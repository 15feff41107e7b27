#include "lua/binding/globals.h"

#include <string.h>

#include "lua/binding/library.h"
#include "lua/runtime/environment.h"
#include "lua/runtime/errors.h"
#include "nodes/aliases.h"

// The first release put its nodes into _G, where a patch may look for them. All later names are
// found only when _G has none, so even rawget(_G, "count") means to an old patch what it did.
static const char first_nodes[] =
    "abs adsr allpass analog antiresonator asinh atanh bandpass bell biquad butterworth choose "
    "clip complex_resonator cos db decay delay differentiator diode_ladder exp feedback flanger "
    "floor gt highpass highshelf hold impulse input integrator ladder log lowpass lowshelf lt max "
    "metro midi min mix mtof noise notch onepole onezero oversample pan param phaser phasor pulse "
    "rc rc_transposed resonator sample saw seq sin sine sinh smooth softsign sos sqrt svf tan tanh "
    "tf triangle twopole twozero warp wire z1";

// The locals of the user's running functions, which are nearly those in scope.
static void consider_locals(Hint *hint, lua_State *lua) {
  enum { DEEPEST = 20 };
  lua_Debug frame;
  for (int level = 1; level < DEEPEST && lua_getstack(lua, level, &frame); level++) {
    if (!frame_script(lua, &frame)) continue;
    const char *name;
    for (int i = 1; (name = lua_getlocal(lua, &frame, i)); i++, lua_pop(lua, 1))
      if (*name != '(' && strcmp(name, hint->word) != 0) hint_consider(hint, name);
  }
}

static _Noreturn void fail_unknown_global(lua_State *lua, const char *name) {
  if (environment_withholds(name)) fail(lua, "'%s' is not available in a patch", name);
  const char *library = environment_library_of(lua, name);
  if (library) fail(lua, "unknown name '%s'; did you mean '%s.%s'?", name, library, name);
  Hint hint = {.word = name};
  hint_consider_keys(&hint, lua, 1);
  library_consider_nodes(lua, &hint);
  hint_consider(&hint, "rate");
  hint_consider(&hint, "define");
  // Only a local that is one letter off is likelier than another program's name.
  if (node_known_as(name))
    hint = (Hint){.word = name, .nearest = node_known_as(name), .distance = 3};
  consider_locals(&hint, lua);
  fail(lua, "unknown name '%s'%s", name, hint_text(&hint, ""));
}

#define ASSIGNED lua_upvalueindex(1)  // the globals that the patch has had, even if now nil

static int read_global(lua_State *lua) {
  if (lua_type(lua, 2) != LUA_TSTRING) return 0;
  const char *name = lua_tostring(lua, 2);
  if (lua_getfield(lua, ASSIGNED, name) != LUA_TNIL) return 0;
  luaL_checktype(lua, 1, LUA_TTABLE);
  if (strcmp(name, "rate") == 0)
    lua_pushnumber(lua, load_rate(load_of(lua)));
  else if (strcmp(name, "define") == 0)
    lua_pushcfunction(lua, library_define_in_patch);
  else if (!library_push_public_node(lua, name))
    fail_unknown_global(lua, name);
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

void globals_open(lua_State *lua) {
  static const luaL_Reg guards[] = {{"__index", read_global}, {"__newindex", assign_global}, {0}};
  lua_pushglobaltable(lua);
  lua_newtable(lua);
  lua_newtable(lua);
  luaL_setfuncs(lua, guards, 1);
  lua_setmetatable(lua, -2);
  for (const char *next = first_nodes; *next; next += *next == ' ') {
    const size_t length = strcspn(next, " ");
    library_push_node(lua, lua_pushlstring(lua, next, length));
    lua_settable(lua, -3);
    next += length;
  }
  lua_pop(lua, 1);
}
