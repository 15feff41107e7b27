// From save to sound: the time from writing a patch until the first changed sample arrives at a
// client of a private JACK server. The patch is a ladder filter drawn by hand. Its right channel is
// a constant that each save changes, so the start of the crossfade is plain to see.
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/live/jack/studio.h"

enum { MOST_TRIALS = 21 };

static void save(int stages, int cutoff, double mark) {
  write_file("patch.lua",
             "local cutoff = %d + 700 * sine(0.2)\n"
             "local y = wire()\n"
             "local x = saw(55) - 1.5 * y\n"
             "for _ = 1, %d do x = rc(tanh(x), cutoff) end\n"
             "return 0.3 * y:from(x), %g\n",
             cutoff, stages, mark);
}

static double milliseconds_to_sound(int stages, int cutoff) {
  studio_wait(0.15 + cutoff % 7 / 1000.0);  // out of step with the periods and the polls
  const float *marks = studio_channel(1);
  size_t frame = studio_frames() - 1;
  const float before = marks[frame];
  const double saved = seconds_now();
  save(stages, cutoff, before > 0 ? -0.5 : 0.5);
  bool heard = false;
  AWAIT(heard) {
    while (!heard && frame + 1 < studio_frames()) heard = fabsf(marks[++frame] - before) > 1e-6F;
  }
  require(heard, "hear the edit");
  return 1000 * (studio_time_of(frame) - saved);
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void measure(const char *name, int trials, bool reshape, int target) {
  double times[MOST_TRIALS];
  for (int i = 0; i < trials; i++)
    times[i] = milliseconds_to_sound(!reshape ? 4 : i < 2 ? i + 2 : i + 3, 901 + i);
  qsort(times, (size_t)trials, sizeof *times, ascending);
  printf("save to sound, %s: median %.0f ms, worst %.0f ms of %d saves (target %d ms)\n", name,
         times[trials / 2], times[trials - 1], trials, target);
}

int main(void) {
  workbench_open();
  char folder[256];
  require(getcwd(folder, sizeof folder), "name the scratch folder");
  setenv("XDG_CACHE_HOME", folder, 1);  // so that a new shape is new to the cache too
  studio_open();
  save(4, 900, 0.5);
  const pid_t player = studio_play("patch.lua --backend native");
  measure("changed number", MOST_TRIALS, false, 60);
  measure("new shape", 5, true, 400);
  finish(player, SIGINT);
  studio_close();
  return EXIT_SUCCESS;
}
