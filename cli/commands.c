// The commands, in the order in which help lists them.
#include "cli/command.h"

#include <string.h>

// clang-format off
#define COMMANDS(ROW)                                                  \
  ROW(play) ROW(render) ROW(check) ROW(response) ROW(graph) ROW(bench) \
  ROW(export) ROW(plugin) ROW(nodes) ROW(examples) ROW(devices)
// clang-format on

#define DECLARE(name) extern const Command name##_command;
#define ADDRESS(name) &name##_command,

COMMANDS(DECLARE)

const Command *const commands[] = {COMMANDS(ADDRESS) NULL};

const Command *command_find(const char *name) {
  for (const Command *const *command = commands; *command; command++)
    if (strcmp((*command)->name, name) == 0) return *command;
  return NULL;
}

uint32_t command_options(const Command *command, OptionUse uses[OPTION_COUNT]) {
  static const OptionId for_patches[] = {OPTION_RATE, OPTION_SET, OPTION_BACKEND};
  bool listed[OPTION_COUNT] = {0};
  uint32_t count = 0;
  for (; count < command->option_count; count++) {
    uses[count] = command->options[count];
    listed[uses[count].id] = true;
  }
  for (size_t i = 0; command->operand == OPERAND_PATCH && i < COUNT_OF(for_patches); i++)
    if (!listed[for_patches[i]]) uses[count++] = (OptionUse){.id = for_patches[i]};
  uses[count++] = (OptionUse){.id = OPTION_HELP};
  for (uint32_t i = 0; i < count; i++)
    if (!uses[i].help) uses[i].help = option_table[uses[i].id].help;
  return count;
}
