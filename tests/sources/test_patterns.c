// Musical time. At 120 beats a minute and a rate of 1600 Hz, a step is 200 samples.
#include "tests/support/support.h"

enum { RATE = 1600, STEP = 200 };

// The samples that are not 0, as "0 200 600".
static const char *onsets_of(Signal x) {
  const char *text = "";
  for (uint32_t n = 0; n < x.count; n++)
    if (x.samples[n] != 0) text = text_of("%s%s%u", text, *text ? " " : "", n);
  return text;
}

static Rendering play_pattern(const char *arguments, uint32_t steps) {
  return RENDER(
      text_of("local p = pattern(clock(120), %s)\nreturn p, p.gate, p.trigger", arguments),
      .rate = RATE, .frames = steps * STEP);
}

static void a_pattern_plays_its_steps_round_and_round(void **state) {
  (void)state;
  static const char *const spellings[] = {"'. c4 Eb3 | f#2 .x -0.5 c-1'",
                                          "{ false, 60, 51, 42, false, 1, -0.5, 0 }"};
  static const double values[] = {0, 60, 51, 42, 42, 1, -0.5, 0};
  for (size_t i = 0; i < COUNT_OF(spellings); i++) {
    const Rendering out = play_pattern(spellings[i], 20);
    for (uint32_t n = 0; n < 20 * STEP; n++) {
      const uint32_t step = n / STEP % 8, into = n % STEP;
      const bool sounds = step % 4 != 0;
      assert_near(out.channels[0].samples[n], values[step], 0);
      assert_near(out.channels[1].samples[n], sounds && into < STEP / 2, 0);
      assert_near(out.channels[2].samples[n], sounds && into == 0, 0);
    }
  }
}

static void swing_delays_the_odd_steps_and_a_full_length_ties(void **state) {
  (void)state;
  const Rendering out = play_pattern("'xxx', { swing = 0.25, length = 1, step = 1 / 2 }", 10);
  assert_string_equal(onsets_of(out.channels[2]), "0 500 800 1300 1600");
  assert_close(out.channels[1], constant_signal(10 * STEP, 1), 0);
}

static void euclid_gives_the_known_rhythms(void **state) {
  (void)state;
  static const char *const cases[][2] = {{"euclid(3, 8)", "0 600 1200"},  // the tresillo
                                         {"euclid(3, 8, 3)", "0 600 1000"},
                                         {"euclid(3, 8, -1)", "200 800 1400"},
                                         {"euclid(0, 8)", ""},
                                         {"euclid(9, 2)", "0 200 400 600 800 1000 1200 1400"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_string_equal(onsets_of(play_pattern(cases[i][0], 8).channels[2]), cases[i][1]);
}

// A third of a beat is no binary fraction, and neither is a beat a sample.
static void triplets_fall_on_the_first_sample_that_is_not_early(void **state) {
  (void)state;
  const Signal expected = silence(20 * RATE);
  for (uint32_t k = 0; k < 20 * 7; k++) expected.samples[(k * RATE + 6) / 7] = 1;
  const Rendering out = RENDER("return pattern(clock(140), 'x', { step = 1 / 3 }).trigger",
                               .rate = RATE, .frames = expected.count);
  assert_close(out.channels[0], expected, 0);
}

static void mistakes_in_steps_are_named(void **state) {
  (void)state;
  assert_mistake("\nreturn pattern(0, 'c4 h4')", "patch.lua:2: pattern: 'h4' is not");
  assert_mistake("\nreturn pattern(0, { 1, nil, 3 })", "patch.lua:2: pattern: step 2 .*false");
  assert_mistake("\nreturn pattern(0, { sine(1) })", "patch.lua:2: pattern: step 1 ");
  assert_mistake("\nreturn pattern(0, ' | ')", "patch.lua:2: pattern: there are no steps");
  assert_mistake("\nreturn euclid(3, 0)", "patch.lua:2: euclid: 'steps'");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_pattern_plays_its_steps_round_and_round),
      cmocka_unit_test(swing_delays_the_odd_steps_and_a_full_length_ties),
      cmocka_unit_test(euclid_gives_the_known_rhythms),
      cmocka_unit_test(triplets_fall_on_the_first_sample_that_is_not_early),
      cmocka_unit_test(mistakes_in_steps_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
