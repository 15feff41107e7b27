// Envelopes, steps and params.
#include "tests/support/support.h"

static Signal open_between(Signal gate, uint32_t from, uint32_t to) {
  for (uint32_t n = from; n < to; n++) gate.samples[n] = 0.3;
  return gate;
}

// An exponential from 1 towards −0.01 that crosses 0 when `share` is 1.
static double fallen(double share) { return share < 1 ? 1.01 * pow(101, -share) - 0.01 : 0; }

static const char adsr[] = "return adsr(input(), 100 / rate, 200 / rate, 0.4, 300 / rate)";

static void adsr_keeps_its_times(void **state) {
  (void)state;
  const Signal expected = silence(1100);
  for (uint32_t n = 1; n <= 1000; n++)
    expected.samples[49 + n] = n <= 100   ? n / 100.0
                               : n <= 500 ? 0.4 + 0.6 * fallen((n - 100) / 200.0)
                                          : 0.4 * fallen((n - 500) / 300.0);
  const Signal y = render_mono(adsr, open_between(constant_signal(1100, -1), 50, 550));
  assert_close(y, expected, 1e-12);
  assert_true(peak_of(tail(y, 200)) == 0);
}

static void adsr_goes_on_from_where_it_is(void **state) {
  (void)state;
  const Signal y = render_mono(adsr, open_between(open_between(silence(600), 0, 50), 80, 600));
  assert_near(y.samples[79], 0.5 * fallen(30 / 300.0), 1e-12);
  assert_near(y.samples[89], y.samples[79] + 0.1, 1e-12);
  assert_near(peak_of(y), 1, 1e-12);
  assert_near(y.samples[599], 0.4, 1e-12);
}

static void adsr_with_no_times_is_its_gate(void **state) {
  (void)state;
  const Signal gate = open_between(open_between(silence(40), 0, 10), 11, 30);
  assert_close(render_mono("return 0.3 * adsr(input(), 0, 0, 1, 0)", gate), gate, 1e-15);
}

static void decay_falls_60_dB_from_each_rise(void **state) {
  (void)state;
  const Signal trigger = open_between(open_between(silence(900), 10, 300), 301, 302);
  const Signal expected = silence(900);
  for (uint32_t n = 10; n < 900; n++)
    expected.samples[n] = pow(0.001, (n - (n < 301 ? 10 : 301)) / 480.0);
  assert_close(render_mono("return decay(input(), 0.01)", trigger), expected, 1e-12);
}

static void smooth_leaves_a_thousandth_of_a_step(void **state) {
  (void)state;
  const Signal expected = silence(1000), x = noise_signal(100, 1);
  for (uint32_t n = 0; n < 1000; n++) expected.samples[n] = 1 - pow(0.001, (n + 1) / 480.0);
  assert_close(RENDER("return smooth(1, 0.01)").channels[0], expected, 1e-12);
  assert_close(render_mono("return smooth(input(), 0)", x), x, 1e-15);
}

static void seq_and_hold_step_on_rises(void **state) {
  (void)state;
  const Signal trigger = {(double[]){0, -1, 1, 2, 0, 0.1, -1, 5, 0, 1, 1}, 11};
  const Signal x = {(double[]){1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, 11};
  const Signal stepped = {(double[]){7, 7, 7, 7, 7, 8, 8, 9, 9, 7, 7}, 11};
  const Signal held = {(double[]){0, 0, 3, 3, 3, 6, 6, 8, 8, 10, 10}, 11};
  const Rendering out =
      RENDER("return seq(input(), { 7, 8, 9 }), hold(input(2), input())", .inputs = {trigger, x});
  assert_close(out.channels[0], stepped, 0);
  assert_close(out.channels[1], held, 0);
  assert_mistake("return seq(metro(1), {})", "patch.lua:1: .*(empty|list)");
}

static void count_counts_rises_since_its_reset(void **state) {
  (void)state;
  const Signal trigger = {(double[]){0, 1, 2, 0, 1, 0, 0, 1, 0, 1, 0, 1}, 12};
  const Signal reset = {(double[]){0, 0, 0, 0, 0, 0, 1, 1, 0, 1, 1, 0}, 12};
  const Signal all = {(double[]){0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5}, 12};
  const Signal since = {(double[]){0, 1, 1, 1, 2, 2, 0, 1, 1, 1, 1, 2}, 12};
  const Rendering out = RENDER("return count(input()), count(input(), { reset = input(2) })",
                               .inputs = {trigger, reset});
  assert_close(out.channels[0], all, 0);
  assert_close(out.channels[1], since, 0);
}

static void hold_is_solved_in_a_loop(void **state) {
  (void)state;
  const Signal x = noise_signal(100, 1);
  const Signal y = render_mono(
      "return feedback(function(y) return hold(input() - 3 * y, metro(rate / 10)) end)", x);
  for (uint32_t n = 0; n < x.count; n++) assert_near(y.samples[n], x.samples[n - n % 10] / 4, 1e-9);
}

static void param_starts_at_its_value_and_glides(void **state) {
  (void)state;
  const char *patch = "return param('level', 2, { min = 1, max = 4, smooth = 0.01 })";
  const Signal y = RENDER(patch, .changes = {{256, NULL, "level", 9}}).channels[0];
  assert_close(slice(y, 0, 256), constant_signal(256, 2), 0);
  assert_near(y.samples[256 + 240], 3, 0.9);
  assert_close(tail(y, 200), constant_signal(200, 4), 1e-12);
  const Signal set = RENDER(patch, .changes = {{0, NULL, "level", 3}}).channels[0];
  assert_close(set, constant_signal(1000, 3), 0);
}

static void param_checks_its_range(void **state) {
  (void)state;
  const Rendering out = RENDER("\nreturn param('a', 5, { max = 2 })");
  assert_matches(out.messages, "patch.lua:2: .*default = 5");
  assert_near(out.channels[0].samples[0], 2, 0);
  assert_mistake("return param('a', 1, { min = 2, max = 0 })", "min = 2 is above max = 0");
  assert_mistake("return param('a', 800, { cc = 74 })", "cc needs .*min and max");
  assert_mistake("return param('a=b', 1)", "patch.lua:1: .*name");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(adsr_keeps_its_times),
      cmocka_unit_test(adsr_goes_on_from_where_it_is),
      cmocka_unit_test(adsr_with_no_times_is_its_gate),
      cmocka_unit_test(decay_falls_60_dB_from_each_rise),
      cmocka_unit_test(smooth_leaves_a_thousandth_of_a_step),
      cmocka_unit_test(seq_and_hold_step_on_rises),
      cmocka_unit_test(count_counts_rises_since_its_reset),
      cmocka_unit_test(hold_is_solved_in_a_loop),
      cmocka_unit_test(param_starts_at_its_value_and_glides),
      cmocka_unit_test(param_checks_its_range),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
