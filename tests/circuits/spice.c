#include "tests/circuits/spice.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;  // NOLINT(readability-redundant-declaration): POSIX leaves it to the program

enum { STEPS_A_SAMPLE = 2 };

static void run_ngspice(void) {
  char program[] = "ngspice", no_start_file[] = "-n", batch[] = "-b", deck[] = "deck.cir";
  char *const arguments[] = {program, no_start_file, batch, deck, NULL};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child;
  const int error = posix_spawnp(&child, program, &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error) fail_msg("cannot run ngspice: %s", strerror(error));
  assert_int_equal(waitpid(child, NULL, 0), child);
}

typedef struct {
  double time, volts;
} Point;

static Point next_point(FILE *file) {
  char line[128] = "", *rest;
  if (!fgets(line, sizeof line, file)) fail_msg("ngspice stopped early");
  const double time = strtod(line, &rest);
  return (Point){time, strtod(rest, NULL)};
}

Signal spice_transient(const char *elements, double volts, double hz, double rate,
                       uint32_t frames) {
  const double step = 1 / rate / STEPS_A_SAMPLE;
  write_text("deck.cir", text_of("title\nVin in 0 SIN(0 %g %g)\n%s\n.options reltol=1e-6\n"
                                 ".control\nset numdgt=15\ntran %g %g 0 %g\n"
                                 "wrdata volts.txt v(out)\nquit\n.endc\n.end\n",
                                 volts, hz, elements, step, (frames + 1) / rate, step));
  remove("volts.txt");
  run_ngspice();
  const Signal y = silence(frames);
  FILE *file = fopen("volts.txt", "r");
  if (!file) {
    fail_msg("ngspice could not run:\n%s", elements);
    return y;
  }
  Point before = next_point(file), after = next_point(file);
  for (uint32_t n = 0; n < frames; n++) {
    for (; after.time < n / rate; after = next_point(file)) before = after;
    const double share = (n / rate - before.time) / (after.time - before.time);
    y.samples[n] = before.volts + share * (after.volts - before.volts);
  }
  fclose(file);
  return y;
}

const char *patch_around(const char *elements) {
  return text_of("return circuit(input(), [==[title\nVin in 0 0\n%s\n]==])", elements);
}
