// instanter check: loads a patch and prints its schedule.
#include "cli/command.h"
#include "cli/patch/loader.h"

static Status run(const Options *options, Report *report) {
  Program *program = load_program(options, report);
  if (!program) return STATUS_FAULT;
  program_describe(program, stdout);
  if (options->given[OPTION_DUMP]) program_dump(program, stdout);
  program_destroy(program);
  return STATUS_OK;
}

const Command check_command = {
    .name = "check",
    .summary = "check a patch and print its schedule",
    .help =
        "Loads and compiles a patch without running it, and prints its schedule: the order, each "
        "zero-delay group's lines, size and method, any latency, and a circuit's operating point.",
    .example = "check ladder",
    .operand = OPERAND_PATCH,
    OPTIONS({.id = OPTION_DUMP}),
    .run = run,
};
