#include "tests/live/jack/saves.h"

#include <stdlib.h>
#include <string.h>

// The echo on the right is there to make each program large enough for a leak to show.
static void write_save(int save, bool broken) {
  static const char *const sides[] = {"0", "rc(saw(55), 500) / 4", "ladder(noise(), 800, 0.5) / 4"};
  static const char *const faults[] = {"return (", "return sien(1)", "return wire()",
                                       "return feedback(function(y) return sine(1) + 2 * y end)"};
  write_file("next",
             "local tone = %g * sine(%d)\n"
             "local side = delay(probe(%s, 'side'), %g, { max = 2 })\n"
             "side = side + rc(input(), param('cutoff', %d)) / 4\n"
             "%s -- %d",
             0.3 + 0.1 * (save % 3), SAVES_HZ, sides[save / 2 % 3], 0.1 + save % 200 / 1000.0,
             100 + save, broken ? faults[save / 5 % 4] : "return tone, side", save);
  require(rename("next", "patch.lua") == 0, "save the patch");
}

static bool holds_after(FILE *log, long from, const char *sign) {
  char text[4096];
  fseek(log, from, SEEK_SET);
  text[fread(text, 1, sizeof text - 1, log)] = 0;
  return strstr(text, sign);
}

bool save_and_wait(int save) {
  const bool broken = save % 5 == 4;
  FILE *log = fopen("log", "r");
  require(log && fseek(log, 0, SEEK_END) == 0, "read the log");
  const long before = ftell(log);
  write_save(save, broken);
  bool answered = false;
  AWAIT((answered = holds_after(log, before, broken ? "patch.lua:4:" : "reloaded in")));
  fclose(log);
  return answered;
}

static long count_by(const char *command, pid_t process) {
  require(shell("cd /proc/%d && { %s; } > \"$OLDPWD/count\"", process, command) == 0, command);
  return strtol(read_log("count"), NULL, 10);
}

Holdings holdings_of(pid_t process) {
  return (Holdings){count_by("awk '/RssAnon/ { print $2 }' status", process),
                    count_by("ls fd | wc -l", process), count_by("wc -l < maps", process)};
}
