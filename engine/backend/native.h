// Turns routines into machine code: from the cache where it can, else with one round of the
// system's compiler, which may run in a thread of its own.
#pragma once

#include <pthread.h>

#include "engine/backend/bytecode.h"
#include "engine/backend/cache.h"
#include "engine/backend/compiler.h"

// One function to compile: a routine, or a phrase of a long one.
typedef struct {
  uint64_t key;
  const Routine *routine;
  const char *phrase;  // its C from the parameters on
  uint32_t weight, uses;
  bool wanted;         // it is within the budget
  void (*code)(void);  // NULL while it is left to the interpreter
} Function;

// A long routine's bytecode, for when its phrases are there.
typedef struct {
  uint32_t routine;
  Bytecode bytecode;
} Phrased;

typedef enum { NATIVE_BUSY, NATIVE_BUILT, NATIVE_FAILED } NativeState;

typedef struct {
  Arena arena;  // the compiling thread's, once that runs
  Compiler compiler;
  Cache cache;
  const char *prelude;
  uint64_t seed;  // of every key
  HashTable known;
  LIST(Function) functions;
  uint32_t *function_of;  // by routine, or NONE
  uint32_t routine_count;
  LIST(Phrased) phrased;
  uint32_t missing, skipped;  // functions that are not in the cache, and that are past the budget
  pthread_t thread;
  bool has_thread;
  _Atomic NativeState state;
  char reason[REASON_SIZE];  // for any failure
} Native;

// These three escape as `escape` says if memory runs out.
bool native_open(Native *native, jmp_buf *escape, const char *compiler, const char *cache,
                 uint32_t width, uint32_t routines);
void native_ask(Native *native, uint32_t index, const Routine *routine);
void native_look_up(Native *native);  // after the last request

// Compiles what is missing. In the background this returns at once, and `state` tells the end.
void native_build(Native *native, bool in_background);
void native_wait(Native *native);

// Hands over the code that there is, unless the state is busy. Any thread may call it.
void native_link(const Native *native, Entry **entries, Interpreter *interpreter);

void native_close(Native *native);  // stops the compiler; the code is gone after this
