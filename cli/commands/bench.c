// instanter bench: times a patch, with nothing but the player in the loop.
#include <time.h>

#include "cli/command.h"
#include "cli/offline/timeline.h"
#include "cli/patch/loader.h"
#include "engine/base/hash.h"
#include "engine/limits.h"

enum { BENCH_BLOCK = 128, BLOCKS_BETWEEN_POLLS = 4096, DEFAULT_SECONDS = 10 };

// The thread's own time, so that other programs do not count.
static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static bool measure(Timeline *timeline, uint64_t frames, double *cost) {
  double *noise = NEW(&timeline->arena, double, BENCH_BLOCK);
  for (uint64_t i = 0; i < BENCH_BLOCK; i++) noise[i] = (double)hash_mix(0, i) * 0x1p-63 - 1;
  const double *const inputs[] = {noise};
  double *outputs[MOST_CHANNELS];
  for (uint32_t c = 0; c < timeline->outputs; c++)
    outputs[c] = NEW(&timeline->arena, double, BENCH_BLOCK);

  instanter_process_double(timeline->engine, NULL, 0, NULL, 0, 0);  // takes the values of --set
  Player *player = host_player(timeline->engine);
  const double start = cpu_seconds();
  for (uint64_t blocks = frames / BENCH_BLOCK; blocks > 0; blocks--) {
    player_process(player, inputs, 1, outputs, timeline->outputs, BENCH_BLOCK);
    if (blocks % BLOCKS_BETWEEN_POLLS == 0 && !timeline_poll(timeline)) return false;
  }
  player_process(player, inputs, 1, outputs, timeline->outputs, frames % BENCH_BLOCK);
  *cost = cpu_seconds() - start;
  return timeline_poll(timeline);
}

static Status run(const Options *options, Report *report) {
  const double seconds = options->given[OPTION_SECONDS] ? options->seconds : DEFAULT_SECONDS;
  const uint64_t frames = frames_in(seconds, options->rate);
  if (frames == 0) {
    report_error(report, (Location){0}, "--seconds is too short for a single frame");
    return STATUS_USAGE;
  }
  Program *program = load_program(options, report);
  if (!program) return STATUS_FAULT;
  Timeline timeline;
  double cost = 0;
  const bool done =
      timeline_start(&timeline, program, options, report) && measure(&timeline, frames, &cost);
  if (done) {
    timeline_finish(&timeline);
    printf("%.2f ns a frame, %.4f%% of real time (%.10g s at %.0f Hz, %s)\n",
           1e9 * cost / (double)frames, 100 * cost / seconds, seconds, options->rate,
           program_is_native(program) ? "native" : "interpreter");
  }
  timeline_free(&timeline);
  return done ? STATUS_OK : STATUS_FAULT;
}

const Command bench_command = {
    .name = "bench",
    .summary = "measure what a patch costs",
    .help =
        "Runs a patch once, on one thread, in blocks of 128, with one repeated block of noise as "
        "input, and prints its CPU time a frame and as a share of real time. Loading is not "
        "counted.",
    .example = "bench ladder --seconds 100",
    .operand = OPERAND_PATCH,
    OPTIONS({.id = OPTION_SECONDS, .help = "how much sound to compute (default: 10)"}),
    .run = run,
};
