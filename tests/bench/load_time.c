// Loads the patches named, one after another, as `play` does. For each it prints the milliseconds
// from reading the file to ready to play, the kernels compiled, and the peak memory so far in MB.
#include <sys/resource.h>
#include <time.h>

#include "cli/patch/loader.h"
#include "engine/run/player.h"

enum { RATE = 48000 };

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

static bool load(Loader *loader, Player *player, const char *path, Report *report) {
  const double start = milliseconds();
  Program *program = loader_load(loader, path, RATE, NULL, report);
  if (!program) return false;
  const uint32_t compiled = program_routines_compiled(program);
  player_load(player, program);
  for (PlayerEvent event; player_poll(player, &event);) continue;
  const double time = milliseconds() - start;
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  printf("%.2f %u %ld\n", time, compiled, usage.ru_maxrss / 1024);
  player_process(player, NULL, 0, NULL, 0, 1);  // takes it on, so that the next need not wait
  return true;
}

int main(int count, char **arguments) {
  Report report = {.stream = stderr};
  Loader *loader = loader_create(BACKEND_NATIVE, &report);
  Player *player = player_create(&(PlayerOptions){.rate = RATE, .live = true});
  bool loaded = loader && player;
  for (int i = 1; loaded && i < count; i++) loaded = load(loader, player, arguments[i], &report);
  player_destroy(player);
  if (loader) loader_destroy(loader);
  return !loaded;
}
