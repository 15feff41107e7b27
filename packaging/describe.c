// Writes the man page or the bash completion from the descriptors of the commands.
//   describe man|bash TEMPLATE OUTPUT
// It copies the template, and fills in the line that reads @COMMANDS@.
#include <string.h>

#include "cli/usage/help.h"
#include "lua/catalog.h"

static void print_roff(const char *before, const char *text, const char *after, FILE *out) {
  fprintf(out, "%s\\&", before);
  for (; *text; text++) {
    if (*text == '-' || *text == '\\')
      fputs(*text == '-' ? "\\-" : "\\e", out);
    else
      fputc(*text, out);
  }
  fprintf(out, "%s\n", after);
}

static void print_man(const Command *command, FILE *out) {
  char text[SPELLING_SIZE];
  print_roff(".SS ", help_synopsis(command, text), "", out);
  print_roff("", command->help ? command->help : command->summary, "", out);
  OptionUse uses[OPTION_COUNT];
  const uint32_t count = command_options(command, uses);
  for (uint32_t i = 0; i < count; i++) {
    if (uses[i].id == OPTION_HELP) continue;
    print_roff(".TP\n\\fB", help_spelling(&option_table[uses[i].id], text), "\\fR", out);
    print_roff("", uses[i].help, "", out);
  }
  if (command->example) print_roff(".PP\nExample: \\fBinstanter ", command->example, "\\fR", out);
}

// What the option's value is: nothing for a flag, @file, @other, or the choices.
static void print_bash_value(const Option *option, FILE *out) {
  fputs("]='", out);
  if (option->value && !option->choices)
    fputs(strcmp(option->value, "FILE") == 0 ? "@file" : "@other", out);
  for (const char *const *choice = option->choices; choice && *choice; choice++)
    fprintf(out, "%s ", *choice);
  fputc('\'', out);
}

static void print_node_names(FILE *out) {
  Arena arena = {0};
  const NodeTypes catalog = catalog_read(&arena);
  for (uint32_t i = 0; i < catalog.count; i++) fprintf(out, "%s ", catalog.items[i]->name);
  arena_free(&arena);
}

static void print_bash(const Command *command, FILE *out) {
  static const char *const operands[] = {[OPERAND_NONE] = "",
                                         [OPERAND_PATCH] = "@patch",
                                         [OPERAND_NODE] = "",
                                         [OPERAND_EXAMPLE] = "@example"};
  fprintf(out, "  operands[%s]='%s", command->name, operands[command->operand]);
  if (command->operand == OPERAND_NODE) print_node_names(out);
  fprintf(out, "'\n  [[ $command == %s ]] && options=(", command->name);
  OptionUse uses[OPTION_COUNT];
  const uint32_t count = command_options(command, uses);
  for (uint32_t i = 0; i < count; i++) {
    const Option *option = &option_table[uses[i].id];
    fprintf(out, "\n    [--%s", option->name);
    print_bash_value(option, out);
    if (!option->letter) continue;
    fprintf(out, " [-%c", option->letter);
    print_bash_value(option, out);
  }
  fputs(")\n", out);
}

int main(int count, char **words) {
  if (count != 4) return 2;
  FILE *template = fopen(words[2], "r");
  FILE *out = template ? fopen(words[3], "w") : NULL;
  if (!out) {
    perror("describe");
    if (template) fclose(template);
    return 1;
  }
  for (char line[512]; fgets(line, sizeof line, template);) {
    if (!strstr(line, "@COMMANDS@")) {
      fputs(line, out);
      continue;
    }
    for (const Command *const *command = commands; *command; command++)
      (strcmp(words[1], "man") == 0 ? print_man : print_bash)(*command, out);
  }
  fclose(template);
  return fclose(out) != 0;
}
