// Files that vanish with the process unless they are kept. Where the system can make a file with no
// name, that holds even through SIGKILL; elsewhere it holds through the signals that can be caught.
#pragma once

#include <limits.h>
#include <stdbool.h>

// It must stay at one address from `scratch_open` to `scratch_drop`.
typedef struct {
  char name[PATH_MAX];  // empty while the file has none
} Scratch;

// All of these set errno on failure, and a descriptor is then -1. The caller closes descriptors.

// A new file in the folder of `target`.
int scratch_open(Scratch *scratch, const char *target);

// The same, as on systems where every file has a name.
int scratch_open_named(Scratch *scratch, const char *target);

// Puts the file at `target` in one step, in place of whatever was there.
bool scratch_keep(Scratch *scratch, int descriptor, const char *target);

// Removes the file, unless it was kept.
void scratch_drop(Scratch *scratch);
