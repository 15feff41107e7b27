#include "cli/live/audio/silent_clock.h"

#include <math.h>
#include <time.h>

#define LONGEST_NAP 0.01  // seconds
#define LONGEST_LAG 0.25  // seconds that it catches up; more is a dropout

static double now(void) { return (double)uv_hrtime() / 1e9; }

static void run(void *context) {
  SilentClock *clock = context;
  for (double due = now(); clock->running;) {
    const double early = due - now();
    if (early > 0) {
      nanosleep(&(struct timespec){.tv_nsec = (long)(fmin(early, LONGEST_NAP) * 1e9)}, NULL);
      continue;
    }
    const bool dropped_out = -early > LONGEST_LAG;
    if (dropped_out) due -= early;
    master_process(clock->master, NULL, NULL, clock->block, dropped_out);
    due += clock->block / clock->rate;
  }
}

int silent_clock_start(SilentClock *clock) {
  clock->running = true;
  const int error = uv_thread_create(&clock->thread, run, clock);
  if (error) clock->running = false;
  return error;
}

void silent_clock_stop(SilentClock *clock) {
  if (atomic_exchange(&clock->running, false)) uv_thread_join(&clock->thread);
}
