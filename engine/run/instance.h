// A schedule bound to its memory and its code. After it is made, only the audio thread touches
// what changes in it.
#pragma once

#include "engine/backend/native.h"
#include "engine/limits.h"

// What a buffer of control values did in this block. One that is not moving is filled to its end.
typedef enum { MOTION_NONE, MOTION_ENDED, MOTION_MOVING } Motion;

// The matrices of a linear task, against the controls as they are now.
typedef enum { MATRICES_STALE, MATRICES_READY, MATRICES_UNFIT } Matrices;

// A task, ready to run.
typedef struct {
  Routine *routine;  // NULL: interpreted
  Binding binding;
  PartKind kind;
  uint8_t clock;
  bool follows_controls;  // it depends on nothing else, so it rests when they do
  Indices controls;       // the buffers of its inputs that are at the controls' pace
  Kernel *kernel;
  StateSpace *system;
  Routine *stepper;  // for `system`
  Matrices matrices;
} Step;

enum { KNOB_QUEUE = 6 };

// A control as it moves.
typedef struct {
  double value, target;
  uint64_t remaining;  // frames of the glide
  double queue[KNOB_QUEUE];
  uint32_t queued;
  uint32_t buffer;  // or NONE if nothing reads it
  bool used;        // a frame has been played with it
  bool filled;      // its buffer holds `value` throughout
} Knob;

typedef struct {
  const Schedule *schedule;
  double rate;
  Step *steps;  // by task
  double *buffers;
  size_t stride;     // from one buffer to the next
  uint8_t *motions;  // by buffer
  double *cells;     // of all steps
  size_t cell_count;
  Memory *lines;  // their samples come from a Transfer
  Memory *tables;
  Knob *knobs;
  uint32_t *input_buffers;  // by channel, or NONE
  Indices watched;          // the steps that can count faults
  uint8_t fastest_clock;
  double *keep[FASTEST_CLOCK + 1];  // by clock: Moment.keep, for a crossfade to fill
} Instance;

// Lays out the memory and works out the data. Everything is interpreted until `instance_link`.
void instance_create(Instance *instance, Arena *arena, const Schedule *schedule, double rate);

// Gives it native code and state-space steps. On failure it is left as it was.
bool instance_link(Instance *instance, Arena *arena, Native *native, char reason[REASON_SIZE]);

static inline double *instance_buffer(const Instance *instance, Value value) {
  return instance->buffers + instance->schedule->buffer_of[value] * instance->stride;
}

// Sets a cell, and its copies in the lanes that are not used.
void step_set_cell(const Step *step, uint32_t lane, uint32_t cell, double value);
void instance_reset_cells(const Instance *instance, const Part *part);

// A block, at each clock.
typedef struct {
  Moment moments[FASTEST_CLOCK + 1];
  uint32_t updates;  // how many more matrices may be worked out
} Block;

Block instance_block(const Instance *instance, uint64_t time, uint32_t frames, bool fading);

// Fills the buffers of the inputs and controls, once for each block.
void instance_feed(const Instance *instance, const double *const *inputs, uint32_t input_count,
                   uint32_t offset, uint32_t frames);
void instance_run_step(const Instance *instance, Step *step, Block *block);

void knob_set(Knob *knob, const Control *control, double rate, double value);
Motion knob_fill(Knob *knob, double *buffer, uint32_t frames);  // `buffer` may be NULL
