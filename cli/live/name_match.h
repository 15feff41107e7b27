// Picks a device or a port by its whole name or, failing that, by a part of it in either case.
#pragma once

#include <stdbool.h>
#include <string.h>

// Set `wanted` and zero the rest, then consider each name. The choice is clear if `count` is 1.
typedef struct {
  const char *wanted;
  int index, count;
  bool whole;
} NameMatch;

static inline void name_match_consider(NameMatch *match, const char *name, int index) {
  if (match->whole || !strcasestr(name, match->wanted)) return;
  match->whole = strcmp(name, match->wanted) == 0;
  match->count = match->whole ? 1 : match->count + 1;
  match->index = index;
}
