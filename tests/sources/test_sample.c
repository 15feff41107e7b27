// Playing a recording. Reading its file is tested with the command line.
#include "tests/support/support.h"

static Signal play(const char *options, Signal sound, uint32_t frames) {
  const char *patch = text_of("return sample('a.wav', { %s })", options);
  return RENDER(patch, .sound = sound, .frames = frames).channels[0];
}

static void whole_speeds_give_the_frames_themselves(void **state) {
  (void)state;
  static const struct {
    const char *options, *frames;
  } cases[] = {
      {"speed = 1", "123450000000000000000"},
      {"speed = 2", "135000000000000000000"},
      {"speed = -1", "543210000000000000000"},
      {"speed = 0", "111111111111111111111"},
      {"loop = true", "123451234512345123451"},
      {"loop = true, speed = -2", "531425314253142531425"},
      {"loop = true, speed = 11", "123451234512345123451"},
      {"trigger = z1(z1(metro(rate / 8)))", "001234500012345000123"},
      {"trigger = metro(rate / 3)", "123123123123123123123"},
      {"trigger = z1(impulse()), loop = true, speed = -1", "054321543215432154321"},
  };
  const Signal sound = {(double[]){1, 2, 3, 4, 5}, 5};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const Signal expected = silence((uint32_t)strlen(cases[i].frames));
    for (uint32_t n = 0; n < expected.count; n++) expected.samples[n] = cases[i].frames[n] - '0';
    assert_close(play(cases[i].options, sound, expected.count), expected, 1e-15);
  }
}

// Lagrange's error through 8 points is at most 0.00107·ω⁸.
static void other_speeds_change_the_pitch_and_loop_without_a_seam(void **state) {
  (void)state;
  static const double speeds[] = {0.37, 1.5, 2.01};
  for (int hz = 1000; hz <= 5000; hz += 2000)
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
      const Signal y = play(text_of("loop = true, speed = %g", speeds[i]),
                            tone_signal(480, hz, TEST_RATE), 3000);
      const double allowed = 0.00107 * pow(2 * PI * hz / TEST_RATE, 8) + 1e-10;
      assert_close(y, tone_signal(3000, hz * speeds[i], TEST_RATE), allowed);
    }
}

static void an_empty_file_is_silent(void **state) {
  (void)state;
  assert_true(peak_of(play("speed = 0.7", silence(0), 100)) == 0);
  assert_true(peak_of(play("loop = true", silence(0), 100)) == 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(whole_speeds_give_the_frames_themselves),
      cmocka_unit_test(other_speeds_change_the_pitch_and_loop_without_a_seam),
      cmocka_unit_test(an_empty_file_is_silent),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
