// The one function that only the shared library has. Its host may have threads, and so cannot be
// forked: the sandbox is a helper program, found from where the library itself lies.
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "engine/base/path.h"
#include "engine/limits.h"
#include "host/host.h"

// Beside the library in the build folder, and by a relative path once installed.
static const char *const helpers[] = {"instanter-sandbox", INSTANTER_SANDBOX_FROM_LIBRARY};

static bool find_helper(char path[PATH_MAX]) {
  Dl_info library;
  char real[PATH_MAX];
  errno = ENOENT;
  if (!dladdr(helpers, &library) || !realpath(library.dli_fname, real)) return false;
  const int folder = (int)(path_name(real) - real);
  for (size_t i = 0; i < COUNT_OF(helpers); i++)
    if (snprintf(path, PATH_MAX, "%.*s%s", folder, real, helpers[i]) < PATH_MAX &&
        access(path, X_OK) == 0)
      return true;
  return false;
}

Instanter *instanter_create(double rate, unsigned flags) {
  if (!(rate >= LOWEST_RATE && rate <= HIGHEST_RATE) ||
      flags & ~(unsigned)(INSTANTER_WATCH | INSTANTER_OFFLINE)) {
    errno = EINVAL;
    return NULL;
  }
  char helper[PATH_MAX];
  const bool live = !(flags & INSTANTER_OFFLINE);
  Loader *loader =
      loader_adopt(find_helper(helper) ? sandbox_spawn(helper) : NULL, (CompileOptions){0});
  const PlayerOptions playing = {.rate = rate, .fade = DEFAULT_FADE, .live = live};
  return loader ? host_create(loader, playing, flags & INSTANTER_WATCH) : NULL;
}
