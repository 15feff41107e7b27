// A routine: instructions that run from top to bottom, but for their loops. Each defines at most
// one value, which later ones name by its place in the list. A `copy` is a variable.
#pragma once

#include <stdio.h>

#include "engine/base/hash.h"
#include "engine/lower/instructions.h"
#include "engine/runtime/machine.h"

typedef uint32_t Ref;  // an index into a list of instructions

// How often an instruction runs.
typedef enum {
  LEVEL_LOAD,     // once, when the patch loads
  LEVEL_CONTROL,  // when the controls come to rest
  LEVEL_CALL,     // before a routine's first step
  LEVEL_STEP,
  LEVEL_FRAME,
  LEVEL_RETURN,  // after its last step
} Level;

// Who reads an instruction of a finished routine. A `mark` does not count.
typedef enum { READ_BY_NONE, READ_BY_A_SUM, READ_BY_OTHERS } Readers;

typedef struct {
  uint16_t code;  // a Code, or an arithmetic Op
  uint8_t type;   // a Type: what it gives
  uint8_t level;  // a Level
  Ref in[3];
  uint32_t index, size, other;
  uint8_t readers;  // Readers
  double number;
} Instruction;

typedef LIST(Instruction) Instructions;

typedef struct {
  Instructions code;
  uint64_t key;  // of the code
  // The most that its instructions may reach:
  uint32_t tiles, scratch;
} Routine;

static inline uint32_t instruction_arity(const Instruction *instruction) {
  const uint8_t *takes = code_facts[instruction->code].takes;
  return (uint32_t)((takes[0] != TYPE_VOID) + (takes[1] != TYPE_VOID) + (takes[2] != TYPE_VOID));
}

uint64_t instruction_hash(uint64_t hash, const Instruction *instruction);

// The operations that it expands to, roughly: what it costs to compile, or to run one step.
uint32_t instruction_weight(const Instruction *instruction);

// What a routine's call gives it. Each is a count.
typedef struct {
  uint32_t cells, data, places, seams, marks;
} Bounds;

// NULL if the routine is sound; else what is wrong with instruction `*culprit`.
const char *routine_verify(const Routine *routine, Bounds bounds, Arena *scratch, Ref *culprit);

void routine_dump(const Routine *routine, FILE *stream);
