// The example patches, which are found from where the program itself lies.
#pragma once

#include <stdbool.h>

#include "engine/base/arena.h"
#include "engine/base/report.h"

typedef struct {
  const char *name, *path;
} Example;

typedef LIST(Example) Examples;

// In order of name. Empty if they are not installed.
Examples examples_list(Arena *arena);

// The example's path. NULL after reporting that there is none of that name.
const char *example_locate(Arena *arena, const char *name, Report *report);

// The path that a PATCH on the command line stands for: the file itself, else NAME.lua, else the
// example. A path is returned as it is, even if no file is there; an unknown name gives NULL after
// reporting an error.
const char *patch_locate(Arena *arena, const char *word, Report *report);

// Whether `patch_locate` would give a path.
bool patch_is_named(Arena *arena, const char *word);
