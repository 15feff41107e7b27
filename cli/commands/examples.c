// instanter examples: lists the example patches, or prints one.
#include <errno.h>
#include <string.h>

#include "cli/command.h"
#include "cli/patch/examples.h"
#include "cli/screen.h"
#include "cli/usage/help.h"
#include "engine/base/path.h"

// The first sentence of the comment that opens the file.
static const char *read_summary(Arena *arena, const char *path) {
  const char *summary = "";
  FILE *file = fopen(path, "r");
  if (!file) return summary;
  char line[256];
  bool ended = false;
  while (!ended && fgets(line, sizeof line, file) && strncmp(line, "-- ", 3) == 0) {
    line[strcspn(line, "\r\n")] = 0;
    char *stop = strstr(line, ". ");
    if (stop) stop[1] = 0;
    summary = arena_format(arena, "%s%s%s", summary, *summary ? " " : "", line + 3);
    ended = line[strlen(line) - 1] == '.';
  }
  fclose(file);
  return summary;
}

// For a program that reads the list, each example is one line.
static bool list(Arena *arena, Report *report) {
  const Examples examples = examples_list(arena);
  if (examples.count == 0) {
    report_error(report, (Location){0}, "the examples are not installed with this program");
    return false;
  }
  size_t width = 0;
  for (uint32_t i = 0; i < examples.count; i++)
    if (strlen(examples.items[i].name) > width) width = strlen(examples.items[i].name);
  for (uint32_t i = 0; i < examples.count; i++) {
    const char *summary = read_summary(arena, examples.items[i].path);
    const int indent = printf("%-*s  ", (int)width, examples.items[i].name);
    if (screen_of(stdout).terminal)
      help_print_wrapped(summary, indent, stdout);
    else
      puts(summary);
  }
  fflush(stdout);
  fprintf(report->stream,
          "\nThey are in %s\n`instanter play NAME` plays one, and `instanter examples NAME` prints "
          "it.\n",
          path_beside(arena, examples.items[0].path, ""));
  return true;
}

static bool print(const char *name, Arena *arena, Report *report) {
  const char *path = example_locate(arena, name, report);
  if (!path) return false;
  FILE *file = fopen(path, "r");
  if (!file) {
    report_error(report, (Location){0}, "cannot read '%s': %s", path, strerror(errno));
    return false;
  }
  for (int c = getc(file); c != EOF; c = getc(file)) putchar(c);
  fclose(file);
  return true;
}

static Status run(const Options *options, Report *report) {
  Arena arena = {0};
  const bool done =
      options->operand ? print(options->operand, &arena, report) : list(&arena, report);
  arena_free(&arena);
  return done ? STATUS_OK : STATUS_FAULT;
}

const Command examples_command = {
    .name = "examples",
    .summary = "list the example patches, or print one",
    .help =
        "Lists the example patches. Any command takes one's name in place of a file. With a NAME, "
        "prints that example, as a start for a patch of your own.",
    .example = "examples acid > mine.lua",
    .operand = OPERAND_EXAMPLE,
    .run = run,
};
