// A nameless file in $TMPDIR, to stand in for a pipe where seeking is needed.
#pragma once

#include <stdbool.h>

// A descriptor for the caller to close, or -1 with errno set.
int spool_open(void);

// Copies all that is left to read. False with errno set.
bool spool_copy(int from, int to);
