#include "cli/live/console.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#define FLOOR (-60.0)    // dB, at the left end of a meter
#define FALL 30.0        // dB a second
#define TELL_EVERY 5.0   // seconds between plain lines
#define HEAVY_LOAD 0.75  // beyond it, dropouts are near

enum { MOST_NEWS = 20, WIDEST_METER = 16, NARROWEST_METER = 4 };

Console console_create(Report *report) {
  return (Console){.report = report,
                   .screen = screen_of(report->stream),
                   .levels = {FLOOR, FLOOR},
                   .told.seconds = -TELL_EVERY};
}

Report *console_report(Console *console) {
  if (console->drawn) fputs(ERASE_LINE, console->report->stream);
  console->drawn = false;
  return console->report;
}

bool console_is_news(Console *console, uint64_t key) {
  if (console->said.count >= MOST_NEWS || hash_find(&console->said, key) != NONE) return false;
  *hash_slot(&console->arena, &console->said, key) = 0;
  return true;
}

void console_forget(Console *console) {
  arena_free(&console->arena);
  console->arena = (Arena){0};
  console->said = (HashTable){0};
}

static void tell_counts(Console *console) {
  const Readout *now = &console->last;
  if (now->dropouts == console->told.dropouts && now->unconverged == console->told.unconverged)
    return;
  report_note(console_report(console), (Location){0},
              "after %.1f s: dropouts %" PRIu64 ", unconverged samples %" PRIu64, now->seconds,
              now->dropouts, now->unconverged);
  console->told = *now;
}

void console_destroy(Console *console) {
  console_report(console);
  tell_counts(console);
  console_forget(console);
}

// The status line

typedef struct {
  char text[48];
  const char *colour;
} Field;

static void paint(const Console *console, const char *colour, FILE *stream) {
  if (console->screen.colour) fprintf(stream, PLAIN "%s", colour);
}

static void draw_meter(const Console *console, int side, int width, FILE *stream) {
  const double level = console->levels[side];
  const int lit = (int)ceil(width * (1 - level / FLOOR));
  paint(console, FAINT, stream);
  fputs(side ? " R " : "L ", stream);
  paint(console, level > 0 ? RED : level > -6 ? YELLOW : GREEN, stream);
  for (int i = 0; i < width; i++) {
    if (i == lit) paint(console, FAINT, stream);
    fputs(console->screen.unicode ? (i < lit ? "━" : "·") : (i < lit ? "=" : "."), stream);
  }
}

PRINTF_LIKE(2) static Field field(const char *colour, const char *format, ...) {
  Field made = {.colour = colour};
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(made.text, sizeof made.text, format, arguments);
  va_end(arguments);
  return made;
}

void console_draw(const Console *console, const Readout *readout, int columns, FILE *stream) {
  const double level = fmax(console->levels[0], console->levels[1]);
  const Field fields[] = {
      level > 0       ? field(RED, "  limit ")
      : level > FLOOR ? field(FAINT, "  %3ld dB", lround(level))
                      : field(FAINT, "  silent"),
      field(readout->load > HEAVY_LOAD ? YELLOW : FAINT, "  cpu %2.0f%%", 100 * readout->load),
      field(readout->dropouts ? YELLOW : FAINT, "  dropouts %" PRIu64, readout->dropouts),
      field(readout->unconverged ? YELLOW : FAINT, "  unconverged %" PRIu64, readout->unconverged),
      readout->remark ? field(RED, "  %s", readout->remark) : field(FAINT, "%s", ""),
  };
  const int labels = sizeof "L  R " - 1;
  int room = columns - 1, spare = room - labels;  // the last column would wrap
  for (size_t i = 0; i < COUNT_OF(fields); i++) spare -= (int)strlen(fields[i].text);
  const int width = spare / 2 < WIDEST_METER ? spare / 2 : WIDEST_METER;
  if (width >= NARROWEST_METER) {
    draw_meter(console, 0, width, stream);
    draw_meter(console, 1, width, stream);
  }
  for (size_t i = 0; i < COUNT_OF(fields) && (room -= (int)strlen(fields[i].text)) >= 0; i++) {
    paint(console, fields[i].colour, stream);
    fputs(fields[i].text, stream);
  }
  paint(console, "", stream);
}

// In one write, or it would flicker. In the background it would draw over the shell's prompt.
static void redraw(Console *console) {
  FILE *stream = console->report->stream;
  const pid_t foreground = tcgetpgrp(fileno(stream));
  if (foreground > 0 && foreground != getpgrp()) return;
  char line[1024] = {0};
  FILE *memory = fmemopen(line, sizeof line - 1, "w");
  if (!memory) return;
  console_draw(console, &console->last, screen_columns(stream), memory);
  fclose(memory);
  fprintf(stream, "\r%s\033[K", line);
  console->drawn = true;
}

void console_show(Console *console, const Readout *readout) {
  const double fall = FALL * (readout->seconds - console->last.seconds);
  for (int side = 0; side < 2; side++)
    console->levels[side] =
        fmax(fmax(console->levels[side] - fall, FLOOR), fmin(20 * log10(readout->peaks[side]), 6));
  console->last = *readout;
  if (console->screen.redraws)
    redraw(console);
  else if (readout->seconds - console->told.seconds >= TELL_EVERY)
    tell_counts(console);
}
