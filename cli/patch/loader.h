// From a patch's file to a program: runs the Lua, reads the samples that it names, and compiles.
#pragma once

#include "cli/options.h"
#include "lua/sandbox.h"

typedef struct Loader Loader;

// Call it before the process starts any thread. NULL after reporting an error.
Loader *loader_create(Backend backend, Report *report);
void loader_destroy(Loader *loader);  // what it loaded lives on

// Any one thread at a time may load. `files`, unless NULL, gains the patch, its modules and its
// samples, on failure too. A sample that has not changed since the last load is not decoded again.
// NULL after reporting an error.
Program *loader_load(Loader *loader, const char *path, double rate, FileList *files,
                     Report *report);

// From any thread: makes a load fail at once if it is still running its Lua.
void loader_cancel(Loader *loader);

// For commands that load once, at the command line's rate. `load_program` also checks --set.
Graph *load_graph(const Options *options, Report *report);
Program *load_program(const Options *options, Report *report);
