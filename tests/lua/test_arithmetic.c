// Each operator and function against C's own, on signals and on plain numbers.
#include "tests/lua/folder.h"

// clang-format off
#define FORMULAS(ROW)                                                                  \
  ROW("a + b", a + b)                                                                  \
  ROW("a - b", a - b)                                                                  \
  ROW("a * b", a * b)                                                                  \
  ROW("a / b", a / b)                                                                  \
  ROW("-a", -a)                                                                        \
  ROW("a % b", a - floor(a / b) * b)                                                   \
  ROW("a // b", floor(a / b))                                                          \
  ROW("abs(a) ^ b", pow(fabs(a), b))                                                   \
  ROW("2 ^ a", exp2(a))                                                                \
  ROW("a ^ 0 + a ^ 1 + a ^ 2 + a ^ 7", 1 + a + pow(a, 2) + pow(a, 7))                  \
  ROW("a ^ -3", pow(a, -3))                                                            \
  ROW("a ^ 21", pow(a, 21))                                                            \
  ROW("tanh(a)", tanh(a))                                                              \
  ROW("atanh(a)", atanh(a))                                                            \
  ROW("sinh(a)", sinh(a))                                                              \
  ROW("asinh(a)", asinh(a))                                                            \
  ROW("sin(a)", sin(a))                                                                \
  ROW("cos(a)", cos(a))                                                                \
  ROW("tan(a)", tan(a))                                                                \
  ROW("exp(a)", exp(a))                                                                \
  ROW("log(1 + a)", log(1 + a))                                                        \
  ROW("sqrt(1 + a)", sqrt(1 + a))                                                      \
  ROW("floor(4 * a)", floor(4 * a))                                                    \
  ROW("softsign(a)", a / (1 + fabs(a)))                                                \
  ROW("min(a, b)", fmin(a, b))                                                         \
  ROW("max(a, b)", fmax(a, b))                                                         \
  ROW("clip(3 * a)", fmin(fmax(3 * a, -1), 1))                                         \
  ROW("clip(a, -math.huge, b)", fmin(a, b))                                            \
  ROW("gt(a, b) + 2 * lt(a, b) + 4 * gt(a, a) + 8 * lt(a, a)", a > b ? 1 : 2)          \
  ROW("choose(a, b, 5) + choose(0 * a, 100, 0)", a > 0 ? b : 5)                        \
  ROW("db(40 * a)", pow(10, 2 * a))                                                    \
  ROW("mtof(69 + 24 * a)", 440 * pow(4, a))                                            \
  ROW("mix({ a, 1, b, a, b }) + mix({ a }) + mix({})", 3 * a + 2 * b + 1)              \
  ROW("(pan(a, b))", a * cos((b + 1) * PI / 4))                                        \
  ROW("(select(2, pan(a, b)))", a * sin((b + 1) * PI / 4))

// clang-format on

#define TEXT(text, value) text,
#define VALUE(text, value) (value),

static const char *const formulas[] = {FORMULAS(TEXT)};

static double expected_of(size_t formula, double a, double b) {
  const double values[] = {FORMULAS(VALUE)};
  return values[formula];
}

static const char *patch_of(const char *a, const char *b) {
  const char *patch = text_of("local a, b = %s, %s\nreturn {", a, b);
  for (size_t i = 0; i < COUNT_OF(formulas); i++) patch = text_of("%s\n%s,", patch, formulas[i]);
  return text_of("%s}", patch);
}

// Away from zero, where a quotient would count as a runaway.
static Signal operand(uint64_t seed) {
  const Signal x = noise_signal(200, seed);
  for (uint32_t n = 0; n < x.count; n++)
    x.samples[n] = 0.7 * x.samples[n] + copysign(0.25, x.samples[n]);
  return x;
}

static void on_signals(void **state) {
  (void)state;
  const Signal a = operand(1), b = operand(2), expected = silence(a.count);
  const Rendering out = RENDER(patch_of("input(1)", "input(2)"), .inputs = {a, b});
  for (size_t i = 0; i < COUNT_OF(formulas); i++) {
    for (uint32_t n = 0; n < a.count; n++)
      expected.samples[n] = expected_of(i, a.samples[n], b.samples[n]);
    check_near(error_of(out.channels[i], expected), 0, 1e-13, formulas[i], __FILE__, __LINE__);
  }
}

static void on_numbers(void **state) {
  (void)state;
  Graph *graph = graph_of(patch_of("0.7", "-0.4"), TEST_RATE);
  assert_int_equal(graph->nodes.count, 0);
  for (size_t i = 0; i < COUNT_OF(formulas); i++)
    check_near(graph->outputs.items[i].number, expected_of(i, 0.7, -0.4), 1e-12, formulas[i],
               __FILE__, __LINE__);
  graph_destroy(graph);
}

static void round_numbers_stay_round(void **state) {
  (void)state;
  assert_string_equal(printed_by("print(db(20) == 10, db(-math.huge), mtof(81) == 880, pan(1, 1))"),
                      "true\t0.0\ttrue\t0.0\t1.0\n");
}

static void a_number_out_of_range_warns_once(void **state) {
  (void)state;
  const Rendering out = RENDER("local l, r\nfor _ = 1, 3 do l, r = pan(1, 2) end return l, r");
  assert_matches(out.messages, "^patch.lua:2: warning: [^\n]*position[^\n]*\n$");
  assert_int_equal(out.warnings, 1);
  assert_near(out.channels[1].samples[0], 1, 0);
}

static void a_signal_out_of_its_domain_is_reported(void **state) {
  (void)state;
  assert_mistake("local x = sine(480)\nreturn sqrt(x)", "patch.lua:2: ");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(on_signals),
      cmocka_unit_test(on_numbers),
      cmocka_unit_test(round_numbers_stay_round),
      cmocka_unit_test(a_number_out_of_range_warns_once),
      cmocka_unit_test(a_signal_out_of_its_domain_is_reported),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
