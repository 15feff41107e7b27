// Mistakes are Lua errors of the form `patch.lua:3: what is wrong`, at a line of the user's.
#pragma once

#include "engine/base/hint.h"
#include "lua/runtime/load.h"

// The innermost line of the user's that is running; with none, the patch as a whole.
Location user_location(lua_State *lua);

PRINTF_LIKE(2) _Noreturn void fail(lua_State *lua, const char *format, ...);
PRINTF_LIKE(3) _Noreturn void fail_at(lua_State *lua, Location where, const char *format, ...);

// A value as a message puts it: "nil", "a signal", "the string 'high'". Pushes on the stack.
const char *describe_value(lua_State *lua, int index);

// Considers each string key of a table. Of equally near ones, the first by the alphabet wins.
void hint_consider_keys(Hint *hint, lua_State *lua, int table);

// Reports the error on top of the stack, which ended the patch with `status`.
void report_uncaught(lua_State *lua, int status);
