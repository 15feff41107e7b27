// A routine as the interpreter reads it: with registers for its values, and jumps for its loops.
//
// The interpreter takes a strip of steps at a time, one instruction after another, which pays for
// decoding them. So the register of a value that changes each step holds a whole strip.
#pragma once

#include "engine/lower/routine.h"

enum { STRIP = BLOCK };  // frames

// Beside the codes of instructions. Arithmetic that is not on a strip has codes of its own.
enum {
  WORD_ONE = CODE_COUNT,
  WORD_VEC = WORD_ONE + DO_ONE,
  WORD_NEXT_STRIP = WORD_VEC + DO_ONE,
  WORD_NEXT_FRAME,
  WORD_JUMP,
  WORD_PHRASE,
  WORD_CHAIN,
  WORD_CHAIN_VEC,
  WORD_PICKS,
  WORD_RETURN
};

typedef struct {
  uint16_t code;
  bool on_strip;
  uint8_t strides[3];  // of the operands, from step to step
  // Offsets into the registers. A jump goes to word `y`, and a phrase is number `in[0]`, with its
  // operands listed from `in[1]` on. A chain has the links from `in[0]` up to `in[1]`.
  uint32_t y, in[3];
  const Instruction *source;
} Word;

// Every routine's first registers hold these vectors.
enum {
  REGISTER_ZERO,
  REGISTER_MINUS_ZERO = WIDTH,
  REGISTER_ONE = 2 * WIDTH,
  FIXED_REGISTERS = 3 * WIDTH
};

// y = ±in[0]·in[1] ± in[2], where a sign is that of a fixed register; or a pick of tile in[0]. See
// chains.h.
typedef struct {
  uint32_t y, in[3];
  uint8_t product_sign, addend_sign;
} Link;

typedef LIST(Link) Links;

typedef struct {
  LIST(Word) words;
  Links links;
  Indices operands;    // of its phrases
  uint32_t registers;  // doubles
  bool single_steps;   // a step depends on the last through its cells, so a strip is one step
} Bytecode;

Bytecode bytecode_of(const Routine *routine, Arena *arena, Arena *scratch);

// May put one word in `joined` for those from `first` on, which end at `limit` at the latest.
// Returns their end.
typedef const Word *Joiner(void *context, const Word *first, const Word *limit, Word *joined);

// The same bytecode, with runs of words joined. No jump leads into a run.
Bytecode bytecode_join(const Bytecode *whole, Arena *arena, Arena *scratch, Joiner *join,
                       void *context);

// Fills own[0...] from the registers at each of `at`. See phrases.h.
typedef void Phrase(double *own, const double *registers, const uint32_t *at);

// Sees, and may change, frames of the output that is the call's mark `mark`.
typedef void Watcher(void *context, const Call *call, uint32_t mark, double *frames, int count);

// Machine.owner.
typedef struct {
  Bytecode *routines;
  Phrase **phrases;
  double *registers;
  Watcher *watcher;  // or NULL
  void *context;
} Interpreter;

// What is built ahead of time for one width of the processor's vectors.
typedef struct {
  Entry *interpret;
  // Copies a multiple of WIDTH doubles, and returns the sum of their squares.
  double (*copy_with_energy)(double *to, const double *from, size_t count);
  void (*convolve)(double *convolver, const Memory *line, long long time, double *y, int frames);
} Tier;

extern const Tier tier_2, tier_4, tier_8;  // the wider two exist on x86-64 only
