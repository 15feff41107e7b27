// Finds the command, parses its arguments and runs it.
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/patch/examples.h"
#include "cli/usage/help.h"
#include "cli/usage/parse.h"
#include "engine/base/hint.h"

static Status run_command(const Command *command, char *const *words, Options *options,
                          Report *report) {
  if (!parse_arguments(command, words, options, report)) {
    fprintf(report->stream, "Try `instanter %s --help`.\n", command->name);
    return STATUS_USAGE;
  }
  if (options->given[OPTION_HELP]) {
    help_print_command(command, stdout);
    return STATUS_OK;
  }
  if (command->operand == OPERAND_PATCH) {
    options->operand = patch_locate(&options->arena, options->operand, report);
    if (!options->operand) return STATUS_FAULT;
  }
  return command->run(options, report);
}

static Status refuse_command(const char *word, Arena *arena, Report *report) {
  Hint hint = {.word = word};
  for (const Command *const *command = commands; *command; command++)
    hint_consider(&hint, (*command)->name);
  const Examples examples = examples_list(arena);
  for (uint32_t i = 0; i < examples.count; i++) hint_consider(&hint, examples.items[i].name);
  report_error(report, (Location){0}, "no command, file or example is called '%s'%s", word,
               hint_text(&hint, ""));
  fputs("Try `instanter --help`.\n", report->stream);
  return STATUS_USAGE;
}

static Status show_help(const char *topic, Arena *arena, Report *report) {
  const Command *command = topic ? command_find(topic) : NULL;
  if (topic && !command) return refuse_command(topic, arena, report);
  if (command)
    help_print_command(command, stdout);
  else
    help_print_overview(stdout);
  return STATUS_OK;
}

static Status dispatch(char *const *words, Options *options, Report *report) {
  const char *first = words[0];
  if (!first) {
    help_print_overview(stderr);
    return STATUS_USAGE;
  }
  if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0)
    return show_help(words[1], &options->arena, report);
  if (strcmp(first, "--version") == 0) {
    puts("instanter " INSTANTER_VERSION);
    return STATUS_OK;
  }
  const Command *command = command_find(first);
  if (command) return run_command(command, words + 1, options, report);
  if (first[0] == '-' || patch_is_named(&options->arena, first))
    return run_command(command_find("play"), words, options, report);
  return refuse_command(first, &options->arena, report);
}

// A file that took the place of a closed standard stream would get our messages written into it.
static void fill_closed_streams(void) {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
}

int main(int count, char **words) {
  fill_closed_streams();
  // A limit on file size is then an error to report, like a full disk.
  signal(SIGXFSZ, SIG_IGN);
  Report report = {.stream = stderr};
  Options options = options_default();
  Status status = dispatch(words + (count > 0), &options, &report);
  if (fflush(stdout) != 0 || ferror(stdout)) {
    report_error(&report, (Location){0}, "cannot write to standard output: %s", strerror(errno));
    status = STATUS_FAULT;
  }
  arena_free(&options.arena);
  return (int)status;
}
