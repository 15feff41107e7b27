// The system's C compiler, run with no shell.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

#include "engine/base/arena.h"

enum { REASON_SIZE = 320 };

typedef LIST(const char *) Words;

// Adds the words of a command, which blanks separate. NULL has none.
void words_add(Arena *arena, Words *words, const char *text);

typedef struct {
  Words words;             // the program's path, then its flags
  uint64_t identity;       // changes with the program and the flags, and so with the CPU
  bool hung;               // its last run took too long, or was called off
  bool yields;             // it runs at a low priority, since sound is playing
  atomic_bool called_off;  // from any thread
} Compiler;

uint32_t cpu_vector_width(void);  // in doubles

// `command` is words separated by blanks, or NULL for the default. Code for vectors of `width`
// uses no instructions of wider ones.
bool compiler_find(Compiler *compiler, Arena *arena, const char *command, uint32_t width,
                   char reason[REASON_SIZE]);

typedef struct {
  const char *source, *library;  // paths
} Job;

enum { MOST_JOBS = 8 };

// Builds shared libraries, all at the same time.
bool compiler_run(Compiler *compiler, Arena *arena, const Job *jobs, uint32_t count,
                  char reason[REASON_SIZE]);
