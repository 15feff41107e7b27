// The folder that a host loads. Each file in it is replaced in one step, so a host that is running
// the old binary keeps it, and what the user has added, such as presets, stays.
#pragma once

#include "cli/plugin/design.h"

// Whether the folder is absent, empty or ours. False after reporting an error.
bool bundle_is_free(Arena *arena, const char *folder, Report *report);

// `binary` is the path of the compiled plugin. False after reporting an error.
bool bundle_write(Arena *arena, const char *folder, const Design *design, const char *binary,
                  Report *report);
