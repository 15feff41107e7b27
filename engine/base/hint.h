// The "did you mean" at the end of a message about an unknown name.
#pragma once

#include <stddef.h>

// Set `word` and zero the rest, then consider each valid name.
typedef struct {
  const char *word, *nearest;
  size_t distance;
  char text[160];
} Hint;

void hint_consider(Hint *hint, const char *name);

// "; did you mean 'PREFIXNAME'?", or "" if no name was near. It lives as long as the hint.
const char *hint_text(Hint *hint, const char *prefix);
