// One run of PortAudio's callback into the master bus. Start and stop it inside a `driver_call`.
#pragma once

#include <uv.h>

#include "cli/live/audio/choice.h"
#include "cli/live/audio/inlet.h"
#include "cli/live/audio/master.h"

// Set the first four fields while it is stopped, and zero the rest at first.
typedef struct {
  const Choice *choice;
  Master *master;
  Channels channels;
  uint32_t period;  // frames; 0 where the system has its own

  PaError error;         // of the last start
  double latency;        // seconds, from the master bus to the device
  atomic_bool finished;  // by itself, or never begun
  bool stalled;          // set it, and stopping does not wait for the buffers to play out

  PaStream *playback;
  atomic_bool input_began;

  PaStream *capture;  // this and the rest only where the input runs apart
  uv_thread_t capture_thread;
  atomic_bool capturing;
  Inlet inlet;
} Stream;

// The context is the Stream.
void stream_start(void *context);
void stream_stop(void *context);  // running or not

const char *stream_failure(const Stream *stream);  // `error` in words
