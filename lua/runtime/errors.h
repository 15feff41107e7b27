// Mistakes are Lua errors of the form `patch.lua:3: what is wrong`, at a line of the user's.
#pragma once

#include "engine/base/hint.h"
#include "lua/runtime/load.h"

enum { LONGEST_MESSAGE = 2048 };

// The user's file that a frame of the stack is running, or NULL.
const Script *frame_script(lua_State *lua, lua_Debug *frame);

// The innermost line of the user's that is running; with none, the patch as a whole.
Location user_location(lua_State *lua);

PRINTF_LIKE(2) _Noreturn void fail(lua_State *lua, const char *format, ...);
PRINTF_LIKE(3) _Noreturn void fail_at(lua_State *lua, Location where, const char *format, ...);

// A value as a message puts it: "nil", "a signal", "the string 'high'". Pushes on the stack.
const char *describe_value(lua_State *lua, int index);

// Of equally near names, the first by the alphabet wins.
void hint_consider_in_order(Hint *hint, const char *name);

// The same for each string key of a table.
void hint_consider_keys(Hint *hint, lua_State *lua, int table);

// The message of an error without its place, which goes to `where` if it has one.
const char *error_split_place(const Load *load, const char *message, Location *where);
