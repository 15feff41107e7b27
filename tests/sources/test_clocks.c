// Sources whose events fall on exact samples, and noise.
#include "tests/support/support.h"

static void whole_periods_are_exact(void **state) {
  (void)state;
  static const uint32_t periods[] = {1, 2, 3, 7, 48, 49, 441, 14400, 33333};
  for (int native = 0; native < 2; native++)
    for (const uint32_t *period = periods; period < periods + COUNT_OF(periods); period++) {
      const char *patch = text_of(
          "local hz = 1 / (%u / rate) * input()\n"
          "return metro(hz), metro(-hz), phasor(hz), phasor(-hz)",
          *period);
      const Rendering out = RENDER(patch, .inputs = {constant_signal(100000, 1)}, .native = native);
      for (uint32_t n = 0; n < 100000; n++) {
        const uint32_t since = n % *period, until = (*period - since) % *period;
        assert_true(out.channels[0].samples[n] == !since && out.channels[1].samples[n] == !since);
        assert_near(out.channels[2].samples[n], (double)since / *period, since ? 1e-10 : 0);
        assert_near(out.channels[3].samples[n], (double)until / *period, until ? 1e-10 : 0);
      }
    }
}

static void other_periods_do_not_drift(void **state) {
  (void)state;
  const Signal expected = silence(3 * TEST_RATE);
  for (uint32_t k = 0; k < 3 * 7; k++) expected.samples[(k * TEST_RATE + 6) / 7] = 1;
  assert_close(RENDER("return metro(7)", .frames = expected.count).channels[0], expected, 0);
}

static void the_slowest_clocks(void **state) {
  (void)state;
  const Rendering out = RENDER("return impulse(), metro(0), phasor(1e-6)");
  assert_close(out.channels[0], impulse_signal(1000), 0);
  assert_close(out.channels[1], impulse_signal(1000), 0);
  assert_near(out.channels[2].samples[960], 2e-8, 1e-18);
}

static void a_phasor_stays_under_1(void **state) {
  (void)state;
  const Rendering out =
      RENDER("return phasor(sine(3)), phasor(-1e-13), phasor(0, { phase = 1e-11 * sine(100) })",
             .frames = TEST_RATE);
  for (uint32_t c = 0; c < out.channel_count; c++)
    for (uint32_t n = 0; n < TEST_RATE; n++)
      assert_true(out.channels[c].samples[n] >= 0 && out.channels[c].samples[n] < 1);
}

static double correlation(Signal a, Signal b, uint32_t lag) {
  double sum = 0;
  for (uint32_t n = lag; n < a.count; n++) sum += a.samples[n] * b.samples[n - lag];
  return 3 * sum / a.count;
}

// Each bound is five standard deviations.
static void noise_is_uniform_white_and_independent(void **state) {
  (void)state;
  enum { FRAMES = 40000, BINS = 20, EACH = FRAMES / BINS };
  const Rendering out = RENDER(
      "return noise(), noise(), noise({ seed = 0 }), noise({ seed = 1 }), noise({ seed = -1 })",
      .frames = FRAMES);
  for (uint32_t a = 0; a < out.channel_count; a++) {
    assert_true(peak_of(out.channels[a]) <= 1);
    uint32_t bins[BINS] = {0};
    for (uint32_t n = 0; n < FRAMES; n++)
      bins[(int)((out.channels[a].samples[n] + 1) * BINS / 2)]++;
    for (int bin = 0; bin < BINS; bin++) assert_near(bins[bin], EACH, 5 * sqrt(EACH));
    for (uint32_t b = 0; b < out.channel_count; b++)
      for (uint32_t lag = 0; lag < 40; lag++)
        assert_near(correlation(out.channels[a], out.channels[b], lag), a == b && !lag,
                    5 / sqrt(FRAMES));
  }
}

static void noise_repeats_from_run_to_run(void **state) {
  (void)state;
  const Rendering first = RENDER("return noise(), noise({ seed = 7 })");
  const Rendering again = RENDER("local x = noise({ seed = 7 })\nreturn x, 1", .native = true);
  assert_close(again.channels[0], first.channels[1], 0);
  assert_close(RENDER("return noise()", .native = true).channels[0], first.channels[0], 0);
}

static void input_checks_its_channel(void **state) {
  (void)state;
  const Signal left = noise_signal(100, 1), right = noise_signal(100, 2);
  assert_close(RENDER("return input(2)", .inputs = {left, right}).channels[0], right, 0);
  assert_mistake("\nreturn input(1e12)", "patch.lua:2: .*limit");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(whole_periods_are_exact),
      cmocka_unit_test(other_periods_do_not_drift),
      cmocka_unit_test(the_slowest_clocks),
      cmocka_unit_test(a_phasor_stays_under_1),
      cmocka_unit_test(noise_is_uniform_white_and_independent),
      cmocka_unit_test(noise_repeats_from_run_to_run),
      cmocka_unit_test(input_checks_its_channel),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
