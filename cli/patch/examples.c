#include "cli/patch/examples.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <uv.h>

#include "engine/base/hint.h"
#include "engine/base/path.h"

// An installed program finds them by a relative path, so a prefix can be moved; the build folder
// has a link to them beside the program.
static const char *find_folder(Arena *arena) {
  static const char *const places[] = {"examples", INSTANTER_EXAMPLES_FROM_PROGRAM};
  char program[PATH_MAX];
  size_t size = sizeof program;
  if (uv_exepath(program, &size) != 0) return NULL;
  for (size_t i = 0; i < COUNT_OF(places); i++) {
    char folder[PATH_MAX];
    struct stat status;
    if (realpath(path_beside(arena, program, places[i]), folder) && stat(folder, &status) == 0 &&
        S_ISDIR(status.st_mode))
      return arena_string(arena, folder);
  }
  return NULL;
}

static int is_patch(const struct dirent *entry) {
  return entry->d_name[0] != '.' && strcmp(path_extension(entry->d_name), "lua") == 0;
}

Examples examples_list(Arena *arena) {
  Examples examples = {0};
  const char *folder = find_folder(arena);
  struct dirent **entries = NULL;
  const int count = folder ? scandir(folder, &entries, is_patch, alphasort) : 0;
  for (int i = 0; i < count; i++) {
    char *name = arena_string(arena, entries[i]->d_name);
    const char *path = arena_format(arena, "%s/%s", folder, name);
    name[strlen(name) - strlen(".lua")] = 0;
    PUSH(arena, examples, (Example){name, path});
    free(entries[i]);
  }
  free((void *)entries);
  return examples;
}

static const char *find_example(Arena *arena, Hint *hint) {
  const Examples examples = examples_list(arena);
  for (uint32_t i = 0; i < examples.count; i++) {
    if (strcmp(examples.items[i].name, hint->word) == 0) return examples.items[i].path;
    hint_consider(hint, examples.items[i].name);
  }
  return NULL;
}

static bool is_file(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

static const char *find_patch(Arena *arena, Hint *hint) {
  if (is_file(hint->word)) return hint->word;
  const char *completed = arena_format(arena, "%s.lua", hint->word);
  if (is_file(completed)) return completed;
  return strpbrk(hint->word, "./") ? hint->word : find_example(arena, hint);
}

const char *example_locate(Arena *arena, const char *name, Report *report) {
  Hint hint = {.word = name};
  const char *path = find_example(arena, &hint);
  if (!path)
    report_error(report, (Location){0}, "no example is called '%s'%s", name, hint_text(&hint, ""));
  return path;
}

const char *patch_locate(Arena *arena, const char *word, Report *report) {
  Hint hint = {.word = word};
  const char *path = find_patch(arena, &hint);
  if (!path)
    report_error(report, (Location){0}, "no file or example is called '%s'%s", word,
                 hint_text(&hint, ""));
  return path;
}

bool patch_is_named(Arena *arena, const char *word) {
  return find_patch(arena, &(Hint){.word = word}) != NULL;
}
