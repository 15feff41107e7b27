// Arguments out of range or wildly modulated, and edits while a filter rings.
#include "tests/filters/theory.h"

enum { FRAMES = 4000 };

static const char *const tuned_filters[] = {
    "rc(x, f).hp",
    "rc_transposed(x, -x, f)",
    "lowshelf(x, f, 12)",
    "highshelf(x, f, 12)",
    "bell(x, f, 12)",
    "svf(x, f, 4).pk",
    "svf(4 * x, f, 4, { model = 'saturating' }).bp",
    "svf(4 * x, f, 4, { model = 'damped' }).bp",
    "svf(4 * x, f, 4, { model = 'damped', shape = 'softsign' }).hp",
    "ladder(x, f, 0.7).hp",
    "ladder(x, 2000, 0.5, { highpass = f })",
    "ladder(4 * x, f, 0.5, { model = 'circuit' })",
    "diode_ladder(x, f, 0.5)",
    "diode_ladder(4 * x, f, 0.5, { model = 'circuit' })",
    "phaser(x, f, { feedback = 0.5 })",
    "phaser(x, f, { q = 2 })",
    "butterworth(x, f, 7)",
    "analog(x, f, { 1, 0, 4 }, { 1, 2, 2, 1 })",
    "resonator(x, f, 200)",
    "resonator(x, f, 200, { norm = 'peak' })",
    "resonator(x, 900, f)",
    "antiresonator(x, f, 200)",
    "complex_resonator(x, f, 200)",
};

static Signal play(const char *filter, Signal frequency) {
  const Rendering out = RENDER(text_of("local x, f = input(1), input(2) return %s", filter),
                               .inputs = {noise_signal(FRAMES, 1), frequency});
  if (peak_of(out.channels[0]) > 100) fail_msg("%s reaches %g", filter, peak_of(out.channels[0]));
  return out.channels[0];
}

static void wild_frequencies_are_survived_and_forgotten(void **state) {
  (void)state;
  static const double wild[] = {0, -500, 0.1, 24000, 5.76e8};
  const Signal calm = constant_signal(FRAMES, 2000), hz = constant_signal(FRAMES, 2000);
  for (uint32_t n = 0; n < 1500; n++)
    if (n / 30 % 2) hz.samples[n] = wild[n / 60 % COUNT_OF(wild)];
  for (size_t i = 0; i < COUNT_OF(tuned_filters); i++) {
    const char *filter = tuned_filters[i];
    const double error = error_of(tail(play(filter, hz), 100), tail(play(filter, calm), 100));
    if (!(error < 1e-5)) fail_msg("%s is still off by %g", filter, error);
  }
}

static void noise_on_the_frequency_blows_nothing_up(void **state) {
  (void)state;
  const Signal hz = noise_signal(FRAMES, 2);
  for (uint32_t n = 0; n < FRAMES; n++) hz.samples[n] = 700 * pow(30, hz.samples[n]);
  for (size_t i = 0; i < COUNT_OF(tuned_filters); i++)
    assert_true(rms_of(play(tuned_filters[i], hz)) > 1e-3);
}

// The difference equation would come out of this jump about sixty times as loud.
static void a_ringing_resonator_keeps_its_level_when_retuned(void **state) {
  (void)state;
  const Signal hz = constant_signal(FRAMES, 100);
  for (uint32_t n = 0; n < 1001; n++) hz.samples[n] = 7000;
  const Signal y = RENDER("return resonator(impulse(), input(), 0.01)", .inputs = {hz}).channels[0];
  assert_near(peak_of(tail(y, 2000)) / peak_of(slice(y, 0, 1000)), 1, 0.2);
}

static void check_clamped(const char *beyond, const char *at_limit, const char *warning) {
  const Signal x = noise_signal(300, 1);
  const Rendering out = RENDER(text_of("local x = input()\nreturn %s", beyond), .inputs = {x});
  assert_matches(out.messages, text_of("patch.lua:2: .*%s", warning));
  assert_int_equal(out.warnings, 1);
  check_node(at_limit, x, out.channels[0], 1e-9);
}

static void ranges_depend_on_the_model(void **state) {
  (void)state;
  check_clamped("ladder(x, 900, 1.5)", "ladder(x, 900, n(1))", "res = 1.5 .* -0.25 to 1;");
  check_clamped("ladder(x, 900, 3, { model = 'saturating' })",
                "ladder(x, 900, n(2), { model = 'saturating' })", "-0.25 to 2;");
  check_clamped("diode_ladder(x, 900, -1)", "diode_ladder(x, 900, n(-1 / 17))", "res = -1");
  check_clamped("svf(x, 900, { damping = -0.1 })", "svf(x, 900, { damping = n(0) })", "damping");
  check_clamped("lowpass(x, 900, 0)", "lowpass(x, 900, n(0.01))", "q = 0");
}

// So quiet a signal does not tell the models apart, unless the edit shuffles the states.
static void ringing_outlives_a_change_of_model(void **state) {
  (void)state;
  static const char *const edits[][2] = {
      {"svf(x, 300, 200", "model = 'saturating'"},
      {"svf(x, 300, 200", "model = 'damped'"},
      {"ladder(x, 300, 0.99", "model = 'circuit', highpass = 0"},
      {"diode_ladder(x, 300, 0.99", "model = 'circuit', highpass = 0"},
  };
  const Signal x = scaled(impulse_signal(FRAMES), 1e-3);
  for (size_t i = 0; i < COUNT_OF(edits); i++) {
    const char *before = text_of("local x = input() return %s)", edits[i][0]);
    const char *after = text_of("local x = input() return %s, { %s })", edits[i][0], edits[i][1]);
    const Rendering out =
        RENDER(before, .inputs = {x}, .changes = {{.frame = 1000, .patch = after}});
    assert_close(out.channels[0], render_mono(before, x), 1e-3);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(wild_frequencies_are_survived_and_forgotten),
      cmocka_unit_test(noise_on_the_frequency_blows_nothing_up),
      cmocka_unit_test(a_ringing_resonator_keeps_its_level_when_retuned),
      cmocka_unit_test(ranges_depend_on_the_model),
      cmocka_unit_test(ringing_outlives_a_change_of_model),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
