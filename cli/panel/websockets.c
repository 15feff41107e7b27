#include "cli/panel/websockets.h"

#include <dlfcn.h>
#include <string.h>

static bool find(void *library, const char *name, void *function) {
  void *symbol = library ? dlsym(library, name) : NULL;
  memcpy(function, &symbol, sizeof symbol);
  return symbol;
}

bool websockets_load(Websockets *lws, Report *report) {
  void *library = dlopen(WEBSOCKETS_LIBRARY, RTLD_NOW);
  bool found = true;
#define FIND(name) found = found && find(library, "lws_" #name, &lws->name);
  WEBSOCKETS_FUNCTIONS(FIND)
  if (!found) report_error(report, (Location){0}, "the panel needs libwebsockets: %s", dlerror());
  return found;
}
