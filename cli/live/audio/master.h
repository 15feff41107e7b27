// The master bus, which is all that the audio thread does: it runs the engine, limits and fades the
// result, and hands it to the device, the recording and the meters. It allocates nothing, locks
// nothing and does no I/O.
#pragma once

#include <stdint.h>

#include "cli/live/ring.h"
#include "cli/panel/tap.h"
#include "host/instanter.h"

typedef struct Master Master;

typedef struct {
  uint32_t inputs, outputs;
} Channels;

typedef struct {
  Instanter *engine;
  double rate;
  uint64_t length;  // frames; the fade that follows them is not recorded
  Ring *recording;  // of frames of doubles, or NULL
  Tap *tap;         // the panel's, or NULL
} MasterOptions;

// Totals since the start.
typedef struct {
  uint64_t frames;  // that the device asked for
  uint64_t busy;    // nanoseconds spent on them
  uint64_t dropouts;
  uint64_t unrecorded;  // frames for which the ring had no room
} MasterCounts;

// The control thread

Master *master_create(const MasterOptions *options);  // NULL if there is no memory
void master_destroy(Master *master);

// Call it before each start of a stream, with the channels of its buffers.
void master_connect(Master *master, Channels channels);

// Once the sound has faded out, the engine and the recording stand still until it fades in again.
void master_fade(Master *master, bool audible);
bool master_is_silent(const Master *master);
bool master_is_over(const Master *master);  // it has played its length

MasterCounts master_counts(const Master *master);

// The peak before the limiter since the last call, over the left (0) or the right (1) channels.
float master_take_peak(Master *master, int side);

// The audio thread

// The buffers are interleaved. Either may be NULL if it has no channels.
void master_process(Master *master, const float *input, float *output, size_t frames,
                    bool dropped_out);
