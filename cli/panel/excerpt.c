#include "cli/panel/excerpt.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { CONTEXT_LINES = 1, WIDEST_LINE = 200, LARGEST_FILE = 1 << 22 };

typedef struct {
  char file[PATH_MAX];
  unsigned long line;
} Place;

// A file's name may hold colons too.
static void read_place(const char *message, Place *place) {
  const char *end = message + strcspn(message, "\n");
  for (const char *colon = strchr(message, ':'); colon && colon < end;
       colon = strchr(colon + 1, ':')) {
    const size_t digits = strspn(colon + 1, "0123456789");
    if (!digits || colon[1 + digits] != ':' || *message == ' ') continue;
    snprintf(place->file, sizeof place->file, "%.*s", (int)(colon - message), message);
    place->line = strtoul(colon + 1, NULL, 10);
    return;
  }
}

static bool read_line(FILE *file, char line[WIDEST_LINE + 1]) {
  size_t length = 0;
  int byte = getc(file);
  const bool found = byte != EOF;
  for (; byte != EOF && byte != '\n'; byte = getc(file))
    if (byte && byte != '\r' && length < WIDEST_LINE) line[length++] = (char)byte;
  line[length] = 0;
  return found;
}

void excerpt_write(Json *json, const char *messages) {
  Place place = {0};
  for (const char *at = messages; *at; at += strspn(at, "\n")) {
    read_place(at, &place);
    at += strcspn(at, "\n");
  }
  struct stat status;
  if (!place.line || stat(place.file, &status) != 0) return;
  FILE *file =
      S_ISREG(status.st_mode) && status.st_size <= LARGEST_FILE ? fopen(place.file, "r") : NULL;
  if (!file) return;

  const unsigned long first = place.line > CONTEXT_LINES ? place.line - CONTEXT_LINES : 1;
  json_number(json, "line", (double)place.line);
  json_number(json, "first", (double)first);
  json_open(json, "source", '[');
  char line[WIDEST_LINE + 1];
  for (unsigned long n = 1; n <= place.line + CONTEXT_LINES && read_line(file, line); n++)
    if (n >= first) json_text(json, NULL, line);
  json_close(json, ']');
  fclose(file);
}
