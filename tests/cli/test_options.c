// The command line's grammar, and the strict reading of values.
#include <string.h>

#include "cli/usage/parse.h"
#include "tests/cli/fixture.h"

static const Command command = {
    .name = "try",
    .operand = OPERAND_PATCH,
    OPTIONS({.id = OPTION_OUTPUT, .required = true}, {.id = OPTION_INPUT}, {.id = OPTION_SECONDS},
            {.id = OPTION_FORMAT}, {.id = OPTION_BLOCK}, {.id = OPTION_SWAP}, {.id = OPTION_AT},
            {.id = OPTION_VERBOSE})};

static bool parse(void **state, const char *line, Options *options) {
  *options = options_default();
  char *words[32] = {0};
  char *rest = arena_string(&options->arena, line);
  for (size_t i = 0; rest; i++) words[i] = strsep(&rest, " ");
  return parse_arguments(&command, words, options, report_of(state));
}

static void every_spelling_is_read(void **state) {
  Options options;
  assert_true(parse(state,
                    "--rate=44100 -oout.wav -i - --seconds 1.5e0 --format s24 --verbose --block 7 "
                    "--backend interpreter --set a=b=-2 --at 0,20.5 -- -p.lua",
                    &options));
  assert_string_equal(options.operand, "-p.lua");
  assert_string_equal(options.output, "out.wav");
  assert_string_equal(options.input, "-");
  assert_true(options.rate == 44100 && options.seconds == 1.5 && options.block == 7);
  assert_true(options.format == FORMAT_S24 && options.backend == BACKEND_INTERPRETER);
  assert_true(options.given[OPTION_VERBOSE] && !options.given[OPTION_SWAP]);
  assert_string_equal(options.settings.items[0].name, "a=b");
  assert_true(options.settings.items[0].value == -2);
  assert_true(options.frequencies.count == 2 && options.frequencies.items[1] == 20.5);
  arena_free(&options.arena);
}

static void swaps_are_sorted_and_ties_keep_their_order(void **state) {
  Options options;
  assert_true(parse(state, "p -o o --swap 2=d --swap 1=b --swap 1=c=c --swap 0=a", &options));
  const char *const expected[] = {"a", "b", "c=c", "d"};
  assert_int_equal(options.swaps.count, COUNT_OF(expected));
  for (size_t i = 0; i < COUNT_OF(expected); i++)
    assert_string_equal(options.swaps.items[i].patch, expected[i]);
  arena_free(&options.arena);
}

static void mistakes_are_named(void **state) {
  static const char *const cases[][2] = {
      {"-o o", "try needs a patch"},
      {"p", "try needs -o FILE"},
      {"p q -o o", "unexpected argument 'q'"},
      {"p -o", "-o needs a value"},
      {"p -o --rate 8000", "-o needs a value"},
      {"p --output=", "--output takes FILE"},
      {"p --secnods 1", "did you mean '--seconds'?"},
      {"p --sec 1", "did you mean '--seconds'?"},
      {"p -rate 8000", "no option '-rate'; did you mean '--rate'?"},
      {"p --device x", "try has no option '--device'\n"},
      {"p --verbose=1", "--verbose takes no value"},
      {"p --backend natvie", "did you mean 'native'?"},
      {"p --rate 44.1", "--rate takes a whole number from 1000 to 3072000, not '44.1'"},
      {"p --rate 44100.5", "whole number"},
      {"p --block 0", "from 1 to"},
      {"p --seconds -1", "from 0 to"},
      {"p --set cutoff", "NAME=NUMBER"},
      {"p --set =1", "NAME=NUMBER"},
      {"p --set cutoff=1k", "NAME=NUMBER"},
      {"p --swap q.lua", "SECONDS=PATCH"},
      {"p --swap soon=q.lua", "not 'soon'"},
      {"p --at 100,,200", "not ''"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    Options options;
    assert_false(parse(state, cases[i][0], &options));
    assert_reported(state, cases[i][1]);
    arena_free(&options.arena);
  }
}

static void numbers_are_strict(void **state) {
  (void)state;
  static const char *const wrong[] = {"",    " 1", "1 ",    "1,5", "0x10", "nan",
                                      "inf", "1e", "1e999", "--1", ".",    "10s"};
  double number = 0;
  for (size_t i = 0; i < COUNT_OF(wrong); i++) assert_false(parse_number(wrong[i], &number));
  assert_true(parse_number("-.5e+1", &number) && number == -5);
}

static void no_command_has_two_options_of_one_name(void **state) {
  (void)state;
  for (const Command *const *each = commands; *each; each++) {
    OptionUse uses[OPTION_COUNT];
    const uint32_t count = command_options(*each, uses);
    for (uint32_t i = 0; i < count; i++)
      for (uint32_t j = 0; j < i; j++)
        assert_string_not_equal(option_table[uses[i].id].name, option_table[uses[j].id].name);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      FOLDER_TEST(every_spelling_is_read), FOLDER_TEST(swaps_are_sorted_and_ties_keep_their_order),
      FOLDER_TEST(mistakes_are_named), cmocka_unit_test(numbers_are_strict),
      cmocka_unit_test(no_command_has_two_options_of_one_name)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
