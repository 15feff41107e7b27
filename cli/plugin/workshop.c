#include "cli/plugin/workshop.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>

#include "cli/files/folder.h"
#include "cli/plugin/glue.h"
#include "engine/backend/compiler.h"
#include "engine/base/path.h"
#include "lua/embedded.h"

extern char **environ;  // NOLINT(readability-redundant-declaration): not all systems declare it

#ifdef __APPLE__
#define LIBRARY_FILE "libinstanter.1.dylib"
#else
#define LIBRARY_FILE "libinstanter.so.1"
#endif

// Hidden, the names in one plugin cannot be taken for those of another in the same host.
#define FLAGS "-std=gnu11 -O2 -ftree-vectorize -fno-math-errno -fPIC -fvisibility=hidden -w"

static const EmbeddedFile sources[] = {
#include "generated/lv2_files.inc"
#include "generated/plugin_files.inc"
};

const char *workshop_path(const Workshop *workshop, const char *name) {
  return arena_format(workshop->arena, "%s/%s", workshop->folder, name);
}

FILE *workshop_create(const Workshop *workshop, const char *name) {
  const char *path = workshop_path(workshop, name);
  if (!folder_make(workshop->arena, path_beside(workshop->arena, path, "."), workshop->report))
    return NULL;
  FILE *file = fopen(path, "w");
  if (!file) report_error(workshop->report, (Location){path, 0}, "%s", strerror(errno));
  return file;
}

bool workshop_finish(const Workshop *workshop, FILE *file) {
  if (!file) return false;
  const bool failed = ferror(file);
  if (fclose(file) == 0 && !failed) return true;
  report_error(workshop->report, (Location){workshop->folder, 0}, "%s", strerror(errno));
  return false;
}

bool workshop_open(Workshop *workshop, Arena *arena, Report *report) {
  *workshop = (Workshop){arena, report, folder_make_temporary(arena, report)};
  if (!workshop->folder) return false;
  for (size_t i = 0; i < COUNT_OF(sources); i++) {
    FILE *file = workshop_create(workshop, sources[i].path);
    if (file) fputs(sources[i].text, file);
    if (!workshop_finish(workshop, file)) return false;
  }
  return true;
}

void workshop_close(const Workshop *workshop) {
  if (workshop->folder) folder_remove(workshop->folder);
}

// Beside the program in a build folder, and by a relative path once installed.
static bool add_library(const Workshop *workshop, Words *words) {
  static const char *const places[] = {".", INSTANTER_LIBRARY_FROM_PROGRAM};
  Arena *arena = workshop->arena;
  char program[PATH_MAX], folder[PATH_MAX];
  size_t size = sizeof program;
  const bool is_located = uv_exepath(program, &size) == 0;
  for (size_t i = 0; is_located && i < COUNT_OF(places); i++) {
    if (!realpath(path_beside(arena, program, places[i]), folder)) continue;
    const char *library = arena_format(arena, "%s/" LIBRARY_FILE, folder);
    if (access(library, R_OK) != 0) continue;
    PUSH(arena, *words, library);
    PUSH(arena, *words, arena_format(arena, "-Wl,-rpath,%s", folder));
    return true;
  }
  report_error(workshop->report, (Location){0}, "--live needs " LIBRARY_FILE ", which is missing");
  return false;
}

static Words command_for(const Workshop *workshop, const char *flags, const char *output) {
  Arena *arena = workshop->arena;
  Words words = {0};
  words_add(arena, &words, getenv("CC"));
  if (words.count == 0) words_add(arena, &words, "cc");
  words_add(arena, &words, FLAGS);
  words_add(arena, &words, flags);
  words_add(arena, &words, getenv("CFLAGS"));
  PUSH(arena, words, arena_format(arena, "-I%s", workshop->folder));
  PUSH(arena, words, "-o");
  PUSH(arena, words, workshop_path(workshop, output));
  return words;
}

// All at once, and with no shell. The compiler's own messages go straight to the user.
static bool run(const Workshop *workshop, Words *commands, uint32_t count) {
  const char *compiler = commands[0].items[0];
  pid_t *children = NEW(workshop->arena, pid_t, count);
  int error = 0;
  for (uint32_t i = 0; i < count && !error; i++) {
    PUSH(workshop->arena, commands[i], NULL);
    char *const *words = (char *const *)commands[i].items;
    error = posix_spawnp(&children[i], compiler, NULL, NULL, words, environ);
    if (error) count = i;
  }
  bool succeeded = true;
  for (uint32_t i = 0; i < count; i++) {
    int status = 0;
    while (waitpid(children[i], &status, 0) < 0 && errno == EINTR) continue;
    succeeded &= status == 0;
  }
  if (error)
    report_error(workshop->report, (Location){0},
                 "a plugin needs a C compiler, and '%s' cannot be run: %s; install gcc or clang, "
                 "or name one in $CC",
                 compiler, strerror(error));
  else if (!succeeded)
    report_error(workshop->report, (Location){0}, "the C compiler '%s' failed", compiler);
  return succeeded && !error;
}

static bool add_variants(const Workshop *workshop, Words *link) {
  Arena *arena = workshop->arena;
  Words *commands = NEW(arena, Words, variant_count);
  for (uint32_t v = 0; v < variant_count; v++) {
    const char *object = arena_format(arena, "%s.o", variants[v].stem);
    commands[v] = command_for(workshop, variants[v].flags, object);
    PUSH(arena, commands[v], "-c");
    PUSH(arena, commands[v],
         workshop_path(workshop, arena_format(arena, "%s.c", variants[v].stem)));
    PUSH(arena, *link, workshop_path(workshop, object));
  }
  return run(workshop, commands, variant_count);
}

bool workshop_compile(const Workshop *workshop, const Design *design) {
  Arena *arena = workshop->arena;
  FILE *glue = workshop_create(workshop, "glue.c");
  if (glue) glue_write(design, glue);
  if (!workshop_finish(workshop, glue)) return false;

  const bool is_live = design->live_patch != NULL;
  Words link = command_for(workshop, "-shared", BINARY_FILE);
  PUSH(arena, link, workshop_path(workshop, "glue.c"));
  PUSH(arena, link, workshop_path(workshop, "plugin/shell.c"));
  PUSH(arena, link, workshop_path(workshop, is_live ? "plugin/live.c" : "plugin/standalone.c"));
  if (!(is_live ? add_library : add_variants)(workshop, &link)) return false;
  PUSH(arena, link, "-lm");
  return run(workshop, &link, 1);
}
