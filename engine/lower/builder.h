// Writes the instructions of one task in one form. Each goes to the lowest level that its operands
// allow, and equal ones are shared. `builder_finish` then parts the levels into routines, so
// nothing else needs to hoist anything.
#pragma once

#include "engine/lower/routine.h"

typedef struct {
  Arena *arena;
  Instructions code;
  HashTable known;
  uint32_t lanes;    // 1 or WIDTH
  bool conditional;  // what is written now may not run, so nothing later may share it
  uint32_t tiles, scratch;
  uint32_t data;  // the doubles given out so far, over all forms of the task
} Builder;

static inline const Instruction *instruction_at(const Builder *builder, Ref ref) {
  return &builder->code.items[ref];
}

static inline Level level_of(const Builder *builder, Ref ref) {
  return (Level)instruction_at(builder, ref)->level;
}

// Whether it is data to the routine: any use of it gets the type that it needs.
static inline bool is_steady(const Builder *builder, Ref ref) {
  return level_of(builder, ref) <= LEVEL_CONTROL;
}

Ref builder_add(Builder *builder, Instruction instruction);

// ADD(builder, STEP, STORE, .in = {x}, .index = place)
#define ADD(builder, at, what, ...) \
  builder_add(builder, (Instruction){.level = LEVEL_##at, .code = DO_##what, __VA_ARGS__})

Ref builder_literal(Builder *builder, double number);
Ref builder_operation(Builder *builder, Op op, const Ref operands[3]);
Ref builder_binary(Builder *builder, Op op, Ref a, Ref b);

uint32_t builder_tile(Builder *builder, uint32_t rows);
uint32_t builder_data(Builder *builder, uint32_t count);  // a vector or more is aligned

// A datum that holds a steady value, for each lane.
uint32_t builder_save(Builder *builder, Ref value);

typedef struct {
  Instructions constants;  // scalar arithmetic on the patch's numbers, which `save`s the data
  Routine follow, run;
} Built;

Built builder_finish(Builder *builder, Arena *arena);

// The same routine, with heavy work that a `choose` may not pick put behind a test.
Instructions defer_choices(Arena *arena, const Instructions *code);
