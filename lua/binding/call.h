// The arguments of a call to a node, matched to its parameters and checked against them.
#pragma once

#include "lua/runtime/load.h"
#include "nodes/signature.h"

typedef struct {
  lua_State *lua;
  const NodeType *type;
  int slots[MOST_PARAMETERS];  // the stack index of each parameter's value, or 0
  Argument arguments[MOST_PARAMETERS];
  const char *name;
  int first_extra, extras;  // the further arguments of a variadic node, on the stack
  int storage;              // the stack index of the first block that `arguments` point into
} Call;

// Reads the whole stack, or raises what is wrong with it. The lists and strings in `call` are
// blocks of Lua's memory, which it leaves on the stack from `storage` up.
void call_read(lua_State *lua, const NodeType *type, Call *call);
