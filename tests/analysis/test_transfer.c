// The response against closed forms, and against what the engine plays.
#include "tests/analysis/study.h"

static double complex lag(double hz, double frames) {
  return cexp(-2 * PI * I * hz * frames / TEST_RATE);
}

static double level_at(const char *expression, double hz) {
  const System *system = &study(expression)->analysis.system;
  return transfer_at(transfer_create(test_arena(), system, TEST_RATE), hz).db;
}

static void drawn_ladders_of_any_length(void **unused) {
  (void)unused;
  for (int stages = 1; stages <= 256; stages *= 4) {
    const Study *ladder = study_attempt(text_of("local y = wire()\nx = x - 0.9 * y\n"
                                                "for _ = 1, %d do x = rc(tanh(x), 900) end\n"
                                                "return y:from(x)",
                                                stages),
                                        TEST_RATE);
    for (int hz = 3; hz < 3000; hz *= 3)
      assert_gain(ladder, hz, 1 / (0.9 + cpow(1 + analog_s(hz, 900, TEST_RATE), stages)));
  }
}

static void a_sharp_low_resonance_keeps_its_digits(void **unused) {
  (void)unused;
  const Study *filter = study_attempt("return svf(x, 20, 1000)", 192000);
  for (int step = -4; step <= 4; step++) {
    const double hz = 20 + 0.005 * step;
    const double complex s = analog_s(hz, 20, 192000);
    assert_gain(filter, hz, 1 / (s * s + s / 1000 + 1));
  }
}

static void roots_on_the_circle_are_met_exactly(void **unused) {
  (void)unused;
  assert_true(level_at("integrator(x, 100)", 0) == INFINITY);
  assert_true(level_at("integrator(x, 100)", 24000) == -INFINITY);
  assert_true(level_at("differentiator(x, 100)", 24000) == INFINITY);
  assert_true(level_at("ladder(x, 100, 0.5).hp", 0) == -INFINITY);
  assert_gain(study("ladder(x, 100, 0.5)"), 0, 1.0 / 3);
  assert_gain(study("ladder(x, 100, 0.5).hp"), 24000, 1);
}

static void a_pole_that_meets_a_zero_gives_the_limit(void **unused) {
  (void)unused;
  const Study *undone = study("integrator(differentiator(x, 100), 100)");
  assert_gain(undone, 0, 1);
  assert_gain(undone, 24000, 1);
  assert_gain(study("tf(x, {1, 0, 0, 0, -2, 0, 0, 0, 1}, {1, -2, 1}, { form = 'df1' })"), 0, 16);
}

static void delays_interpolate_and_feed_back(void **unused) {
  (void)unused;
  const Study *echo = study("feedback(function(y) return x + 0.9 * delay(y, 0.25) end)");
  const Study *between = study("delay(x, 100.25 / rate, { interp = 'linear' })");
  const Study *through = study(
      "feedback(function(y) return x - delay(y, 0.25 / rate, { interp = 'linear', min = 0 }) end)");
  for (int hz = 7; hz < 24000; hz *= 7) {
    assert_gain(echo, hz, 1 / (1 - 0.9 * lag(hz, 12000)));
    assert_gain(between, hz, 0.75 * lag(hz, 100) + 0.25 * lag(hz, 101));
    assert_gain(through, hz, 1 / (1.75 + 0.25 * lag(hz, 1)));
  }
}

// The inner loop says that y = rc(x), and by itself has no solution.
static void an_inner_loop_may_have_a_gain_of_one(void **unused) {
  (void)unused;
  const Study *nested =
      study("feedback(function(y) return feedback(function(w) return w + rc(x, 100) - y end) end)");
  assert_gain(nested, 100, 1 / (1 + I));
  assert_int_equal(study_roots(nested).zeros.list.count, 1);
}

static void it_is_the_spectrum_of_what_is_played(void **unused) {
  (void)unused;
  static const char *const patches[] = {
      "oversample(2, function(u) return svf(u, 9000, 3).hp end, x)",
      "oversample(16, function(u) return ladder(u + delay(u, 37 / rate), 5000, 0.6) end, x)",
      "oversample(4, function(u) return u + z1(x) end, x)",
      "feedback(function(y) return oversample(2, tanh, x + delay(y, 0.003) / 9) end)",
      "flanger(phaser(x, 3000, { feedback = 0.5 }), 0.00013, { feedback = -0.6 })",
      "diode_ladder(warp(x, 2), 6000, 0.5, { solve = 'cheap', highpass = 900 })",
  };
  for (size_t i = 0; i < COUNT_OF(patches); i++) {
    const Signal played = render_mono(text_of("local x = input()\nreturn %s", patches[i]),
                                      scaled(impulse_signal(6000), 1e-7));
    const Study *predicted = study(patches[i]);
    for (int hz = 0; hz <= 24000; hz += 1500)
      assert_near(cabs(study_gain(predicted, hz) - 1e7 * spectrum_at(played, hz, TEST_RATE)), 0,
                  1e-9);
  }
}

