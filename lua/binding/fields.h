// What follows a dot or a colon: outputs, methods, and a wire's `from`.
#pragma once

#include "lua/runtime/load.h"

// Gives them to signals and lists. Numbers get the methods too, so that `mtof(60):saw()` works as
// `mtof(note):saw()` does.
void fields_open(lua_State *lua);
