// From save to sound: the time from writing a patch until the first changed sample arrives at a
// client of a private JACK server. The right channel is a constant that each save changes, so the
// start of the crossfade is plain to see. The status is 1 if a median misses its target.
#include <glob.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "engine/base/path.h"
#include "tests/live/jack/studio.h"

enum { LADDER_SAVES = 21, EXAMPLE_SAVES = 9, NUMBER_TARGET = 15, SHAPE_TARGET = 30 };  // ms

static int saves;
static bool missed;

// `body` is that of a function which returns a signal or a list.
static double milliseconds_to_sound(const char *body) {
  studio_wait(0.15 + saves++ % 7 / 1000.0);  // out of step with the periods and the polls
  const float *marks = studio_channel(1);
  size_t frame = studio_frames() - 1;
  const float before = marks[frame];
  const double saved = seconds_now();
  write_file("patch.lua", "local function body() %s end\nreturn 0.01 * mix(list((body()))), %g\n",
             body, before > 0 ? -0.5 : 0.5);
  bool heard = false;
  AWAIT(heard) {
    while (!heard && frame + 1 < studio_frames()) heard = fabsf(marks[++frame] - before) > 1e-6F;
  }
  if (!heard) fputs(read_log("log"), stderr);
  require(heard, "hear the edit");
  return 1000 * (studio_time_of(frame) - saved);
}

static void let_the_compiler_finish(void) { studio_wait(1); }

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void judge(const char *name, double *times, int count, int target) {
  qsort(times, (size_t)count, sizeof *times, ascending);
  const bool miss = times[count / 2] > target;
  printf("save to sound, %s: median %.0f ms, worst %.0f ms of %d saves (target %d ms)%s\n", name,
         times[count / 2], times[count - 1], count, target, miss ? " MISSED" : "");
  missed |= miss;
}

// A ladder filter drawn by hand. Each shape has a loop of its own, which the cache has not seen.
static double save_ladder(int shape, int cutoff) {
  static const char *const drives[] = {"tanh(x)",
                                       "sin(x)",
                                       "x / (1 + abs(x))",
                                       "tanh(x) + 0.1 * x",
                                       "tanh(x) * 0.9 + 0.1 * sin(x)",
                                       "tanh(tanh(x))"};
  char body[512];
  snprintf(body, sizeof body,
           "local cutoff = %d + 700 * sine(0.2)\n"
           "local y = wire()\n"
           "local x = saw(55) - 1.5 * y\n"
           "for _ = 1, %d do x = rc(%s, cutoff) end\n"
           "return y:from(x)",
           cutoff, 4 - shape % 4, drives[shape / 4]);
  return milliseconds_to_sound(body);
}

static void measure_ladder(void) {
  double times[LADDER_SAVES];
  for (int i = 0; i < LADDER_SAVES; i++) times[i] = save_ladder(i + 1, 900);
  judge("new shape", times, LADDER_SAVES, SHAPE_TARGET);
  save_ladder(0, 900);
  let_the_compiler_finish();
  for (int i = 0; i < LADDER_SAVES; i++) times[i] = save_ladder(0, 901 + i);
  judge("changed number", times, LADDER_SAVES, NUMBER_TARGET);
}

// Its first save has no target, since the interpreter may be unable to carry it.
static void measure_example(const char *path) {
  char body[1 << 14], name[128];
  require(snprintf(body, sizeof body, "%s\n", read_log(path)) < (int)sizeof body, "read a patch");
  const double first = milliseconds_to_sound(body);
  let_the_compiler_finish();
  double times[EXAMPLE_SAVES];
  for (int i = 0; i < EXAMPLE_SAVES; i++) times[i] = milliseconds_to_sound(body);
  snprintf(name, sizeof name, "%s, first in %.0f ms, then a number", path_name(path), first);
  judge(name, times, EXAMPLE_SAVES, NUMBER_TARGET);
}

int main(void) {
  workbench_open();
  char folder[256];
  require(getcwd(folder, sizeof folder), "name the scratch folder");
  setenv("XDG_CACHE_HOME", folder, 1);  // so that a new shape is new to the cache too
  setenv("EXAMPLES", EXAMPLES, 1);
  glob_t examples = {0};
  require(shell("cp -R \"$EXAMPLES\"/. .") == 0 && glob("*.lua", 0, NULL, &examples) == 0,
          "copy the examples");
  studio_open();
  write_file("patch.lua", "return 0, 0.5");
  const pid_t player = studio_play("patch.lua");
  measure_ladder();
  for (size_t i = 0; i < examples.gl_pathc; i++) measure_example(examples.gl_pathv[i]);
  finish(player, SIGINT);
  studio_close();
  globfree(&examples);
  return missed;
}
