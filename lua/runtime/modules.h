// The user's files: the patch, and the modules beside it.
#pragma once

#include "lua/runtime/load.h"

#define PRIVATE_PREFIX "instanter."  // of the modules that only the library can require

// Makes a file known as the user's, so that errors can lie in it. The next call may move it.
Script *script_add(Load *load, const char *path);

// Pushes a file's bytes as UTF-8 with plain line ends and returns NULL, or says why it is not text.
const char *script_push_text(lua_State *lua, const char *bytes, size_t size);

// Pushes the function that a file's bytes define, or raises the error in them.
void script_compile(lua_State *lua, const char *path, const char *bytes, size_t size);

// Lua's `require`, for Lua files beside the patch only.
int module_require(lua_State *lua);
