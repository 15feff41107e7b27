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
  // The doubles in the processor's vectors: 2, 4 or 8, or 1 for those of 2 and no loops side by
  // side. Default: $INSTANTER_LANES, else the most that it has.
  uint32_t lanes;
  bool quiet;  // the user has had the notice of BACKEND_AUTO
  // Where the interpreter is fast enough, it plays until a thread has compiled the native code.
  bool hurry;
  bool still;   // no control will move, so the routines for that are not compiled
  bool probes;  // they run, for PlayerOptions.probed
} CompileOptions;

typedef struct Program Program;

// Takes the graph, even on failure. NULL after reporting an error.
Program *program_compile(Graph *graph, const CompileOptions *options, Report *report);
void program_destroy(Program *program);

const Graph *program_graph(const Program *program);
const Equations *program_equations(const Program *program);  // its inputs, outputs and controls
bool program_is_native(const Program *program);              // or on its way to that

// The routines that were not in the cache. This waits for the compiler.
uint32_t program_routines_compiled(Program *program);

// The schedule: the order, each group's lines, size and method, and any latency.
void program_describe(const Program *program, FILE *stream);
void program_dump(const Program *program, FILE *stream);  // the lowered program
