#include "cli/live/audio/watchdog.h"

#include <math.h>

#define LONGEST_STEP 0.25  // seconds; after a longer one it was we who stood still, as on Ctrl-Z
#define WINDOW 0.1         // seconds, and a buffer, in which at most one strike counts
#define FORGETTING 0.2     // strikes a second
#define MOST_STRIKES 3.0
#define FULL_LOAD 0.9  // a share of real time at which no buffer is wide enough

static bool window_underran(const Watchdog *watchdog) {
  const MasterCounts *now = &watchdog->last, *then = &watchdog->opening;
  const double played = (double)(now->frames - then->frames) / watchdog->rate;
  const double busy = (double)(now->busy - then->busy) / 1e9;
  if (busy >= FULL_LOAD * played) return false;  // also if nothing was played: that is a stall
  return now->dropouts > then->dropouts ||
         played < watchdog->window - watchdog->buffer - WINDOW / 4;
}

void watchdog_observe(Watchdog *watchdog, MasterCounts now, double elapsed) {
  const double step = fmin(elapsed, LONGEST_STEP);
  if (watchdog->window == 0) watchdog->opening = watchdog->last;
  watchdog->stalled = now.frames == watchdog->last.frames ? watchdog->stalled + step : 0;
  watchdog->last = now;
  watchdog->age += step;
  watchdog->window += step;
  watchdog->strikes = fmax(watchdog->strikes - FORGETTING * step, 0);
  if (watchdog->window < WINDOW + watchdog->buffer) return;
  if (window_underran(watchdog)) watchdog->strikes++;
  watchdog->window = 0;
}

bool watchdog_is_starved(const Watchdog *watchdog) { return watchdog->strikes > MOST_STRIKES; }
