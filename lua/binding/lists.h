// Lists of signals. One that a node returns is a Lua table whose metatable lets it act as a signal.
#pragma once

#include "lua/runtime/load.h"

#define LIST_TYPE "list"  // the name of its metatable

enum { DEEPEST_LIST = 16 };  // of lists in lists; it stops one that holds itself

// Pushes an empty one.
void list_push(lua_State *lua);

// The length of the table at `index`, or -1 if it has holes or named fields.
lua_Integer list_length(lua_State *lua, int index);

// How many signals the value stands for, or 0 unless it is a list with items.
lua_Integer list_width(lua_State *lua, int index);

// Pushes item `position`, from 0, of a list, which cycles. Any other value is pushed as it is.
void list_push_item(lua_State *lua, int index, lua_Integer position);

// Pushes a list of the same items.
void list_push_copy(lua_State *lua, int index);

// Replaces the values from `first` up with the channels that they stand for: themselves, or the
// items of a lone list. Returns their count. `who` returned them.
int list_spread_channels(lua_State *lua, int first, Location where, const char *who);
