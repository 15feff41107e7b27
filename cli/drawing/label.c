#include "cli/drawing/label.h"

#include <stdbool.h>
#include <string.h>

// The bytes in the first character, or 0 if it is malformed or not for printing.
static size_t printable_length(const unsigned char *text) {
  static const uint32_t least[] = {0, 0x20, 0xa0, 0x800, 0x10000};
  if (text[0] < 0x80) return text[0] >= least[1] && text[0] != 0x7f;
  if (text[0] < 0xc0 || text[0] >= 0xf8) return 0;
  const size_t length = text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
  uint32_t code = text[0] & 0x7fU >> length;
  for (size_t i = 1; i < length; i++) {
    if ((text[i] & 0xc0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3fU);
  }
  const bool reserved = (code >= 0xd800 && code < 0xe000) || (code & 0xfffe) == 0xfffe;
  return code >= least[length] && code <= 0x10ffff && !reserved ? length : 0;
}

const char *label_clean(Arena *arena, const char *text, size_t most) {
  char *const clean = NEW(arena, char, strnlen(text, 4 * most) + sizeof "...");
  char *end = clean;
  for (; *text && most; most--) {
    const size_t length = printable_length((const unsigned char *)text), step = length ? length : 1;
    memcpy(end, length ? text : "?", step);
    end += step;
    text += step;
  }
  if (*text) memcpy(end, "...", sizeof "...");
  return clean;
}

void label_write_markup(const char *text, FILE *stream) {
  for (; *text; text++) {
    if (strchr("<>&\"'", *text))
      fprintf(stream, "&#%d;", *text);
    else
      fputc(*text, stream);
  }
}
