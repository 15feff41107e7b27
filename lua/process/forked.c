// The sandbox of a program that has no threads yet. It is a file of its own because it brings in
// all of Lua, which a program that spawns the helper does without.
#include <errno.h>
#include <string.h>

#include "lua/process/server.h"
#include "lua/runtime/load.h"

Sandbox *sandbox_create(Report *report) {
  Server server;
  Sandbox *sandbox = server_fork(&server, load_serve) ? sandbox_adopt(&server) : NULL;
  if (!sandbox) report_error(report, (Location){0}, "cannot start the loader: %s", strerror(errno));
  return sandbox;
}
