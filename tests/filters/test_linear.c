// Every linear node against its transfer function.
#include "tests/filters/theory.h"

#define HZ 7000.0

static void check_analog(const char *expression, Poly above, Poly below) {
  const Signal x = noise_signal(600, 1);
  check_node(expression, x, analog_filter((Ratio){above, below}, HZ, x), 1e-10);
}

static void check_digital(const char *expression, Poly above, Poly below) {
  const Signal x = noise_signal(600, 2);
  check_node(expression, x, digital_filter((Ratio){above, below}, x), 1e-10);
}

static void one_poles(void **state) {
  (void)state;
  check_analog("rc(x, n(7000))", POLY(1), POLY(1, 1));
  check_analog("rc(x, n(7000)).hp", POLY(1, 0), POLY(1, 1));
  check_analog("rc(x, n(7000)).ap", POLY(-1, 1), POLY(1, 1));
  check_analog("rc_transposed(x, 2 * x, n(7000))", POLY(2, 1), POLY(1, 1));
  check_digital("warp(x, n(3))", POLY(2, 4), POLY(4, 2));
  check_digital("warp(x, n(1))", POLY(0, 1), POLY(1));
}

static void integrators(void **state) {
  (void)state;
  const double half_step = PI * HZ / TEST_RATE, g = gain_at(HZ), at_1000 = 7 * gain_at(1000);
  const double a = -3000.0 / TEST_RATE;
  static const char *const forms[] = {"tdf2", "df2", "df1"};
  for (size_t i = 0; i < COUNT_OF(forms); i++) {
    const char *start = text_of("integrator(x, n(7000), { form = '%s'", forms[i]);
    check_digital(text_of("%s })", start), POLY(g, g), POLY(1, -1));
    check_digital(text_of("%s, prewarp = n(0) })", start), POLY(half_step, half_step), POLY(1, -1));
    check_digital(text_of("%s, prewarp = n(1000) })", start), POLY(at_1000, at_1000), POLY(1, -1));
    check_digital(text_of("%s, sigma = n(-3000) })", start), POLY(2 * g, 2 * g * exp(a)),
                  POLY(2 + a, -(2 - a) * exp(a)));
  }
  check_digital("integrator(x, n(7000), { form = 'naive' })", POLY(2 * half_step), POLY(1, -1));
  check_analog("differentiator(x, n(7000))", POLY(1, 0), POLY(1));
  assert_mistake("return integrator(input(), 50, { form = 'naive', sigma = 1 })", ":1: .*sigma");
}

static void state_variable_modes(void **state) {
  (void)state;
  const Poly poles = POLY(1, 0.25, 1);
  const struct {
    const char *field, *shorthand;
    Poly zeros;
  } modes[] = {
      {"lp", "lowpass", POLY(1)},        {"bp", NULL, POLY(1, 0)},
      {"hp", "highpass", POLY(1, 0, 0)}, {"bp1", "bandpass", POLY(0.25, 0)},
      {"br", "notch", POLY(1, 0, 1)},    {"ap", "allpass", POLY(1, -0.25, 1)},
      {"pk", NULL, POLY(-1, 0, 1)},
  };
  for (size_t i = 0; i < COUNT_OF(modes); i++) {
    check_analog(text_of("svf(x, n(7000), n(4)).%s", modes[i].field), modes[i].zeros, poles);
    if (modes[i].shorthand)
      check_analog(text_of("%s(x, n(7000), n(4))", modes[i].shorthand), modes[i].zeros, poles);
  }
  check_analog("svf(x, n(7000), { damping = n(3) })", POLY(1), POLY(1, 6, 1));
  check_analog("svf(x, n(7000))", POLY(1), POLY(1, sqrt(2), 1));
}

static void equalisers(void **state) {
  (void)state;
  for (int db = -18; db <= 18; db += 12) {
    const double gain = pow(10, db / 20.0), half = sqrt(gain);
    const double width = (pow(2, 0.75) - pow(2, -0.75)) / half;
    check_analog(text_of("lowshelf(x, n(7000), n(%d))", db), POLY(1, half), POLY(1, 1 / half));
    check_analog(text_of("highshelf(x, n(7000), n(%d))", db), POLY(gain, half), POLY(1, half));
    check_analog(text_of("bell(x, n(7000), n(%d), n(1.5))", db), POLY(1, gain * width, 1),
                 POLY(1, width, 1));
  }
}

