// The delay and the flanger.
#include "tests/support/support.h"

static const char *const interpolators[] = {"cubic", "linear"};

// y = x + gain·y[n − lag], then delayed by `shift`.
static Signal comb(Signal x, double gain, uint32_t lag, uint32_t shift) {
  const Signal y = silence(x.count);
  for (uint32_t n = shift; n < x.count; n++)
    y.samples[n] = x.samples[n - shift] + (n >= lag ? gain * y.samples[n - lag] : 0);
  return y;
}

static void whole_samples_are_exact(void **state) {
  (void)state;
  static const uint32_t lags[] = {0, 1, 2, 3, 7, 27, 127, 128, 129, 1001};
  const Signal x = noise_signal(3000, 1);
  for (size_t i = 0; i < 2 * COUNT_OF(lags); i++) {
    const uint32_t lag = lags[i / 2];
    const char *patch = text_of(
        "local x, time, interp = input(1), %u * (1 / rate), '%s'\n"
        "return delay(x, time, { interp = interp }),\n"
        "  delay(x, time * input(2), { interp = interp, min = 0 }),\n"
        "  feedback(function(y) return x + 0.5 * delay(y, time, { interp = interp }) end)",
        lag, interpolators[i % 2]);
    const Rendering out = RENDER(patch, .inputs = {x, constant_signal(3000, 1)}, .rate = 44100);
    assert_close(out.channels[0], comb(x, 0, 1, lag), 0);
    assert_close(out.channels[1], comb(x, 0, 1, lag), 0);
    assert_close(out.channels[2], lag ? comb(x, 0.5, lag, 0) : scaled(x, 2), 1e-14);
  }
}

// An interpolator gives back any polynomial of its own degree, however the time moves.
static void check_polynomial(const char *interp, int degree, double least) {
  const Signal x = silence(100), time = noise_signal(100, 1), expected = silence(100);
  for (uint32_t n = 0; n < x.count; n++) {
    time.samples[n] = least + 3 * (1 + time.samples[n]);
    x.samples[n] = pow(n / 100.0, degree);
    expected.samples[n] = pow((n - time.samples[n]) / 100, degree);
  }
  const char *patch =
      text_of("return delay(input(1), input(2) / rate, { min = 0, interp = '%s' })", interp);
  assert_close(tail(RENDER(patch, .inputs = {x, time}).channels[0], 90), tail(expected, 90), 1e-13);
}

static void a_moving_time_interpolates(void **state) {
  (void)state;
  check_polynomial("cubic", 3, 1);
  check_polynomial("cubic", 2, 0);
  check_polynomial("linear", 1, 0);
}

static void the_gain_is_at_most_1(void **state) {
  (void)state;
  for (int tenths = 1; tenths < 35; tenths++) {
    const char *patch = text_of("return delay(input(), %d / 10 / rate)", tenths);
    const Signal h = render_mono(patch, impulse_signal(8));
    for (int hz = 0; hz <= 24000; hz += 500)
      assert_true(cabs(spectrum_at(h, hz, TEST_RATE)) < 1 + 1e-12);
  }
}

static void a_signal_is_clamped_and_a_number_is_not(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local x = impulse()\n"
      "return delay(x, -x), delay(x, 5 + x), delay(x, 1.5), delay(x, 5 + x, { max = 0.001 }),\n"
      "  delay(x, -x, { min = 0.002 }), delay(x, 1, { max = 0.003 })",
      .frames = 80000);
  static const uint32_t arrivals[] = {2, 48000, 72000, 48, 96, 144};
  for (uint32_t i = 0; i < COUNT_OF(arrivals); i++)
    assert_close(out.channels[i], comb(impulse_signal(80000), 0, 1, arrivals[i]), 0);
  assert_int_equal(out.warnings, 1);
  assert_matches(out.messages, "patch.lua:3: .*time = 1 ");
}

static bool has_zero_delay_loop(const char *arguments) {
  Graph *graph = graph_of(
      text_of("return feedback(function(y) return input() - delay(y, %s) / 2 end)", arguments),
      TEST_RATE);
  Arena *arena = &graph->arena;
  const Equations *equations = equations_from_graph(arena, graph, &(Report){.stream = stderr});
  assert_non_null(equations);
  const Digraph edges = equations_instant_edges(arena, equations);
  const Components groups = digraph_components(arena, &edges);
  bool found = false;
  for (uint32_t c = 0; c < groups.count; c++) found |= groups.cyclic[c];
  graph_destroy(graph);
  return found;
}

static void only_a_short_delay_passes_straight_through(void **state) {
  (void)state;
  assert_false(has_zero_delay_loop("1 / rate"));
  assert_false(has_zero_delay_loop("2.5 / rate"));
  assert_false(has_zero_delay_loop("1.5 / rate, { interp = 'linear' }"));
  assert_false(has_zero_delay_loop("input(2)"));
  assert_false(has_zero_delay_loop("input(2), { min = 1 / rate, interp = 'linear' }"));
  assert_true(has_zero_delay_loop("0"));
  assert_true(has_zero_delay_loop("1.5 / rate"));
  assert_true(has_zero_delay_loop("input(2), { min = 0 }"));
}

static void a_loop_holds_as_its_time_goes_through_zero(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local x, time = noise(), (2 + 3 * sine(100)) / rate\n"
      "local u = feedback(function(u) return x + 0.9 * delay(u, time, { min = 0 }) end)\n"
      "local wet = delay(u, time, { min = 0 })\n"
      "return u, x + 0.9 * wet, 0.7 * u - 0.3 * wet,\n"
      "  flanger(x, time, { feedback = 0.9, mix = 0.3, invert = true })");
  assert_close(out.channels[0], out.channels[1], 1e-12);
  assert_close(out.channels[3], out.channels[2], 1e-12);
}

static void a_delay_may_drive_its_own_time(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local function f(y) return delay(sine(300), (10 + 8 * y) / rate) end\n"
      "local y = feedback(f)\n"
      "return y, f(y)");
  assert_close(out.channels[0], out.channels[1], 1e-7);
}

static void the_flanger_is_a_comb(void **state) {
  (void)state;
  const Signal h = render_mono("return flanger(input(), 0.001)", impulse_signal(100));
  for (int hz = 0; hz < 5000; hz += 125)
    assert_near(cabs(spectrum_at(h, hz, TEST_RATE)), fabs(cos(PI * hz / 1000)), 1e-12);
}

static void impossible_lines_are_refused(void **state) {
  (void)state;
  assert_mistake("\nreturn delay(input(), 1e9)", "patch.lua:2: .*limit");
  assert_mistake("return delay(input(), input(), { max = 1e300 })", "limit");
  assert_mistake("return flanger(input(), 1e9)", "limit");
  assert_mistake("return delay(input(), math.huge)", "patch.lua:1: ");
  assert_mistake("return delay(input(), input(), { min = 2 })", "min = 2 is above max = 1");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(whole_samples_are_exact),
      cmocka_unit_test(a_moving_time_interpolates),
      cmocka_unit_test(the_gain_is_at_most_1),
      cmocka_unit_test(a_signal_is_clamped_and_a_number_is_not),
      cmocka_unit_test(only_a_short_delay_passes_straight_through),
      cmocka_unit_test(a_loop_holds_as_its_time_goes_through_zero),
      cmocka_unit_test(a_delay_may_drive_its_own_time),
      cmocka_unit_test(the_flanger_is_a_comb),
      cmocka_unit_test(impossible_lines_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
