// A C compiler's time grows faster than a function's length, so a very long routine is not compiled
// whole. The interpreter runs it, but hands each run of arithmetic within a frame to native code, a
// phrase at a time. Long routines repeat themselves, and phrases are cut where the operations look
// alike, so a loop of any length needs only a few of them compiled.
#pragma once

#include "engine/backend/bytecode.h"

// Takes the C of a Phrase from its parameters on, and returns its number.
typedef uint32_t PhraseTaker(void *context, const char *text, uint32_t weight);

// The routine's bytecode, with phrases in place of its arithmetic.
Bytecode phrases_cut(const Routine *routine, Arena *arena, Arena *scratch, PhraseTaker *take,
                     void *context);