static void transistor_ladder(void **state) {
  (void)state;
  const Poly stage = POLY(1, 1), poles = blend(1, raised(stage, 4), 3, POLY(1));
  check_analog("ladder(x, n(7000), n(0.75))", POLY(1), poles);
  check_analog("ladder(x, n(7000), n(0.75)).bp", POLY(1, 0, 0), poles);
  check_analog("ladder(x, n(7000), n(0.75)).hp", POLY(1, 0, 0, 0, 0), poles);
  for (int i = 0; i <= 4; i++)
    check_analog(text_of("ladder(x, n(7000), n(0.75)).y%d", i), raised(stage, 4 - i), poles);
  check_analog("ladder(x, n(7000), n(0.75), { compensate = true })", POLY(4), poles);
  check_analog("ladder(x, n(7000), n(0.75), { solve = 'cheap' })", POLY(1), poles);
  check_analog("ladder(x, n(7000), n(-0.25))", POLY(1), POLY(1, 4, 6, 4, 0));
  const Poly highpass = POLY(1, gain_at(300) / gain_at(HZ));
  check_analog("ladder(x, n(7000), n(0.75), { highpass = n(300) })", highpass,
               blend(1, times(raised(stage, 4), highpass), 3, POLY(1, 0)));
}

// With p = 1 + s, the stages are Chebyshev polynomials: U₃(p) … U₀(p) over T₄(p) + k.
static void diode_ladder(void **state) {
  (void)state;
  const Poly poles = POLY(8, 32, 40, 16, 1 + 8.5);
  const Poly stages[] = {POLY(8, 24, 20, 4), POLY(4, 8, 3), POLY(2, 2), POLY(1)};
  for (int i = 0; i < 4; i++)
    check_analog(text_of("diode_ladder(x, n(7000), n(0.5)).y%d", i + 1), stages[i], poles);
  check_analog("diode_ladder(x, n(7000), n(0.5), { compensate = true })", POLY(9.5), poles);
  check_analog("diode_ladder(x, n(7000), n(0.5), { highpass = n(7000) })", POLY(1, 1),
               blend(1, times(POLY(8, 32, 40, 16, 1), POLY(1, 1)), 8.5, POLY(1, 0)));
}

static void phasers(void **state) {
  (void)state;
  Poly wet = raised(POLY(-1, 1), 4), dry = raised(POLY(1, 1), 4);
  check_analog("phaser(x, n(7000))", blend(0.5, dry, 0.5, wet), dry);
  check_analog("phaser(x, n(7000), { feedback = n(0.7) })", blend(0.5, dry, 0.5, wet),
               blend(1, dry, -0.7, wet));
  wet = raised(POLY(1, -0.25, 1), 3);
  dry = raised(POLY(1, 0.25, 1), 3);
  check_analog(
      "phaser(x, n(7000), { stages = 3, q = n(4), feedback = n(-0.5), mix = n(0.3), invert = true "
      "})",
      blend(0.7, dry, -0.3, wet), blend(1, dry, 0.5, wet));
}

static void butterworth_is_maximally_flat(void **state) {
  (void)state;
  check_analog("butterworth(x, n(7000), 3)", POLY(1), POLY(1, 2, 2, 1));
  static const int orders[] = {1, 2, 7, 16, 64};
  for (size_t i = 0; i < COUNT_OF(orders); i++) {
    const char *patch =
        text_of("local f = butterworth(input(), 7000, %d) return f.lp, f.hp", orders[i]);
    const Rendering out = RENDER(patch, .inputs = {impulse_signal(2000)});
    for (int hz = 1000; hz < 20000; hz += 1500) {
      const double rise = pow(gain_at(hz) / gain_at(HZ), orders[i]);
      assert_near(cabs(spectrum_at(out.channels[0], hz, TEST_RATE)), 1 / hypot(1, rise), 1e-9);
      assert_near(cabs(spectrum_at(out.channels[1], hz, TEST_RATE)), rise / hypot(1, rise), 1e-9);
    }
  }
}

