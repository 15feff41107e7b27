// Stands in for a sound device: a thread that runs the master bus in real time and drops the sound.
#pragma once

#include <uv.h>

#include "cli/live/audio/master.h"

typedef struct {
  Master *master;
  double rate;
  uint32_t block;
  atomic_bool running;
  uv_thread_t thread;
} SilentClock;

// Set the first three fields before. Returns a libuv error, or 0.
int silent_clock_start(SilentClock *clock);
void silent_clock_stop(SilentClock *clock);  // running or not
