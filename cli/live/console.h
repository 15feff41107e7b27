// What the user sees while a patch plays: messages and, on a terminal, a status line below them.
#pragma once

#include "cli/screen.h"
#include "engine/base/hash.h"
#include "engine/base/report.h"

typedef struct {
  double seconds;   // played
  double peaks[2];  // since the last readout, before the limiter
  double load;      // the share of real time
  uint64_t dropouts, unconverged;
  const char *remark;  // NULL if all is well
} Readout;

typedef struct {
  Report *report;
  Screen screen;
  bool drawn;
  double levels[2];  // in dB; they fall slowly
  Readout last, told;
  Arena arena;
  HashTable said;
} Console;

Console console_create(Report *report);
void console_destroy(Console *console);

// Takes the status line away, so that a message can be written.
Report *console_report(Console *console);

// For messages that could come in floods: true once for each key, and for a few keys only, until
// `console_forget`.
bool console_is_news(Console *console, uint64_t key);
void console_forget(Console *console);

// Draws the status line or, with no terminal, writes a line when a count has risen.
void console_show(Console *console, const Readout *readout);

// The status line in so many columns, with no cursor movements.
void console_draw(const Console *console, const Readout *readout, int columns, FILE *stream);
