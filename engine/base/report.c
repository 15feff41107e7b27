#include "engine/base/report.h"

#include "engine/base/hash.h"

__attribute__((format(printf, 3, 0))) static void print(const Report *report, Location where,
                                                        const char *format, va_list arguments) {
  fputs(where.file ? where.file : "instanter", report->stream);
  if (where.line) fprintf(report->stream, ":%u", where.line);
  fputs(": ", report->stream);
  vfprintf(report->stream, format, arguments);
  fputc('\n', report->stream);
}

void report_error(Report *report, Location where, const char *format, ...) {
  report->errors++;
  va_list arguments;
  va_start(arguments, format);
  print(report, where, format, arguments);
  va_end(arguments);
}

void report_note(Report *report, Location where, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print(report, where, format, arguments);
  va_end(arguments);
}

void report_warning(Report *report, Location where, const char *format, ...) {
  char text[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  uint64_t hash = hash_text(where.line, where.file ? where.file : "");
  for (const char *c = text; *c; c++)
    if (!where.line || !strchr("0123456789.e+-", *c)) hash = hash_mix(hash, (unsigned char)*c);
  for (uint32_t i = 0; i < report->warnings && i < MOST_WARNINGS; i++)
    if (report->warned[i] == hash) return;
  if (report->warnings < MOST_WARNINGS) {
    report->warned[report->warnings] = hash;
    report_note(report, where, "warning: %s", text);
  } else if (report->warnings == MOST_WARNINGS) {
    report_note(report, (Location){where.file, 0}, "further warnings are not shown");
  }
  report->warnings++;
}
