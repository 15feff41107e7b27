// A C compiler's time grows faster than a function's length, so a very long kernel is not compiled
// whole. The interpreter runs it, but hands each stretch of arithmetic to native code, a phrase at
// a time. Long kernels repeat themselves, and phrases are cut where the operations look alike, so
// a loop of any length needs only a few of them compiled.
#pragma once

#include "engine/backend/binding.h"
#include "engine/solve/kernel.h"

// Fills own[0...] from the registers or cells at each of `at`.
typedef void PhraseRoutine(double *own, const double *registers, const double *cells,
                           const uint32_t *at);

struct Phrase {
  Value begin, end;
  const uint32_t *at;
  uint32_t index;          // of its code, for the back end
  PhraseRoutine *routine;  // NULL: interpreted
};

bool kernel_is_long(const Kernel *kernel);

// Sets `kernel->phrases`, and returns by value whether another phrase, or a result, reads it.
const bool *phrases_cut(Kernel *kernel, Arena *arena, Arena *scratch);

bool phrase_is_native(const Kernel *kernel, const Phrase *phrase);

// Writes the body of a PhraseRoutine, and sets `phrase->at`.
void emit_phrase(FILE *out, Arena *arena, const Kernel *kernel, Phrase *phrase, const bool *shared);
