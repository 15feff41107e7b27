// Loops at the edges: zero pivots, no solution, several solutions, domains, and heavy drive.
#include "engine/equations/operations.h"
#include "tests/support/support.h"

enum { FRAMES = 600 };

// Each test runs on both back ends.
static bool interpreted = false, native = true;
#define PLAY(...) RENDER(__VA_ARGS__, .native = *(bool *)*state)
#define ON_BOTH(test) \
  cmocka_unit_test_prestate(test, &interpreted), cmocka_unit_test_prestate(test, &native)
#define LOOP(formula) "local x = input() return feedback(function(y) return " formula " end)"

static void zero_pivots_with_numbers_and_signals(void **state) {
  const Signal x = noise_signal(FRAMES, 1), one = constant_signal(FRAMES, 1);
  for (int i = 0; i < 2; i++) {
    const char *patch = text_of(
        "local g, a, b = %s, wire(), wire()\n"
        "return a:from(g * a + b + input()), b:from(g * b - a + 2 * input())",
        i ? "input(2)" : "1");
    const Rendering out = PLAY(patch, .inputs = {x, one});
    assert_close(out.channels[0], scaled(x, 2), 1e-14);
    assert_close(out.channels[1], scaled(x, -1), 1e-14);
  }
}

// The inner loop a = g·a + ... has no solution of its own, yet the whole gives tanh(b) = x.
static void an_inner_loop_held_by_a_nonlinear_one(void **state) {
  const Signal x = scaled(noise_signal(FRAMES, 1), 0.9);
  const char *patch =
      "local a, b = wire(), wire()\n"
      "a:from(a + input() - tanh(b))\n"
      "b:from(a - tanh(b) / 2)\n"
      "return tanh(b)";
  assert_close(PLAY(patch, .inputs = {x}).channels[0], x, 1e-7);
}

static void unstable_constant_loops_are_refused(void **state) {
  (void)state;
  assert_mistake("local y = wire()\nlocal x = input() + y\n\nreturn y:from(x * 1)",
                 "patch.lua:1: .*lines 1-2, 4 .*z1");
  assert_mistake(LOOP("x + y * 0.1 * 10"), "z1");
  assert_mistake(LOOP("x + 9 * rc(y, 12000)"), "z1");
  // Two growing modes leave the determinant positive.
  assert_mistake(
      "local a, b = wire(), wire()\n"
      "return a:from(input() + 2 * a + b / 10), b:from(2 * b - a / 10)",
      "z1");
}

static void a_signal_that_makes_a_loop_unstable_is_reported(void **state) {
  const Signal x = noise_signal(FRAMES, 1), g = constant_signal(FRAMES, 0.5);
  for (uint32_t n = 200; n < 300; n++) g.samples[n] = n % 2 ? 1 : 3;
  const Rendering out = PLAY("\n" LOOP("x + input(2) * y"), .inputs = {x, g}, .may_fail = true);
  assert_matches(out.messages, "patch.lua:2: .*unstable");
  assert_true(peak_of(slice(out.channels[0], 200, 100)) == 0);
  assert_close(tail(out.channels[0], 300), scaled(tail(x, 300), 2), 1e-14);
}

// y = tanh(x + 2y) folds where |x| = √2 − atanh(√½).
static void a_schmitt_trigger_keeps_its_branch_under_noise(void **state) {
  const Signal x = scaled(noise_signal(4 * FRAMES, 1), 0.6);
  const double threshold = sqrt(2) - atanh(sqrt(0.5));
  const Signal y = PLAY(LOOP("tanh(x + 2 * y)"), .inputs = {x}).channels[0];
  bool high = x.samples[0] > 0;
  for (uint32_t n = 0; n < x.count; n++) {
    if (fabs(x.samples[n]) > threshold) high = x.samples[n] > 0;
    assert_true((y.samples[n] > 0) == high);
    assert_near(y.samples[n], tanh(x.samples[n] + 2 * y.samples[n]), 1e-8);
  }
}

static void a_comparator_has_hysteresis(void **state) {
  const Signal x = tone_signal(FRAMES, 200, TEST_RATE);
  const Signal y = PLAY(LOOP("gt(x + y, 0.5)"), .inputs = {x}).channels[0];
  bool high = false;
  for (uint32_t n = 0; n < FRAMES; n++) {
    high = x.samples[n] + high > 0.5;
    assert_true(y.samples[n] == high);
  }
}

