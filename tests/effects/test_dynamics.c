// Levels, followers, the compressor and the limiter, against their definitions.
#include <math.h>

#include "tests/support/support.h"

static double last_of(Signal x) { return x.samples[x.count - 1]; }

static void decibels_have_a_floor(void **state) {
  (void)state;
  const Signal x = noise_signal(100, 1);
  x.samples[0] = 0;
  x.samples[1] = 1e-12;
  const Signal y = render_mono("return todb(input())", x);
  for (uint32_t n = 0; n < x.count; n++)
    assert_near(y.samples[n], fmax(20 * log10(fabs(x.samples[n])), -200), 1e-12);
}

static void a_follower_has_two_times(void **state) {
  (void)state;
  const Signal x = noise_signal(3000, 1), expected = silence(3000);
  double last = 0;
  for (uint32_t n = 0; n < x.count; n++) {
    if (n >= 1000) x.samples[n] = 0;
    const double size = fabs(x.samples[n]), time = size > last ? 0.005 : 0.1;
    expected.samples[n] = last = size + pow(0.001, 1 / (time * TEST_RATE)) * (last - size);
  }
  assert_close(render_mono("return follow(input(), 0.005, 0.1)", x), expected, 1e-12);
  assert_close(render_mono("return follow(input(), 0.005, 0.1 + 0 * input())", x), expected, 1e-12);
}

static double compressed(double level, const char *options) {
  const char *patch =
      text_of("return compressor(input(), -20, 4, { attack = 0.001, %s })", options);
  return decibels(last_of(render_mono(patch, constant_signal(500, pow(10, level / 20)))));
}

static void the_compressor_s_curve(void **state) {
  (void)state;
  assert_near(compressed(-21, ""), -21, 1e-9);
  assert_near(compressed(0, ""), -15, 1e-9);
  // The knee is a parabola that meets both lines.
  assert_near(compressed(-26, "knee = 12"), -26, 1e-9);
  assert_near(compressed(-20, "knee = 12"), -20 - 0.75 * 36 / 24, 1e-9);
  assert_near(compressed(-14, "knee = 12"), -18.5, 1e-9);
  assert_near(compressed(-40, "key = 1"), -55, 1e-9);
}

static void the_compressor_s_times(void **state) {
  (void)state;
  const Signal key = silence(7200);
  for (uint32_t n = 0; n < 4800; n++) key.samples[n] = 1;
  const Signal y = render_mono(
      "return todb(compressor(1, -20, 2, { key = input(), attack = 0.01, release = 0 })) +"
      "todb(compressor(1, -20, 2, { key = input(), attack = 0, release = 0.1 }))",
      key);
  assert_near(y.samples[239], -10 * (1 - sqrt(0.001)) - 10, 1e-6);
  assert_near(last_of(y), -10 * sqrt(0.001), 1e-6);
}

static void channels_share_one_gain(void **state) {
  (void)state;
  static const char *const calls[] = {"compressor(x, -20, 4)", "limiter(x, -20)"};
  for (size_t i = 0; i < COUNT_OF(calls); i++) {
    const Rendering out = RENDER(text_of("local x = input() * { 0.01, 1 } return %s", calls[i]),
                                 .inputs = {noise_signal(2000, 1)});
    assert_true(peak_of(tail(out.channels[1], 500)) < 0.2);
    assert_close(scaled(out.channels[0], 100), out.channels[1], 1e-12);
  }
}

// A feedback compressor with no lag: y = x·(y/t)^(1/r − 1).
static void a_compressor_in_a_zero_delay_loop(void **state) {
  (void)state;
  const Signal y = render_mono(
      "return feedback(function(y)\n"
      "  return compressor(input(), -20, 2, { key = y, attack = 0, release = 0 }) end)",
      constant_signal(10, 1));
  assert_near(decibels(last_of(y)), -20 + 20 / 1.5, 1e-6);
}

// A clip would hide a gain that came down late. A quiet channel beside the loud one shows the gain.
static void the_limiter_turns_down_in_time(void **state) {
  (void)state;
  static const uint32_t lookaheads[] = {0, 1, 100, 240, 255};
  const Signal x = noise_signal(6000, 1);
  for (uint32_t n = 0; n < x.count; n++) x.samples[n] = 10 * pow(x.samples[n], 999);
  for (size_t i = 0; i < COUNT_OF(lookaheads); i++) {
    const uint32_t late = lookaheads[i];
    const Rendering out = RENDER(
        text_of("return limiter({ input(), 0.001 }, -6, { lookahead = %u / rate, release = 0 })",
                late),
        .inputs = {x});
    assert_near(peak_of(out.channels[0]), pow(10, -6.0 / 20), 1e-12);
    for (uint32_t n = late; n < x.count; n++) {
      const double gain = 1000 * out.channels[1].samples[n];
      assert_near(out.channels[0].samples[n], gain * x.samples[n - late], 1e-9);
      if (n > late && late >= 100)
        assert_near(gain, 1000 * out.channels[1].samples[n - 1], 2.0 / late);
    }
  }
}

static void under_its_ceiling_the_limiter_only_delays(void **state) {
  (void)state;
  const Signal x = noise_signal(1000, 1);
  assert_close(tail(render_mono("return limiter(input())", x), 760), slice(x, 0, 760), 0);
}

static void probes_and_latencies_change_nothing(void **state) {
  (void)state;
  const Signal x = noise_signal(100, 1);
  assert_close(render_mono("return input():probe('in'):latency(0.01)", x), x, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(decibels_have_a_floor),
      cmocka_unit_test(a_follower_has_two_times),
      cmocka_unit_test(the_compressor_s_curve),
      cmocka_unit_test(the_compressor_s_times),
      cmocka_unit_test(channels_share_one_gain),
      cmocka_unit_test(a_compressor_in_a_zero_delay_loop),
      cmocka_unit_test(the_limiter_turns_down_in_time),
      cmocka_unit_test(under_its_ceiling_the_limiter_only_delays),
      cmocka_unit_test(probes_and_latencies_change_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
