// The few things that are done with the text of a path.
#pragma once

#include "engine/base/arena.h"

// `name` as seen from the folder that holds `file`; an absolute name stays as it is.
char *path_beside(Arena *arena, const char *file, const char *name);

// What follows the last slash.
const char *path_name(const char *path);

// What follows the name's last dot, or "".
const char *path_extension(const char *path);
