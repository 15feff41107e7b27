// A command is one file in cli/commands with one descriptor, and a row in cli/commands.c. Parsing,
// help, the man page and completion all come from the descriptor.
#pragma once

#include "cli/options.h"

typedef enum {
  STATUS_OK,
  STATUS_FAULT,  // in the patch, a file or the device
  STATUS_USAGE,
} Status;

typedef enum {
  OPERAND_NONE,
  OPERAND_PATCH,    // required; brings --rate, --set and --backend with it
  OPERAND_NODE,     // optional
  OPERAND_EXAMPLE,  // optional
} Operand;

typedef struct {
  OptionId id;
  const char *help;  // NULL: the option's own
  bool required;
} OptionUse;

typedef struct {
  const char *name;
  const char *summary;  // one short line, with no capital and no full stop
  const char *help;     // a paragraph of plain text with no line breaks
  const char *example;  // what follows `instanter `
  Operand operand;
  const OptionUse *options;
  uint32_t option_count;
  // Results go to standard output, which `main` flushes and checks; messages go to `report`.
  Status (*run)(const Options *options, Report *report);
} Command;

#define OPTIONS(...)                           \
  .options = (const OptionUse[]){__VA_ARGS__}, \
  .option_count = sizeof((const OptionUse[]){__VA_ARGS__}) / sizeof(OptionUse)

extern const Command *const commands[];  // ends with NULL

// NULL if there is none of that name.
const Command *command_find(const char *name);

// Fills `uses` with all that the command takes, the common options last, and returns how many.
uint32_t command_options(const Command *command, OptionUse uses[OPTION_COUNT]);
