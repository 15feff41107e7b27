// Plays a program and crossfades to the next. `player_process` belongs to the audio thread and
// everything else to one control thread; offline, one thread is both.
#pragma once

#include "engine/compile.h"

typedef struct {
  double rate;
  double fade;  // seconds
  // Live, a runaway is muted and reset while the rest plays on. Offline it takes a far higher
  // level to count as one, and the output is silent from that frame on.
  bool live;
  // Unless NULL, called on the audio thread as a program starts, before its first frame and once it
  // has the values of `before`, which is NULL for the first. It may call `player_set_now`.
  void (*started)(void *context, const Program *program, const Program *before);
  // Likewise after each block, of at most BLOCK frames, with a signal for each of the program's
  // probes.
  void (*probed)(void *context, const Program *program, const double *const *signals,
                 uint32_t frames);
  void *context;
  // Unless 0, a program waits until its fade will end on a multiple of this many beats of the first
  // clock. With no clock running, it does not wait.
  double quantize;
} PlayerOptions;

typedef enum {
  PLAYER_LOADED,    // a program has gone to the audio thread, which starts it with its next block
  PLAYER_REFUSED,   // there was no memory to run a program; the old one plays on
  PLAYER_RUNAWAY,   // a signal is huge or not finite
  PLAYER_UNSTABLE,  // a signal made a linear loop instantaneously unstable; once a loop
  PLAYER_UNCONVERGED,  // Newton's method found no solution; once a loop
  PLAYER_INTERPRETED,  // the compiler has failed, after a program had started in a hurry
} PlayerEventKind;

typedef struct {
  PlayerEventKind kind;
  uint32_t kept, added, dropped;  // nodes, for PLAYER_LOADED
  Location location;              // for the others; valid until the next poll
  char message[256];              // for the others: what happened and when, without the location
} PlayerEvent;

typedef struct Player Player;

Player *player_create(const PlayerOptions *options);  // NULL if there is no memory
void player_destroy(Player *player);                  // once the audio thread has stopped

// Takes the program. The first starts without a fade. During a fade a program waits, and a newer
// one replaces it. `player_poll` does the work, so call that next.
void player_load(Player *player, Program *program);

// Frees what has faded out, passes on a waiting program, and fetches one event if there is one.
// Call it until it returns false: every few milliseconds live, and between blocks offline.
bool player_poll(Player *player, PlayerEvent *event);

// The program that the last PLAYER_LOADED announced, or NULL.
const Program *player_program(const Player *player);

// Offline: the frames until the fade ends or a quantized program is due, or 0. Ending a block there
// lets a waiting program start at the same sample whatever the block size.
uint32_t player_fade_left(const Player *player);

// Moves a control of `player_program` to a value, within its range, from the next block on. It
// jumps there if no frame has used the control yet. Each value of a control that does not glide
// lasts at least a sample, so 0 then 1 retriggers a gate. False if there is no such control.
bool player_set(Player *player, const char *name, double value);

// The same from the audio thread, between blocks, for the program that started last.
void player_set_now(Player *player, uint32_t control, double value);

double player_target(const Player *player, uint32_t control);  // where it is, or is gliding to

// Samples, over all loops, on which Newton's method gave up.
uint64_t player_unconverged(const Player *player);

// Any number of frames, a buffer for each channel. An input that is missing is silent, but a lone
// one feeds all. A mono program plays on the first two outputs, and channels beyond `output_count`
// are dropped. With no frames, it only starts a program that is due. The output is finite.
// Allocates nothing, locks nothing, and does no I/O.
void player_process(Player *player, const double *const *inputs, uint32_t input_count,
                    double *const *outputs, uint32_t output_count, uint32_t frames);