static void a_bias_sets_the_slope(void **unused) {
  (void)unused;
  assert_gain(study("tanh(x + 0.5)"), 100, 1 - pow(tanh(0.5), 2));
  assert_gain(study("exp(delay(rc(x + 2, 50), 1 / rate))"), 0, exp(2));
  // y = sqrt(2 + x + y) rests at 2, through a filter or not.
  assert_gain(study("feedback(function(y) return sqrt(2 + x + y) end)"), 0, 1.0 / 3);
  assert_gain(study("feedback(function(y) return rc(sqrt(2 + x + y), 5) end)"), 5,
              1 / (3 + 4.0 * I));
  // This one has no value at 0, and rests at 1.
  assert_gain(study("feedback(function(y) return 1 + log(y) / 2 + x end)"), 0, 2);
}

static void a_bistable_loop_rests_on_the_side_of_its_bias(void **unused) {
  (void)unused;
  double y = 0;
  for (int i = 0; i < 200; i++) y = tanh(0.1 + 2 * y);
  assert_gain(study("feedback(function(y) return tanh(x + 0.1 + 2 * y) end)"), 100,
              1 / (1 / (1 - y * y) - 2));
}

static void assert_held(const char *cutoff, double value, Mover mover) {
  const Study *filter = study(text_of("rc(x, %s)", cutoff));
  assert_gain(filter, value, 1 / (1 + I));
  assert_int_equal(filter->analysis.held.count, 1);
  const Held *held = filter->analysis.held.items;
  assert_string_equal(held->parameter->name, "cutoff");
  assert_int_equal(held->node->location.line, 2);
  assert_near(held->value, value, 1e-8);
  assert_int_equal(held->mover, mover);
}

static void modulators_are_held_and_named(void **unused) {
  (void)unused;
  assert_held("900 + 700 * sine(0.2)", 900, MOVED_BY_SIGNAL);
  assert_held("900 + 700 * sine(0.2, { phase = math.pi / 2 })", 1600, MOVED_BY_SIGNAL);
  assert_held("2 * param('c', 300)", 600, MOVED_BY_CONTROL);
  assert_held("smooth(param('c', 300), 2)", 300, MOVED_BY_SIGNAL);
  assert_held("lowpass(seq(metro(2), { 440, 880 }), 3)", 440, MOVED_BY_SIGNAL);
  assert_held("100 + 400 * decay(metro(2), 1)", 500, MOVED_BY_SIGNAL);
  assert_held("100 + hold(7, impulse()) + input(2)", 107, MOVED_BY_SIGNAL);
  assert_held("1e6 + sine(1)", 0.499 * TEST_RATE, MOVED_BY_SIGNAL);
  assert_held("800 + 400 * x", 800, MOVED_BY_INPUT);
  assert_int_equal(study("rc(x, 800), rc(x, sine(1))")->analysis.held.count, 0);
}

static void doubtful_points_are_flagged(void **unused) {
  (void)unused;
  assert_non_null(study("abs(x)")->analysis.corner);
  assert_null(study("abs(x + 1) + clip(x)")->analysis.corner);
  assert_non_null(study("integrator(x + 1, 10)")->analysis.restless);
  assert_null(study("integrator(x, 10)")->analysis.restless);
}

static void a_patch_without_a_response_is_told_why(void **unused) {
  (void)unused;
  static const char *const cases[][2] = {
      {"return saw(55)", "does not read input\\(1\\)"},
      {"return 1", "does not read input\\(1\\)"},
      {"return saw(55), x", "no path"},
      {"return x * sine(3)", "response is zero"},
      {"return rc(x, 90) - rc(x, 90)", "response is zero"},
      {"return log(x)", "patch.lua:2: log has no finite"},
      {"return feedback(function(y) return x + y end)", "patch.lua:2: .*gain of 1 or more.*z1"},
      {"return feedback(function(y) return tanh(x + 2 * y) end)", "gain of 1 or more"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const Study *attempt = study_attempt(cases[i][0], TEST_RATE);
    assert_false(attempt->found);
    assert_matches(attempt->messages, cases[i][1]);
  }
}

static void a_sweep_finds_a_narrow_peak(void **unused) {
  (void)unused;
  const Study *filter = study("x + 9 * bandpass(x, 1234.5, 10000)");
  const PolesAndZeros roots = study_roots(filter);
  const Sweep sweep = sweep_response(test_arena(), &filter->analysis.system, &roots, TEST_RATE);
  double peak = 0;
  for (uint32_t i = 0; i < sweep.count; i++) peak = fmax(peak, sweep.items[i].db);
  assert_near(peak, 20, 0.01);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(drawn_ladders_of_any_length),
      cmocka_unit_test(a_sharp_low_resonance_keeps_its_digits),
      cmocka_unit_test(roots_on_the_circle_are_met_exactly),
      cmocka_unit_test(a_pole_that_meets_a_zero_gives_the_limit),
      cmocka_unit_test(delays_interpolate_and_feed_back),
      cmocka_unit_test(an_inner_loop_may_have_a_gain_of_one),
      cmocka_unit_test(it_is_the_spectrum_of_what_is_played),
      cmocka_unit_test(a_bias_sets_the_slope),
      cmocka_unit_test(a_bistable_loop_rests_on_the_side_of_its_bias),
      cmocka_unit_test(modulators_are_held_and_named),
      cmocka_unit_test(doubtful_points_are_flagged),
      cmocka_unit_test(a_patch_without_a_response_is_told_why),
      cmocka_unit_test(a_sweep_finds_a_narrow_peak),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
