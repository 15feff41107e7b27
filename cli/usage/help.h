// What --help prints, from the descriptors of commands and options.
#pragma once

#include "cli/command.h"

enum { SPELLING_SIZE = 120 };

// "instanter render PATCH -o FILE [options]", in `text`.
const char *help_synopsis(const Command *command, char text[SPELLING_SIZE]);

// "-o, --output FILE", in `text`.
const char *help_spelling(const Option *option, char text[SPELLING_SIZE]);

// The cursor stands at `indent`, where each further line starts too.
void help_print_wrapped(const char *text, int indent, FILE *stream);

// A name, and its help from column `width` on.
void help_print_row(const char *name, int width, const char *help, FILE *stream);

void help_print_overview(FILE *stream);
void help_print_command(const Command *command, FILE *stream);
