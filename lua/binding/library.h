// The nodes by name. Those in lua/library are compiled when a patch first names them, and run among
// globals of their own, which no patch can change.
#pragma once

#include "engine/base/hint.h"
#include "lua/embedded.h"
#include "lua/runtime/load.h"

// Call it while the globals are still only Lua's own.
void library_open(lua_State *lua);

// Pushes the function of a built-in node, hidden or not, and returns its type. If there is none of
// that name it pushes nothing, and returns NULL.
const NodeType *library_push_node(lua_State *lua, const char *name);

// The same, but the patch's own definitions come first, and no node is hidden.
const NodeType *library_push_public_node(lua_State *lua, const char *name);

// Considers the name of each node that a patch can call.
void library_consider_nodes(lua_State *lua, Hint *hint);

// Pushes a private module.
void library_require(lua_State *lua, const char *name);

// A patch's `define`.
int library_define_in_patch(lua_State *lua);

// Ahead of its use, without running it.
void library_compile(lua_State *lua, const EmbeddedFile *file);
