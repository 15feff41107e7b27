#include "engine/base/report.h"

enum { MOST_WARNINGS = 20 };

__attribute__((format(printf, 4, 0))) static void print(const Report *report, Location where,
                                                        const char *label, const char *format,
                                                        va_list arguments) {
  fputs(where.file ? where.file : "instanter", report->stream);
  if (where.line) fprintf(report->stream, ":%u", where.line);
  fprintf(report->stream, ": %s", label);
  vfprintf(report->stream, format, arguments);
  fputc('\n', report->stream);
}

void report_error(Report *report, Location where, const char *format, ...) {
  report->errors++;
  va_list arguments;
  va_start(arguments, format);
  print(report, where, "", format, arguments);
  va_end(arguments);
}

void report_note(Report *report, Location where, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print(report, where, "", format, arguments);
  va_end(arguments);
}

void report_warning(Report *report, Location where, const char *format, ...) {
  if (format == report->last_format && where.file == report->last_warning.file &&
      where.line == report->last_warning.line)
    return;
  report->last_format = format;
  report->last_warning = where;
  if (++report->warnings == MOST_WARNINGS + 1)
    report_note(report, (Location){where.file, 0}, "further warnings are not shown");
  if (report->warnings > MOST_WARNINGS) return;
  va_list arguments;
  va_start(arguments, format);
  print(report, where, "warning: ", format, arguments);
  va_end(arguments);
}
