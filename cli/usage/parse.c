#include "cli/usage/parse.h"

#include <string.h>

#include "engine/base/hint.h"

typedef struct {
  const Command *command;
  OptionUse uses[OPTION_COUNT];
  uint32_t use_count;
  char *const *next;
  Options *options;
  Report *report;
} Parser;

// `spelling` is "-x", "-xvalue" or "--name". NULL after reporting that there is no such option.
static const Option *find_option(const Parser *parser, const char *spelling) {
  const bool is_long = spelling[1] == '-';
  Hint hint = {.word = spelling + (is_long ? 2 : 1)};
  for (uint32_t i = 0; i < parser->use_count; i++) {
    const Option *option = &option_table[parser->uses[i].id];
    if (is_long ? strcmp(option->name, hint.word) == 0 : option->letter == *hint.word)
      return option;
    hint_consider(&hint, option->name);
  }
  report_error(parser->report, (Location){0}, "%s has no option '%s'%s", parser->command->name,
               spelling, hint_text(&hint, "--"));
  return NULL;
}

static bool parse_option(Parser *parser, const char *word) {
  const bool is_long = word[1] == '-';
  const size_t length = is_long ? strcspn(word, "=") : 2;
  const char *value = word[length] ? word + length + is_long : NULL;
  char *spelling = arena_string(&parser->options->arena, word);
  if (is_long) spelling[length] = 0;
  const Option *option = find_option(parser, spelling);
  if (!option) return false;
  parser->options->given[option - option_table] = true;
  if (!option->value) {
    if (value) report_error(parser->report, (Location){0}, "%s takes no value", spelling);
    return !value;
  }
  // In `-o --rate 8000` the value was forgotten; `--output=--rate` still names such a file.
  if (!value && *parser->next && strncmp(*parser->next, "--", 2) != 0) value = *parser->next++;
  if (value) return option->parse(option, value, parser->options, parser->report);
  report_error(parser->report, (Location){0}, "%s needs a value: %s", spelling, option->value);
  return false;
}

static bool parse_operand(const Parser *parser, const char *word) {
  if (parser->command->operand == OPERAND_NONE || parser->options->operand) {
    report_error(parser->report, (Location){0}, "unexpected argument '%s'", word);
    return false;
  }
  parser->options->operand = word;
  return true;
}

static bool has_all_it_needs(const Parser *parser) {
  const char *name = parser->command->name;
  const char *operand = parser->options->operand;
  if (parser->command->operand == OPERAND_PATCH && (!operand || !*operand)) {
    report_error(parser->report, (Location){0}, "%s needs a patch", name);
    return false;
  }
  for (uint32_t i = 0; i < parser->use_count; i++) {
    const OptionUse *use = &parser->uses[i];
    if (!use->required || parser->options->given[use->id]) continue;
    const Option *option = &option_table[use->id];
    if (option->letter)
      report_error(parser->report, (Location){0}, "%s needs -%c %s", name, option->letter,
                   option->value);
    else
      report_error(parser->report, (Location){0}, "%s needs --%s %s", name, option->name,
                   option->value);
    return false;
  }
  return true;
}

bool parse_arguments(const Command *command, char *const *words, Options *options, Report *report) {
  Parser parser = {.command = command, .next = words, .options = options, .report = report};
  parser.use_count = command_options(command, parser.uses);
  bool options_ended = false;
  while (*parser.next && !options->given[OPTION_HELP]) {
    const char *word = *parser.next++;
    if (options_ended || word[0] != '-' || !word[1]) {
      if (!parse_operand(&parser, word)) return false;
    } else if (strcmp(word, "--") == 0) {
      options_ended = true;
    } else if (!parse_option(&parser, word)) {
      return false;
    }
  }
  return options->given[OPTION_HELP] || has_all_it_needs(&parser);
}