static void domains_are_respected(void **state) {
  const Signal x = scaled(noise_signal(FRAMES, 1), 5);
  const Signal logarithm = PLAY(LOOP("x - log(y)"), .inputs = {x}).channels[0];
  const Signal inverse = PLAY(LOOP("x - atanh(y)"), .inputs = {x}).channels[0];
  const Signal root = PLAY(LOOP("x + 6 - y ^ 0.5"), .inputs = {x}).channels[0];
  const Signal diodes =
      PLAY(LOOP("1e5 * x - 1e-9 * (exp(38 * y) - exp(-20 * y))"), .inputs = {x}).channels[0];
  for (uint32_t n = 0; n < FRAMES; n++) {
    const double y = diodes.samples[n];
    assert_near(logarithm.samples[n] + log(logarithm.samples[n]), x.samples[n], 1e-7);
    assert_near(inverse.samples[n] + atanh(inverse.samples[n]), x.samples[n], 1e-7);
    assert_near(root.samples[n] + sqrt(root.samples[n]), x.samples[n] + 6, 1e-7);
    assert_near((y + 1e-9 * (exp(38 * y) - exp(-20 * y))) / 1e5, x.samples[n], 1e-7);
  }
}

// The root is about e^-29 - 1, within 3e-13 of where the logarithm ends.
static void a_root_at_the_edge_of_a_domain(void **state) {
  const Signal y =
      PLAY(LOOP("30 * x - log(1 + y)"), .inputs = {constant_signal(9, -1)}).channels[0];
  assert_near(y.samples[8], expm1(-29), 1e-8);
}

static void a_branch_that_is_not_taken_may_be_out_of_its_domain(void **state) {
  const Signal x = noise_signal(FRAMES, 1);
  const struct {
    const char *patch;
    double exponent;
  } cases[] = {{LOOP("x - choose(y, y ^ 1.5, 0)"), 1.5},
               {LOOP("x - choose(y, y * sqrt(y), 0)"), 1.5},
               {LOOP("x - choose(y, exp(2 * log(y)), 0)"), 2},
               {LOOP("x - max(y, 0) ^ 0.5"), 0.5}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const double *y = PLAY(cases[i].patch, .inputs = {x}).channels[0].samples;
    for (uint32_t n = 0; n < FRAMES; n++)
      assert_near(y[n] + pow(fmax(y[n], 0), cases[i].exponent), x.samples[n], 1e-8);
  }
}

static void a_loop_with_no_solution_is_counted(void **state) {
  const Rendering out = PLAY("\n" LOOP("lt(y, 0.5)"), .frames = 100, .may_fail = true);
  assert_int_equal(out.unconverged, 100);
  assert_matches(out.messages, "patch.lua:2: .*converge");
  assert_true(peak_of(out.channels[0]) <= 1);
}

// Each stage must obey the trapezoidal rule, with no sample unconverged.
static void circuits_converge_under_any_drive(void **state) {
  const Signal x = noise_signal(FRAMES, 1);
  const double g = tan(PI * 20000 / TEST_RATE);
  for (int decades = 0; decades <= 6; decades += 2) {
    const char *patch = text_of(
        "local f = ladder(input() * 1e%d, 20000, 2, { model = 'circuit' })\n"
        "return f.y0, f.y1, f.y2, f.y3, f.y4",
        decades);
    const Signal *y = PLAY(patch, .inputs = {x}).channels;
    for (int i = 1; i <= 4; i++) {
      for (uint32_t n = 1; n < FRAMES; n++) {
        const double *before = y[i - 1].samples + n, *own = y[i].samples + n;
        const double slopes = tanh(before[0]) - tanh(own[0]) + tanh(before[-1]) - tanh(own[-1]);
        assert_near(own[0] - own[-1], g * slopes, 1e-7);
      }
    }
  }
}

// With tanh taken for its tangent, the wire is x/(1 + 3), and the real tanh runs from there.
static void the_cheap_method(void **state) {
  const Signal x = noise_signal(FRAMES, 1);
  const Rendering out = PLAY(
      "local w = wire({ solve = 'cheap' }) local y = input() - 3 * tanh(w)\n"
      "return w:from(y), y",
      .inputs = {x});
  assert_close(out.channels[0], scaled(x, 0.25), 1e-14);
  for (uint32_t n = 0; n < FRAMES; n++)
    assert_near(out.channels[1].samples[n], x.samples[n] - 3 * tanh(x.samples[n] / 4), 1e-14);
}

