#include "engine/base/hint.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 64 };

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

// Insertions, deletions, replacements and swaps of neighbours, with case ignored.
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns) {
  size_t d[LONGEST + 1][LONGEST + 1];
  for (size_t i = 0; i <= rows; i++) {
    for (size_t j = 0; j <= columns; j++) {
      d[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      const size_t differs = strncasecmp(&a[i - 1], &b[j - 1], 1) != 0;
      d[i][j] = least(least(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + differs);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[rows][columns];
}

void hint_consider(Hint *hint, const char *name) {
  const size_t length = strlen(hint->word);
  if (length > LONGEST || strlen(name) > LONGEST) return;
  size_t distance = edit_distance(hint->word, length, name, strlen(name));
  if (length >= 3 && strncmp(hint->word, name, length) == 0) distance = 1;
  const size_t farthest = (length + 2) / 3;
  if (strlen(name) >= 3 && strncmp(hint->word, name, strlen(name)) == 0)
    distance = least(distance, farthest);
  if (distance > farthest) return;
  // People seldom mistype the first letter, and sooner swap two than add one.
  distance = 4 * distance + (*hint->word != *name ? 2 : 0) + (strlen(name) < length);
  if (hint->nearest && distance >= hint->distance) return;
  hint->nearest = name;
  hint->distance = distance;
}

const char *hint_text(Hint *hint, const char *prefix) {
  if (!hint->nearest) return "";
  snprintf(hint->text, sizeof hint->text, "; did you mean '%s%s'?", prefix, hint->nearest);
  return hint->text;
}
