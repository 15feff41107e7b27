// Errors and warnings for the user, as lines of the form `patch.lua:3: what is wrong`.
#pragma once

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct {
  const char *file;  // NULL: the message is from the program as a whole
  uint32_t line;     // 0: the message is about the whole file
} Location;

enum { MOST_WARNINGS = 20 };

typedef struct {
  FILE *stream;
  uint32_t errors, warnings;
  uint64_t warned[MOST_WARNINGS];  // a hash of each, but for its numbers
} Report;

PRINTF_LIKE(3) void report_error(Report *report, Location where, const char *format, ...);
PRINTF_LIKE(3) void report_note(Report *report, Location where, const char *format, ...);

// A line that runs in a Lua loop warns once, and a flood of warnings is cut short.
PRINTF_LIKE(3) void report_warning(Report *report, Location where, const char *format, ...);
