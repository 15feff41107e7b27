// Reads a command's arguments against its descriptor.
#pragma once

#include "cli/command.h"

// `words` follow the command's name and end with NULL. Options and the operand come in any order,
// as `--name value`, `--name=value`, `-x value` or `-xvalue`, and `--` ends the options.
// False after reporting wrong usage.
bool parse_arguments(const Command *command, char *const *words, Options *options, Report *report);