// Each of these has the slope 1 at zero, however its parts behave there.
static void the_cheap_method_with_a_saturator_written_out(void **state) {
  static const char *const saturators[] = {
      "u / (1 + abs(u))",      "u * (27 + u * u) / (27 + 9 * u * u)",
      "u / sqrt(1 + u * u)",   "u * (1 + u ^ 2) ^ -0.5",
      "u * (1 - u * u / 3)",   "2 / (1 + exp(-2 * u)) - 1",
      "u * (1 - u) * (1 + u)", "2 * log(1 + exp(u)) - 2 * log(2)"};
  const Signal x = noise_signal(FRAMES, 1);
  for (size_t i = 0; i < COUNT_OF(saturators); i++) {
    char patch[200];
    snprintf(patch, sizeof patch,
             "local w = wire({ solve = 'cheap' }) local u = input() - 3 * tanh(w)\n"
             "return w:from(%s)",
             saturators[i]);
    assert_close(PLAY(patch, .inputs = {x}).channels[0], scaled(x, 0.25), 1e-14);
  }
}

// A ring of one-poles is y = G^n·u + S, so it can be solved by hand at any length.
static void long_rings(void **state) {
  enum { STAGES = 400 };
  const Signal x = noise_signal(FRAMES, 1), expected = silence(FRAMES);
  const double g = tan(PI * 11000 / TEST_RATE), G = g / (1 + g);
  double s[STAGES] = {0};
  for (uint32_t n = 0; n < FRAMES; n++) {
    double S = 0;
    for (int i = 0; i < STAGES; i++) S = G * S + (1 - G) * s[i];
    double y = (x.samples[n] - 0.5 * S) / (1 + 0.5 * pow(G, STAGES));
    for (int i = 0; i < STAGES; i++) {
      y = s[i] + G * (y - s[i]);
      s[i] = 2 * y - s[i];
    }
    expected.samples[n] = y;
  }
  const char *const stages[] = {"rc(x, 11000)", "rc(x, input(2))", "rc(clip(x, -9, 9), 11000)"};
  for (size_t i = 0; i < COUNT_OF(stages); i++) {
    const char *patch = text_of(
        "local y = wire() local x = input() - 0.5 * y\n"
        "for _ = 1, %d do x = %s end return y:from(x)",
        STAGES, stages[i]);
    assert_close(PLAY(patch, .inputs = {x, constant_signal(FRAMES, 11000)}).channels[0], expected,
                 1e-11);
  }
}

// A thousand loops that each give x·(1/4)/(1 + 1), with their sum fed back into all of them.
static void many_loops_on_one_hub(void **state) {
  const Signal x = noise_signal(20, 1);
  const char *patch =
      "local y, t = wire(), {} local u = input() - y for i = 1, 1000 do\n"
      "t[i] = feedback(function(z) return 0.25 * u + -1 * z end) end return y:from(mix(t))";
  assert_close(PLAY(patch, .inputs = {x}).channels[0], scaled(x, 125.0 / 126), 1e-12);
}

static void too_many_unknowns_are_refused(void **state) {
  (void)state;
  assert_mistake(
      "local y = wire() local x = input() - y for _ = 1, 1001 do\n"
      "local u = x; x = feedback(function(z) return u - tanh(z) end) end return y:from(x)",
      "patch.lua:.*limit of 1000");
}

int main(void) {
  const struct CMUnitTest tests[] = {ON_BOTH(zero_pivots_with_numbers_and_signals),
                                     ON_BOTH(an_inner_loop_held_by_a_nonlinear_one),
                                     cmocka_unit_test(unstable_constant_loops_are_refused),
                                     ON_BOTH(a_signal_that_makes_a_loop_unstable_is_reported),
                                     ON_BOTH(a_schmitt_trigger_keeps_its_branch_under_noise),
                                     ON_BOTH(a_comparator_has_hysteresis),
                                     ON_BOTH(domains_are_respected),
                                     ON_BOTH(a_root_at_the_edge_of_a_domain),
                                     ON_BOTH(a_branch_that_is_not_taken_may_be_out_of_its_domain),
                                     ON_BOTH(a_loop_with_no_solution_is_counted),
                                     ON_BOTH(circuits_converge_under_any_drive),
                                     ON_BOTH(the_cheap_method),
                                     ON_BOTH(the_cheap_method_with_a_saturator_written_out),
                                     ON_BOTH(long_rings),
                                     ON_BOTH(many_loops_on_one_hub),
                                     cmocka_unit_test(too_many_unknowns_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
