// Watches an instance for runaways. While all is calm that costs a copy of the cells and a glance
// at the outputs. When not, the block is run again from that copy, this time measuring every
// signal, and the fault is traced upstream to where it began.
#pragma once

#include "engine/program.h"

typedef struct {
  uint64_t until;  // 0 if the part is not muted
  uint8_t strikes;
  bool relapsed;  // it has run away again while muted
} Mute;

typedef struct {
  Location location;
  uint32_t frame;  // within the block
  bool finite;
} Runaway;

enum { MOST_RUNAWAYS = 4 };  // dealt with in one block

typedef struct {
  const Program *program;
  bool live;
  bool helpless;   // a fault with no part to mute has been told, and is not told again
  double level;    // an output beyond this is looked into
  double *saved;   // the cells as the block began
  double *peaks;   // by value
  Mute *mutes;     // by part
  uint32_t muted;  // parts
  Indices path;    // parts, from the output upstream
  bool *on_path;   // by part
  // Of the last block:
  Runaway runaways[MOST_RUNAWAYS];
  uint32_t runaway_count;
  uint32_t sound_frames;  // of its outputs that may be played
} Guard;

void guard_create(Guard *guard, Arena *arena, const Program *program, bool live);

// Runs a block of the program. Live, a part at fault is reset, and muted until it has behaved for
// a while, which is longer each time.
void guard_run(Guard *guard, Block *block);

// Something has changed that may have mended the muted parts, so they are tried again soon.
void guard_forgive(Guard *guard, uint64_t time);

// Clears the muted parts, so that a successor inherits nothing wild.
void guard_clean(const Guard *guard);
