#include "cli/usage/help.h"

#include <string.h>

enum { PAGE_WIDTH = 80, OPTION_WIDTH = 26 };

PRINTF_LIKE(2) static void append(char text[SPELLING_SIZE], const char *format, ...) {
  const size_t used = strlen(text);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text + used, SPELLING_SIZE - used, format, arguments);
  va_end(arguments);
}

const char *help_synopsis(const Command *command, char text[SPELLING_SIZE]) {
  static const char *const operands[] = {[OPERAND_NONE] = "",
                                         [OPERAND_PATCH] = " PATCH",
                                         [OPERAND_NODE] = " [NAME]",
                                         [OPERAND_EXAMPLE] = " [NAME]"};
  snprintf(text, SPELLING_SIZE, "instanter %s%s", command->name, operands[command->operand]);
  for (uint32_t i = 0; i < command->option_count; i++) {
    const Option *option = &option_table[command->options[i].id];
    if (!command->options[i].required) continue;
    if (option->letter)
      append(text, " -%c %s", option->letter, option->value);
    else
      append(text, " --%s %s", option->name, option->value);
  }
  if (command->option_count || command->operand == OPERAND_PATCH) append(text, " [options]");
  return text;
}

const char *help_spelling(const Option *option, char text[SPELLING_SIZE]) {
  text[0] = 0;
  if (option->letter) append(text, "-%c, ", option->letter);
  append(text, "--%s", option->name);
  if (option->value) append(text, " %s", option->value);
  return text;
}

// In characters of UTF-8.
static int width_of(const char *text, int length) {
  int width = 0;
  for (int i = 0; i < length; i++) width += ((unsigned char)text[i] & 0xC0) != 0x80;
  return width;
}

void help_print_wrapped(const char *text, int indent, FILE *stream) {
  int column = indent;
  while (*text) {
    const int length = (int)strcspn(text, " "), width = width_of(text, length);
    if (column > indent && column + 1 + width >= PAGE_WIDTH)
      column = fprintf(stream, "\n%*s", indent, "") - 1;
    if (column > indent) column += fprintf(stream, " ");
    fprintf(stream, "%.*s", length, text);
    column += width;
    text += length;
    text += strspn(text, " ");
  }
  fputc('\n', stream);
}

void help_print_row(const char *name, int width, const char *help, FILE *stream) {
  int column = fprintf(stream, "  %s", name);
  if (column + 2 > width) {
    fputc('\n', stream);
    column = 0;
  }
  fprintf(stream, "%*s", width - column, "");
  help_print_wrapped(help, width, stream);
}

void help_print_overview(FILE *stream) {
  fputs(
      "Instanter plays audio patches written in Lua, and solves their feedback loops\n"
      "with zero delay.\n\n"
      "Usage: instanter PATCH [options]     play it, and reload it at each save\n"
      "       instanter COMMAND ...\n"
      "       instanter --version\n\n"
      "Commands:\n",
      stream);
  for (const Command *const *command = commands; *command; command++)
    help_print_row((*command)->name, 13, (*command)->summary, stream);
  fputs(
      "\nA PATCH is a Lua file, a SPICE netlist or an example: try `instanter play acid`.\n"
      "`instanter COMMAND --help` lists a command's options.\n",
      stream);
}

void help_print_command(const Command *command, FILE *stream) {
  char text[SPELLING_SIZE];
  fprintf(stream, "Usage: %s\n\n", help_synopsis(command, text));
  help_print_wrapped(command->help ? command->help : command->summary, 0, stream);
  fputs("\nOptions:\n", stream);
  OptionUse uses[OPTION_COUNT];
  const uint32_t count = command_options(command, uses);
  for (uint32_t i = 0; i < count; i++)
    help_print_row(help_spelling(&option_table[uses[i].id], text), OPTION_WIDTH, uses[i].help,
                   stream);
  if (command->example) fprintf(stream, "\nExample:\n  instanter %s\n", command->example);
}
