// Whole folders.
#pragma once

#include <stdbool.h>

#include "engine/base/arena.h"
#include "engine/base/report.h"

// Makes it and its parents, as far as they are missing. False after reporting an error.
bool folder_make(Arena *arena, const char *path, Report *report);

// A new private one in $TMPDIR. NULL after reporting an error.
const char *folder_make_temporary(Arena *arena, Report *report);

// With all that it holds. It follows no link.
void folder_remove(const char *path);
