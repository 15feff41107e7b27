// One run of a patch, in the child process that exists only for it. Nothing here is freed: the
// process ends with the load.
#pragma once

#include <lauxlib.h>
#include <lua.h>

#include "lua/process/transfer.h"

// The child's exit status. With LOAD_REFUSED it has reported why.
enum { LOAD_DONE = 0, LOAD_BROKEN = 1, LOAD_REFUSED = 3 };

// A file of the user's.
typedef struct {
  const char *path;
  const char *chunk;  // Lua's name for it: "=", then as much of the path as its messages can hold
  const char *text;   // NULL unless it is Lua that compiled
} Script;

typedef struct {
  Request request;
  Graph *graph;  // its lists and strings lie in Lua's memory, and so count against the cap
  Report report;
  FILE *reply;
  lua_State *thread;  // that runs the patch
  LIST(Script) scripts;
  Location returned_at;
  Location place;   // if it has a file, it stands for the user's line: a line of a netlist
  uint8_t clock;    // of the nodes being made
  size_t memory;    // bytes in use
  uint64_t blocks;  // allocated so far
  size_t printed;   // bytes
} Load;

static inline Load *load_of(lua_State *lua) { return *(Load **)lua_getextraspace(lua); }

// That of the nodes being made.
static inline double load_rate(const Load *load) { return load->graph->rate * (1 << load->clock); }

// The child's main function: reads a request from the socket, and writes the reply to it.
int load_serve(int socket);