static void elementary_sections(void **state) {
  (void)state;
  check_digital("onezero(x, n(0.5), n(-0.3))", POLY(0.5, -0.3), POLY(1));
  check_digital("onepole(x, n(0.1), n(-0.9))", POLY(0.1), POLY(1, -0.9));
  check_digital("twozero(x, n(1), n(2), n(3))", POLY(1, 2, 3), POLY(1));
  check_digital("twopole(x, n(2), n(-1), n(0.8))", POLY(2), POLY(1, -1, 0.8));
  static const char *const forms[] = {"df1", "df2", "tdf1", "tdf2"};
  for (size_t i = 0; i < COUNT_OF(forms); i++)
    check_digital(text_of("biquad(x, n(1), n(2), n(3), n(-1), n(0.8), { form = '%s' })", forms[i]),
                  POLY(1, 2, 3), POLY(1, -1, 0.8));
  check_digital("sos(x, { { 1, 2, 3, 2, -1, 0.8 }, { 0, 1, 0, 1, 0.5, 0 } })",
                times(POLY(1, 2, 3), POLY(0, 1)), times(POLY(2, -1, 0.8), POLY(1, 0.5)));
  assert_mistake("return sos(input(), { { 1, 0, 0, 1, 0, 0 }, { 1, 0, 0, 0, 1, 0 } })",
                 ":1: sos: row 2 has 0 for a0");
}

static void resonators(void **state) {
  (void)state;
  static const double tunings[][2] = {{7000, 50}, {0, 300}, {23900, 900}, {400, 20000}, {900, 0}};
  for (size_t i = 0; i < COUNT_OF(tunings); i++) {
    const char *tuning = text_of("x, n(%g), n(%g)", tunings[i][0], tunings[i][1]);
    const double R = exp(-PI * tunings[i][1] / TEST_RATE),
                 theta = 2 * PI * tunings[i][0] / TEST_RATE;
    const Poly A = POLY(1, -2 * R * cos(theta), R * R);
    check_digital(text_of("resonator(%s)", tuning), POLY(1 - R, 0, -R * (1 - R)), A);
    check_digital(text_of("resonator(%s, { norm = 'peak' })", tuning),
                  times(POLY((1 - R * R) / 2), POLY(1, 0, -1)), A);
    check_digital(text_of("resonator(%s, { norm = 'none' })", tuning), POLY(1), A);
    check_digital(text_of("antiresonator(%s)", tuning), A, POLY(1));
    const char *mode = text_of("complex_resonator(%s, { gain = n(2), phase = n(1) })", tuning);
    check_digital(mode, POLY(2 * cos(1), -2 * R * cos(1 - theta)), A);
    check_digital(text_of("%s.im", mode), POLY(2 * sin(1), -2 * R * sin(1 - theta)), A);
  }
}

// If y = x − ½·H·y was solved, a second H outside the loop gives x back.
static void nodes_work_inside_a_loop(void **state) {
  (void)state;
  static const char *const filters[] = {
      "bell(y, n(900), 6)",
      "diode_ladder(y, n(9000), 0.3)",
      "phaser(y, n(900), { feedback = 0.3 })",
      "butterworth(y, n(9000), 5).hp",
      "differentiator(y, n(9000))",
      "integrator(y, n(900), { form = 'df1' })",
      "resonator(y, n(900), 100)",
      "biquad(y, n(1), 0.2, 0.1, -0.3, 0.1, { form = 'tdf1' })",
      "analog(y, n(9000), { 1, 0, 1 }, { 1, 2, 2, 1 })",
      "tf(y, { 1, 0.5, 0.2, 0.1 }, { 2, -1, 0.25 }, { form = 'parallel' })",
  };
  const Signal x = noise_signal(300, 3);
  for (size_t i = 0; i < COUNT_OF(filters); i++)
    check_node(text_of("(function(h) local y = feedback(function(y) return x - h(y) / 2 end) "
                       "return y + h(y) / 2 end)(function(y) return %s end)",
                       filters[i]),
               x, x, 1e-10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(one_poles),
      cmocka_unit_test(integrators),
      cmocka_unit_test(state_variable_modes),
      cmocka_unit_test(equalisers),
      cmocka_unit_test(transistor_ladder),
      cmocka_unit_test(diode_ladder),
      cmocka_unit_test(phasers),
      cmocka_unit_test(butterworth_is_maximally_flat),
      cmocka_unit_test(elementary_sections),
      cmocka_unit_test(resonators),
      cmocka_unit_test(nodes_work_inside_a_loop),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
