#include "cli/screen.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

static bool locale_is_utf8(void) {
  const char *locale = variable("LC_ALL");
  if (!locale) locale = variable("LC_CTYPE");
  if (!locale) locale = variable("LANG");
  return locale && (strcasestr(locale, "utf-8") || strcasestr(locale, "utf8"));
}

Screen screen_of(FILE *stream) {
  const char *kind = variable("TERM");
  const bool terminal = isatty(fileno(stream)), dumb = kind && strcmp(kind, "dumb") == 0;
  return (Screen){.terminal = terminal,
                  .redraws = terminal && !dumb,
                  .colour = terminal && kind && !dumb && !variable("NO_COLOR"),
                  .unicode = locale_is_utf8() && !dumb};
}

int screen_columns(FILE *stream) {
  struct winsize size = {0};
  return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 80;
}

int screen_rows(FILE *stream) {
  struct winsize size = {0};
  return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_row ? size.ws_row : 24;
}
