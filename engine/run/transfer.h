// What a new program takes over from the one that is playing: cells, controls and delay lines.
// It is planned aside, so that the audio thread only has a list of moves to make.
#pragma once

#include "engine/program.h"

typedef struct {
  const double *from;
  const Step *step;
  uint32_t lane, cell;
} CellMove;

// One delay line of the new program. A line that the old program had too is the same memory, or,
// if that is too short, a copy of it.
typedef struct {
  Memory *line;
  const Memory *old;  // NULL if the line is new
  double *owned;      // its samples, until a later program takes them over
  uint8_t clock;
  uint32_t reach;    // of the old program's taps
  Memory aside;      // see transfer_before_old
  long long copied;  // the time that a copy has reached, or -1 before it begins
  long long oldest;  // the time that the copy began with
} LineMove;

typedef struct {
  Arena arena;
  const Instance *from, *to;
  LIST(CellMove) cells;
  LIST(LineMove) lines;  // by line of the new program
  uint32_t *old_knobs;   // by control of the new program, or NONE
  uint32_t fade;         // frames
  uint64_t start;        // the time at which it took effect
  uint32_t kept, added, dropped;
} Transfer;

// On the control thread. `before` and `last`, its own transfer, are NULL for the first program.
// False if there is no memory; then `last` is as it was.
bool transfer_plan(Transfer *transfer, const Program *before, Transfer *last, const Program *after,
                   uint32_t fade);
void transfer_touch(const Transfer *transfer);  // so that the audio thread meets no page fault
void transfer_free(Transfer *transfer);

// The rest is for the audio thread.

// Copies up to `budget` samples into lines that have grown. True when they are up to date.
bool transfer_catch_up(Transfer *transfer, uint64_t time, size_t budget);
void transfer_apply(Transfer *transfer, uint64_t time);

// Around the old program's run, in each block of the fade. The new program then finds the old
// one's samples in its lines and blends its own into them, so the edit leaves no step there to
// come back as an echo.
void transfer_before_old(const Transfer *transfer, uint64_t time);
void transfer_after_old(const Transfer *transfer, uint64_t time, uint32_t frames);

// From 1 down to 0, with level ends.
static inline double fade_out(double progress) {
  return progress < 1 ? 1 - progress * progress * (3 - 2 * progress) : 0;
}
