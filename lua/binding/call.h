// The arguments of a call to a node, matched to its parameters and checked against them.
#pragma once

#include "lua/runtime/load.h"
#include "nodes/signature.h"

typedef struct {
  lua_State *lua;
  const NodeType *type;
  int slots[MOST_PARAMETERS];  // the stack index of each parameter's value, or 0
  Argument arguments[MOST_PARAMETERS];
  int name_slot;
  const char *name;
  int first_extra, extras;  // the further arguments of a variadic node, on the stack
  int storage;              // the stack index of the first block that `arguments` point into
} Call;

// Finds the parameter of each value on the stack, or raises what is wrong.
void call_match(lua_State *lua, const NodeType *type, Call *call);

// Checks the values of a matched call. The lists and strings in `call` are then blocks of Lua's
// memory, which it leaves on the stack from `storage` up.
void call_read(Call *call);
