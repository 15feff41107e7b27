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

// Unless it is there already.
void file_list_add(FileList *files, const char *path);

// What a load may take; docs/limits.md lists them.
enum {
  MOST_LOAD_SECONDS = 5,      // of processor time, and WAITING_FACTOR times that by the clock
  MOST_LOAD_MEGABYTES = 512,  // of Lua's memory
  MOST_TEXT_MEGABYTES = 64,   // in the patch's file or a module's
  WAITING_FACTOR = 3,
};

typedef struct {
  double seconds;
  uint32_t megabytes;
} LoadLimits;

// By a fork, so call it before the process starts any thread. NULL after reporting an error.
Sandbox *sandbox_create(Report *report);

// At any time, by running the program instanter-sandbox, which lies at `helper`. NULL with errno
// set.
Sandbox *sandbox_spawn(const char *helper);

// For those two. It stops the server if it fails, and sets errno.
struct Server;
Sandbox *sandbox_adopt(const struct Server *server);

void sandbox_destroy(Sandbox *sandbox);

// Replaces MOST_LOAD_SECONDS and MOST_LOAD_MEGABYTES for the loads that follow.
void sandbox_limit(Sandbox *sandbox, LoadLimits limits);

// One thread at a time may load. `files`, unless NULL, gains the patch and its modules, on failure
// too. What the patch prints goes to the report's stream. NULL after reporting an error.
Graph *sandbox_load(Sandbox *sandbox, const char *path, double rate, FileList *files,
                    Report *report);

// The same, as if the file at `path` held `text`.
Graph *sandbox_load_text(Sandbox *sandbox, const char *path, const char *text, double rate,
                         Report *report);

// Between loads: spends a little time in the background to make the next one quicker.
void sandbox_prepare(Sandbox *sandbox);

// From any thread: makes the load that is running, if any, fail at once.
void sandbox_cancel(Sandbox *sandbox);
