// What a new program takes over from the one that is playing: cells, controls, delay lines and
// buffers. It is planned aside, so that the audio thread only has a list of moves to make.
#pragma once

#include "engine/program.h"

typedef struct {
  const double *from;
  const Part *part;
  uint32_t cell;
} CellMove;

// One delay line of the new program. A line that the old program had too is the same memory, or,
// if that is too short or is taken, a copy of it.
typedef struct {
  Memory ring, old;  // the old one has no samples if the line is new
  uint32_t old_line;
  uint8_t clock;
  uint32_t reach;    // of the old program's taps
  Memory aside;      // see transfer_before_old
  long long copied;  // the time that a copy has reached, or -1 before it begins
  long long oldest;  // the time that the copy began with
} LineMove;

// Memory that outlives its program, if a later one takes it over.
typedef struct {
  double *allocation;
  size_t size;     // in doubles
  bool inherited;  // it is for another transfer to free
} Estate;

typedef struct {
  Arena arena;
  Instance *from, *to;
  LIST(CellMove) cells;
  LineMove *lines;      // by line of the new program
  Estate *estates;      // by line, then by table
  uint32_t *old_knobs;  // by control of the new program, or NONE
  // By seam. Where a signal enters kept state, both programs have one tape; see vec_seam.
  double **old_tapes, **tapes;
  double *keep[FASTEST_CLOCK + 1];  // by clock: the share of the old program, in this block
  uint32_t fade;                    // frames
  uint64_t start;                   // the time at which it took effect
  uint32_t kept, added, dropped;    // of the nodes that run
} Transfer;

// On the control thread, into a zeroed transfer whose arena can escape. `before` and `last`, its
// own transfer, are NULL for the first program; `last` is unchanged until `transfer_commit`.
void transfer_plan(Transfer *transfer, Arena *scratch, Program *before, const Transfer *last,
                   Program *after, uint32_t fade);
void transfer_commit(Transfer *transfer, Transfer *last, Arena *scratch);
void transfer_touch(const Transfer *transfer);  // so that the audio thread meets no page fault
void transfer_free(Transfer *transfer);

// The rest is for the audio thread.

// Copies up to `budget` samples into lines that have grown. True when they are up to date.
bool transfer_catch_up(Transfer *transfer, uint64_t time, size_t budget);
void transfer_apply(Transfer *transfer, uint64_t time);

// Around the old program's run, in each block of the fade; and after the last.
void transfer_before_old(const Transfer *transfer, uint64_t time, uint32_t frames);
void transfer_after_old(const Transfer *transfer, uint64_t time, uint32_t frames, bool sound);
void transfer_end(const Transfer *transfer);

// What the passes that plan a transfer share.
typedef struct {
  Transfer *transfer;
  Arena *scratch;
  const Transfer *last;
  const uint32_t *heirs;  // by node of the new graph: the old node whose state it takes, or NONE
} Planning;

// Gives memory to the new program's lines and buffers.
void transfer_plan_memories(const Planning *planning);
