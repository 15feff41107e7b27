// Runs a patch in a child process that a deadline and a memory cap can always stop, and brings
// its graph back as plain data.
#pragma once

#include "engine/graph/graph.h"

typedef struct Sandbox Sandbox;

// The files that a load read or looked for. Zeroed, it is empty; free it with arena_free.
typedef struct {
  Arena arena;
  LIST(const char *) paths;
} FileList;

// Call it before the process starts any thread. NULL after reporting an error.
Sandbox *sandbox_create(Report *report);
void sandbox_destroy(Sandbox *sandbox);

// One thread at a time may load. `files`, unless NULL, gains the patch and its modules, on failure
// too. NULL after reporting an error.
Graph *sandbox_load(Sandbox *sandbox, const char *path, double rate, FileList *files,
                    Report *report);
