// Watches an instance for runaways. While all is calm that costs a copy of the cells and a glance
// at the outputs. When not, the interpreter runs the block again from that copy, measuring every
// signal, and the fault is traced upstream to where it began. The part there is muted, and the
// block run a third time. That is all: any further fault waits for the next block, and is silent
// till then.
#pragma once

#include "engine/program.h"

typedef struct {
  uint64_t until;  // 0 if the part is not muted
  uint8_t strikes;
  bool wild;      // it has run away in this block, while muted
  bool relapsed;  // or in any since it was last reset
} Mute;

typedef struct {
  Location location;
  uint32_t frame;  // within the block
  bool finite;
} Runaway;

// Where a trace starts or has come to. The value is NONE for a part's cells.
typedef struct {
  uint32_t part;
  Value value;
  double peak;
} Suspect;

typedef struct {
  Program *program;
  Instance *instance;
  bool live;
  bool helpless;  // a fault with no part to mute has been told, and is not told again
  bool measuring;
  double level;           // an output beyond this is looked into
  double *saved, *spare;  // the cells as the block began, and room for the next such copy
  double *peaks;          // by value
  Mute *mutes;            // by part
  uint32_t *muted_in;     // by call: its parts that are muted
  uint32_t muted;         // parts
  Indices path;           // parts, from the output upstream
  bool *on_path;          // by part
  // Of the last block:
  Suspect suspect;
  bool has_runaway;
  Runaway runaway;
  uint32_t sound_frames;  // of its outputs that may be played
} Guard;

void guard_create(Guard *guard, Arena *arena, Program *program, bool live);

// Takes the cells as they are for its copy. Call it once they have been taken over.
void guard_start(Guard *guard);

// Whether the block that has just run is calm. If so, the cells are saved for the next.
bool guard_passes(Guard *guard, uint32_t frames);

// Live, a part at fault is reset, and muted until it has behaved for a while, which is longer each
// time. True if so: the block has then been taken back, and must run again.
bool guard_investigate(Guard *guard, uint32_t frames);
void guard_conclude(Guard *guard, uint32_t frames);  // settles how much of the block may be heard

// Runs a call that has muted parts.
void guard_call(Guard *guard, uint32_t call, uint32_t frames);

// Something has changed that may have mended the muted parts, so they are tried again soon.
void guard_forgive(Guard *guard, uint64_t time);

// Clears the muted parts, so that a successor inherits nothing wild.
void guard_clean(const Guard *guard);
