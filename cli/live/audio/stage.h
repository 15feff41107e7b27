// All that the audio thread does: it runs the player, limits and fades the result, and hands it to
// the device, the recording and the meters. It allocates nothing, locks nothing and does no I/O.
#pragma once

#include "cli/live/ring.h"
#include "engine/run/player.h"

typedef struct Stage Stage;

typedef struct {
  uint32_t inputs, outputs;
} Channels;

typedef struct {
  Player *player;
  double rate;
  uint64_t length;  // frames; the fade that follows them is not recorded
  Ring *recording;  // of frames of doubles, or NULL
} StageOptions;

// Totals since the start.
typedef struct {
  uint64_t frames;  // that the device asked for
  uint64_t busy;    // nanoseconds spent on them
  uint64_t dropouts;
  uint64_t unrecorded;  // frames for which the ring had no room
} StageCounts;

// The control thread

Stage *stage_create(const StageOptions *options);  // NULL if there is no memory
void stage_destroy(Stage *stage);

// Call it before each start of a stream, with the channels of its buffers.
void stage_connect(Stage *stage, Channels channels);

// Once the sound has faded out, the player and the recording stand still until it fades in again.
void stage_fade(Stage *stage, bool audible);
bool stage_is_silent(const Stage *stage);
bool stage_is_over(const Stage *stage);  // it has played its length

StageCounts stage_counts(const Stage *stage);

// The peak before the limiter since the last call, over the left (0) or the right (1) channels.
float stage_take_peak(Stage *stage, int side);

// The audio thread

// The buffers are interleaved. Either may be NULL if it has no channels.
void stage_process(Stage *stage, const float *input, float *output, size_t frames,
                   bool dropped_out);
