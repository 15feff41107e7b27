// A lowered program on its machine. After it is made, only the audio thread touches what changes.
#pragma once

#include "engine/backend/native.h"
#include "engine/lower/lowered.h"
#include "engine/runtime/driver.h"

typedef struct {
  const Lowered *lowered;
  const Equations *equations;
  Machine machine;
  Progress progress;
  Memory *memories;  // those of lines and buffers come from a Transfer
  const Tier *tier;
  Interpreter interpreter;
  Entry **entries, **interpreted;      // by routine: the best that there is, and the interpreter
  const Native *awaited;               // whose code has yet to be linked, or NULL
  Overwritten *journal, *journal_end;  // of this block's stores
  long long *soiled;  // by line: its samples before this time have yet to be wiped; or 0
  bool is_soiled;
} Instance;

// Everything is interpreted at first.
void instance_create(Instance *instance, Arena *arena, Arena *scratch, const Lowered *lowered,
                     uint32_t width);

// Asks for the routines that will run in most blocks, and links those that are in the cache.
// `still` promises that no control will move.
void instance_ask(Instance *instance, Arena *arena, Native *native, bool still);

// Nanoseconds a frame of what is still interpreted, as a cautious guess.
double instance_cost(const Instance *instance);

// Moves to native code if that has been built. The state stays as it is, so nothing is heard.
void instance_link(Instance *instance);

static inline double *instance_buffer(const Instance *instance, Value value) {
  return instance->lowered->memory + lowered_buffer(instance->lowered, value);
}

static inline void instance_turn(Instance *instance, uint32_t control, double value) {
  knob_turn(&instance->machine.knobs[control], &instance->lowered->knob_plans[control],
            &instance->progress, value);
}

// Starts a block: fills the buffers of the inputs and moves the knobs.
void instance_feed(Instance *instance, uint64_t time, const double *const *inputs,
                   uint32_t input_count, uint32_t offset, uint32_t frames);

// Has all that follows the controls worked out again in the next block.
void instance_stir(Instance *instance);

// Takes back what this block has stored to buffers.
void instance_undo_stores(Instance *instance);

// A line reads as silence from now on, until it has been wiped, a little in each block.
void instance_soil(Instance *instance, uint32_t line, long long before);

// Sets a sample of a ring, and its mirror.
static inline void ring_set(const Memory *ring, long long time, double x) {
  const long long at = time & ring->last;
  ring->samples[at] = x;
  if (at < WIDTH) ring->samples[at + ring->last + 1] = x;
}
