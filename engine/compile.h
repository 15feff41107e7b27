// From a graph to a program that is ready to play. Any thread but the audio thread may compile.
#pragma once

#include "engine/equations/equations.h"

typedef enum {
  BACKEND_AUTO,  // native, or with one line of notice the interpreter
  BACKEND_NATIVE,
  BACKEND_INTERPRETER,
} Backend;

// Zeroed, these are the defaults.
typedef struct {
  Backend backend;
  const char *compiler;  // words separated by blanks; default $CC, else cc
  const char *cache;     // a folder; default $XDG_CACHE_HOME/instanter, else ~/.cache/instanter
  uint32_t lanes;  // loops run side by side: 1, 2, 4 or 8; default $INSTANTER_LANES, else the CPU's
  bool quiet;      // the user has had the notice of BACKEND_AUTO
} CompileOptions;

typedef struct Program Program;

// Takes the graph, even on failure. NULL after reporting an error.
Program *program_compile(Graph *graph, const CompileOptions *options, Report *report);
void program_destroy(Program *program);

const Graph *program_graph(const Program *program);
const Equations *program_equations(const Program *program);  // its inputs, outputs and controls
bool program_is_native(const Program *program);
uint32_t program_kernels_compiled(const Program *program);  // those that were not in the cache

// The schedule: the order, each group's lines, size and method, and any latency.
void program_describe(const Program *program, FILE *stream);
