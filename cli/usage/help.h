// What --help prints, from the descriptors of commands and options.
#pragma once

#include "cli/command.h"

enum { SPELLING_SIZE = 120 };

// "instanter render PATCH -o FILE [options]", in `text`.
const char *help_synopsis(const Command *command, char text[SPELLING_SIZE]);

// "-o, --output FILE", in `text`.
const char *help_spelling(const Option *option, char text[SPELLING_SIZE]);

void help_print_overview(FILE *stream);
void help_print_command(const Command *command, FILE *stream);
