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

static Signal play_edits(const char *first, uint32_t frame, const char *second, uint32_t later,
                         const char *third) {
  return RENDER(first, .rate = RATE, .frames = 20 * STEP,
                .changes = {{frame, second}, {later, third}})
      .channels[0];
}

static const char *song(const char *bpm, const char *tracks) {
  return text_of(
      "local beat = clock(%s)\n"
      "local function track(steps, own) return pattern(own or beat, steps).trigger end\n"
      "return 0 %s",
      bpm, tracks);
}

static void a_track_comes_and_goes_on_the_bar(void **state) {
  (void)state;
  const char *quiet = song("120", ""), *playing = song("120", "+ track 'x...'");
  assert_string_equal(onsets_of(play_edits(quiet, 333, playing, 2500, quiet)), "800 1600 2400");
  assert_string_equal(onsets_of(play_edits(playing, 333, "return 0", 1777, playing)),
                      "0 2400 3200");
  assert_string_equal(onsets_of(play_edits("return 0", 333, "return 0", 1777, playing)),
                      "2400 3200");
}

// After half a beat at 120, the beats at 240 fall on 600, 1000 and so on.
static void a_new_clock_is_in_step_with_a_tempo_that_has_changed(void **state) {
  (void)state;
  const char *slow = song("120", ""), *fast = song("240", "");
  const char *const joined[] = {
      song("240", "+ track 'x... ....'"),
      song("240", "+ track('x... ....', clock(240))"),
      song("240", "+ track('x...', clock(120))"),
      text_of("local half = clock(120)\n%s", song("240", "+ track('x...', half)")),
      "return pattern(clock(240, { name = 'new' }), 'x... ....').trigger",
  };
  for (size_t i = 0; i < COUNT_OF(joined); i++)
    assert_string_equal(onsets_of(play_edits(slow, 400, fast, 1234, joined[i])), "1800 2600 3400");
  const char *both = song("240", "+ 0 * track 'x' + track('x... ....', clock(240))");
  assert_string_equal(onsets_of(play_edits(slow, 100, song("120", "+ 0 * track 'x'"), 400, both)),
                      "1000 1800 2600 3400");
}

// The old program's step at 800 comes during the fade, and so does the new one's.
static void a_new_tempo_neither_widens_a_trigger_nor_moves_it(void **state) {
  (void)state;
  static const char *const cases[][2] = {{"240", "0 792 800"}, {"60", "0 800 816"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const Rendering out =
        RENDER(song("120", "+ track 'x...'"), .rate = RATE, .frames = 1000, .fade = 0.05,
               .changes = {{784, song(cases[i][0], "+ track 'x...'")}});
    assert_string_equal(onsets_of(out.channels[0]), cases[i][1]);
  }
}

static void a_clock_does_not_drift_in_an_hour(void **state) {
  (void)state;
  enum { FRAMES = 3600 * 1000 };
  const Signal beat =
      RENDER("return clock(93.7)", .rate = 1000, .frames = FRAMES + 1, .native = true).channels[0];
  assert_near(beat.samples[FRAMES], 60 * 93.7, 1e-8);
}

static void a_clock_is_the_sum_of_its_tempo_at_any_rate(void **state) {
  (void)state;
  const Signal bpm = scaled(noise_signal(4000, 1), 200), expected = silence(bpm.count);
  for (uint32_t n = 1; n < bpm.count; n++)
    expected.samples[n] = expected.samples[n - 1] + bpm.samples[n - 1] / (60 * RATE);
  for (int native = 0; native < 2; native++) {
    const Rendering out = RENDER("return clock(input()), clock(0), clock(-2 * input())",
                                 .rate = RATE, .inputs = {bpm}, .native = native);
    assert_close(out.channels[0], expected, 1e-9);
    assert_close(out.channels[1], silence(bpm.count), 0);
    assert_close(out.channels[2], scaled(expected, -2), 1e-9);
  }
  const char *inside =
      "local beat = clock(120)\n"
      "return oversample(4, function() return clock(60) - beat / 2 end)";
  const Signal gap = play_edits(song("90", ""), 400, song("120", ""), 1234, inside);
  assert_true(peak_of(gap) < 1.0 / RATE);  // `beat` is held for four of the inner clock's samples
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_pattern_plays_its_steps_round_and_round),
      cmocka_unit_test(swing_delays_the_odd_steps_and_a_full_length_ties),
      cmocka_unit_test(euclid_gives_the_known_rhythms),
      cmocka_unit_test(triplets_fall_on_the_first_sample_that_is_not_early),
      cmocka_unit_test(mistakes_in_steps_are_named),
      cmocka_unit_test(a_track_comes_and_goes_on_the_bar),
      cmocka_unit_test(a_new_clock_is_in_step_with_a_tempo_that_has_changed),
      cmocka_unit_test(a_new_tempo_neither_widens_a_trigger_nor_moves_it),
      cmocka_unit_test(a_clock_does_not_drift_in_an_hour),
      cmocka_unit_test(a_clock_is_the_sum_of_its_tempo_at_any_rate),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
