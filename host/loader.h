// From a patch's file to a program: runs the Lua, reads the sounds that it names, and compiles.
#pragma once

#include "engine/compile.h"
#include "lua/sandbox.h"

typedef struct Loader Loader;

typedef struct {
  const char *name;
  double value;
} Setting;

// Takes the sandbox, even on failure. NULL if that is NULL, or there is no memory.
Loader *loader_adopt(Sandbox *sandbox, CompileOptions compiling);
void loader_destroy(Loader *loader);  // what it loaded lives on

CompileOptions *loader_compiling(Loader *loader);  // for the loads that follow

// Circuits start at rest for these values of the params. The names must outlive the programs.
void loader_open_with(Loader *loader, const Setting *settings, uint32_t count);

// Any one thread at a time may load. `files`, unless NULL, gains the patch and all that it reads,
// on failure too. A sound that has not changed since the last load is not decoded again. NULL after
// reporting an error.
Graph *loader_graph(Loader *loader, const char *path, double rate, FileList *files, Report *report);
Program *loader_load(Loader *loader, const char *path, double rate, FileList *files,
                     Report *report);

typedef struct {
  Program *program;  // NULL if the load failed
  char *messages;    // from malloc; NULL if there was no memory
  uint64_t began;    // by uv_hrtime
} LoadResult;

// The same with the messages as a value, and from `text` unless that is NULL. It gets ready for
// another load.
LoadResult loader_attempt(Loader *loader, const char *path, const char *text, double rate,
                          FileList *files);

// From any thread: makes a load fail at once if it is still running its Lua.
void loader_cancel(Loader *loader);
