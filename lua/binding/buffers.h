// A buffer in Lua: a value that stands for a `buffer` node, and knows its length. Any other table
// that a node is given becomes such a node too, which all that are given the same one share.
#pragma once

#include "lua/binding/call.h"

// The `buffer` node of the value, or NONE if it is no buffer.
uint32_t buffer_at_index(lua_State *lua, int index);

// Takes a call of `buffer` that has been read, and pushes its result.
int buffer_make(Call *call);

// The node for a buffer, a list or a path, as `parameter` wants it. `table` has the first as its
// source, or else numbers or text, which must be on top of the stack and are taken from it.
Source buffer_for_table(lua_State *lua, const Parameter *parameter, Argument table);
