#include "cli/files/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "engine/base/path.h"

// The names that a fatal signal must remove. A handler can reach nothing but globals.
static _Atomic(const char *) litter[8];

static void remove_litter_and_die(int number) {
  for (size_t i = 0; i < COUNT_OF(litter); i++) {
    const char *name = litter[i];
    if (name) unlink(name);
  }
  raise(number);
}

static void replace_litter(const char *before, const char *after) {
  for (size_t i = 0; i < COUNT_OF(litter); i++) {
    const char *expected = before;
    if (atomic_compare_exchange_strong(&litter[i], &expected, after)) return;
  }
}

// Signals that are ignored, or that a command handles itself, are left as they are.
static void catch_fatal_signals(void) {
  static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM};
  const struct sigaction action = {.sa_handler = remove_litter_and_die,
                                   .sa_flags = (int)SA_RESETHAND};
  for (size_t i = 0; i < COUNT_OF(fatal); i++) {
    struct sigaction old;
    if (sigaction(fatal[i], NULL, &old) == 0 && old.sa_handler == SIG_DFL)
      sigaction(fatal[i], &action, NULL);
  }
}

static bool path_in_folder(char path[PATH_MAX], const char *target, const char *name) {
  const int folder_length = (int)(path_name(target) - target);
  if (snprintf(path, PATH_MAX, "%.*s%s", folder_length, target, name) < PATH_MAX) return true;
  errno = ENAMETOOLONG;
  return false;
}

// Gives a free name to the file of `nameless`, or with -1 to a new file. Returns the descriptor.
static int take_name(Scratch *scratch, const char *target, int nameless) {
  char source[32];
  snprintf(source, sizeof source, "/proc/self/fd/%d", nameless);
  catch_fatal_signals();
  for (unsigned attempt = 0;; attempt++) {
    char name[64];
    snprintf(name, sizeof name, ".instanter-%ld-%u", (long)getpid(), attempt);
    if (!path_in_folder(scratch->name, target, name)) break;
    int descriptor = nameless;
    if (nameless < 0)
      descriptor = open(scratch->name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    else if (linkat(AT_FDCWD, source, AT_FDCWD, scratch->name, AT_SYMLINK_FOLLOW) != 0)
      descriptor = -1;
    if (descriptor >= 0) {
      replace_litter(NULL, scratch->name);
      return descriptor;
    }
    if (errno != EEXIST) break;
  }
  scratch->name[0] = 0;
  return -1;
}

static void forget_name(Scratch *scratch) {
  replace_litter(scratch->name, NULL);
  scratch->name[0] = 0;
}

int scratch_open_named(Scratch *scratch, const char *target) {
  return take_name(scratch, target, -1);
}

int scratch_open(Scratch *scratch, const char *target) {
#ifdef O_TMPFILE
  char folder[PATH_MAX];
  if (access("/proc/self/fd", X_OK) == 0 && path_in_folder(folder, target, ".")) {
    const int descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    scratch->name[0] = 0;
    if (descriptor >= 0) return descriptor;
  }
#endif
  return scratch_open_named(scratch, target);
}

bool scratch_keep(Scratch *scratch, int descriptor, const char *target) {
  if (!scratch->name[0] && take_name(scratch, target, descriptor) < 0) return false;
  if (rename(scratch->name, target) != 0) return false;
  forget_name(scratch);
  return true;
}

void scratch_drop(Scratch *scratch) {
  if (!scratch->name[0]) return;
  unlink(scratch->name);
  forget_name(scratch);
}
