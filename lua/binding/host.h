// The module "instanter.host": what the library gets from C, and a patch does not.
#pragma once

#include "lua/runtime/load.h"

void host_push(lua_State *lua);
