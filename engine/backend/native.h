// Turns kernels into machine code: from the cache where it can, else with one round of the
// system's compiler.
#pragma once

#include "engine/backend/cache.h"
#include "engine/backend/compiler.h"
#include "engine/backend/state_space.h"

typedef struct {
  uint64_t key;
  const char *body;  // its C from the parameters on, until it is built
  size_t cost;       // of compiling it
  uint32_t uses;
  uint32_t passes;     // that the interpreter would make over a block, if it is a map of arithmetic
  void (*code)(void);  // NULL if it is left to the interpreter
} NativeRoutine;

typedef struct {
  Arena *arena;
  Arena texts;
  uint32_t width;
  const Library *library;
  Compiler compiler;
  Cache cache;
  const char *prelude;
  uint64_t seed;  // of every key
  HashTable known;
  LIST(NativeRoutine) routines;
  LIST(Kernel *) phrased;
  uint32_t compiled, skipped;
} Native;

bool native_open(Native *native, Arena *arena, const char *compiler, const char *cache,
                 uint32_t width, char reason[REASON_SIZE]);
void native_close(Native *native);  // the routines are gone after this

// These ask for code, and return its index in `routines`: NONE for a kernel that gets phrases.
uint32_t native_add_kernel(Native *native, Kernel *kernel);
uint32_t native_add_small_matrix(Native *native, const StateSpace *system);

bool native_build(Native *native, char reason[REASON_SIZE]);
Routine *native_routine(const Native *native, uint32_t index);  // NULL for NONE
