// The patch runs as a coroutine, because an error leaves a coroutine's stack in place. So even
// running out of memory, which no message handler sees, has a line.
#include "lua/runtime/load.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "lua/binding/binding.h"
#include "lua/binding/library.h"
#include "lua/hints/advice.h"
#include "lua/hints/slips.h"
#include "lua/netlist.h"
#include "lua/runtime/environment.h"
#include "lua/runtime/errors.h"
#include "lua/runtime/guards.h"
#include "lua/runtime/modules.h"

// Keeps the line of the patch's own `return`, for a message about what it returned.
static void note_return(lua_State *lua, lua_Debug *frame) {
  Load *load = load_of(lua);
  if (lua == load->thread && !lua_getstack(lua, 1, frame)) load->returned_at = user_location(lua);
}

bool path_is_netlist(const char *path) {
  static const char *const endings[] = {".cir", ".net", ".sp", ".spi", ".spice", ".ckt"};
  const char *ending = strrchr(path, '.');
  for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
    if (strcasecmp(ending, endings[i]) == 0) return true;
  return false;
}

static int run_netlist(lua_State *lua) {
  library_require(lua, PRIVATE_PREFIX "circuit.patch");
  lua_pushvalue(lua, lua_upvalueindex(1));
  lua_pushstring(lua, load_of(lua)->graph->path);
  lua_call(lua, 2, LUA_MULTRET);
  return lua_gettop(lua);
}

static void push_netlist_patch(lua_State *lua, const Request *request) {
  const Script script = *script_add(load_of(lua), request->path);
  const char *problem = script_push_text(lua, request->text, request->size);
  if (problem) fail_at(lua, (Location){script.path, 0}, "%s", problem);
  lua_pushcclosure(lua, run_netlist, 1);
}

static int compile_patch(lua_State *lua) {
  const Request *request = &load_of(lua)->request;
  if (path_is_netlist(request->path))
    push_netlist_patch(lua, request);
  else
    script_compile(lua, request->path, request->text, request->size);
  return 1;
}

static bool run_patch(Load *load) {
  lua_State *thread = load->thread;
  lua_pushcfunction(thread, compile_patch);
  int status = lua_pcall(thread, 0, 1, 0), results = 0;
  if (status == LUA_OK) {
    lua_sethook(thread, note_return, LUA_MASKRET, 0);
    status = lua_resume(thread, NULL, 0, &results);
  }
  if (status == LUA_OK && !lua_checkstack(thread, 1)) status = LUA_ERRMEM;
  if (status == LUA_OK) {
    lua_sethook(thread, NULL, 0, 0);
    lua_pushcfunction(thread, binding_finish);
    lua_insert(thread, 1);
    status = lua_pcall(thread, results, 0, 0);
  }
  if (status != LUA_OK) report_uncaught(thread, status);
  return status == LUA_OK;
}

// All that does not depend on the patch, done while the request is still to come.
static bool prepare(Load *load) {
  if (!load->reply || !load->report.stream) return false;
  setvbuf(load->report.stream, NULL, _IOLBF, 0);
  lua_State *lua = lua_newstate(guarded_allocate, load);
  if (!lua) return false;
  *(Load **)lua_getextraspace(lua) = load;
  environment_open(lua);
  binding_open(lua);
  load->thread = lua_newthread(lua);
  return true;
}

// Between saves there is time to compile the library, which a circuit would otherwise wait for.
static void use_idle_time(lua_State *lua, int socket) {
  struct pollfd request = {.fd = socket, .events = POLLIN};
  for (const EmbeddedFile *file = embedded_files; file->name && !poll(&request, 1, 0); file++)
    library_compile(lua, file);
}

static int run(Load *load) {
  load->graph = graph_create(load->request.path, load->request.rate);
  if (!load->graph) return LOAD_BROKEN;
  (void)!chdir(load->request.folder);  // only `require` needs it, and will say what it misses
  deadline_start(load);
  const bool loaded = run_patch(load);
  if (loaded) warn_of_slips(load);
  deadline_stop();
  if (!loaded) return LOAD_REFUSED;
  reply_write_graph(load->reply, load->graph, load->report.warnings);
  return fflush(load->reply) == 0 ? LOAD_DONE : LOAD_BROKEN;
}

int load_serve(int socket) {
  Load load = {.request.limits.megabytes = MOST_LOAD_MEGABYTES,
               .report.stream = fdopen(STDERR_FILENO, "w"),
               .reply = fdopen(socket, "w")};
  Bytes request;
  if (!prepare(&load)) return LOAD_BROKEN;
  use_idle_time(load.thread, socket);
  if (bytes_read(socket, SIZE_MAX, &request) != 0) return LOAD_BROKEN;
  const int status = request_read(request, &load.request) ? run(&load) : LOAD_BROKEN;
  free(request.data);
  return status;
}
