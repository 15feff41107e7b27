// What the files that lower a task share. There is one for each way in which state advances.
#pragma once

#include "engine/lower/builder.h"
#include "engine/lower/recipe.h"

typedef struct {
  const Schedule *schedule;
  const Task *task;
  Arena *arena;
  Recipe *recipe;
  HashTable entries;  // of the recipe's lists, so that both forms agree on them
  // Of the form in hand:
  bool resting;
  Builder builder;
  HashTable signals;  // from the patch's values to their instructions
  // Of the part in hand; with lanes, the first:
  uint32_t slot;
  const Shape *shape;
  const Kernel *kernel;
  const Equations *code;
  Ref *refs;  // by value of `code`
} Lowering;

static inline uint32_t first_cell(const Lowering *lowering) {
  return lowering->recipe->shares[lowering->slot].first_cell;
}

uint32_t lowering_place(Lowering *lowering, PlaceKind kind, Spot spot);

// The cells that count a group's faults.
uint32_t lowering_fault(Lowering *lowering, Value member, bool gave_up);

// An input of a part, as a vector of frames or as a steady value.
Ref lowering_input(Lowering *lowering, Spot spot);
void lowering_output(Lowering *lowering, Spot spot, Ref frames);

// Gives an instruction to a value of the kernel, unless it has one. States are the caller's.
void lowering_translate(Lowering *lowering, Value value);

// Counts the frames in which a linear group was unstable: `count` is above 0 in those.
void lowering_doubt(Lowering *lowering, const Doubt *doubt, Ref count);

// Each gives instructions to the kernel's outputs, after its feed has been translated.
void lower_shift(Lowering *lowering);
void lower_scan(Lowering *lowering, const Method *method);
void lower_matrix(Lowering *lowering);
void lower_frames(Lowering *lowering);

void lower_lanes(Lowering *lowering);  // the whole task
