// A temporary folder in which a plugin's sources are gathered and compiled.
#pragma once

#include "cli/plugin/design.h"

typedef struct {
  Arena *arena;
  Report *report;
  const char *folder;
} Workshop;

// Puts the sources that all plugins share in a new folder. False after reporting an error. Close it
// either way.
bool workshop_open(Workshop *workshop, Arena *arena, Report *report);
void workshop_close(const Workshop *workshop);

const char *workshop_path(const Workshop *workshop, const char *name);

// Opening a file in it, and closing one, which may be NULL. Each reports its errors.
FILE *workshop_create(const Workshop *workshop, const char *name);
bool workshop_finish(const Workshop *workshop, FILE *file);

// Makes BINARY_FILE with $CC, else cc. Each variant of a standalone plugin must be there already.
// False after reporting an error.
bool workshop_compile(const Workshop *workshop, const Design *design);
