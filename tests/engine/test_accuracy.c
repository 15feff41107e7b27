// The fast paths against libm and long double.
#include "engine/equations/operations.h"
#include "tests/support/support.h"

enum { POINTS = 40000 };

typedef struct {
  const char *name;
  long double (*exact)(long double);
  double reach, bound;  // as runtime/maths.h states them
} Function;

// Half the points are spread evenly, and half over many decades.
static Signal points_within(double reach) {
  const Signal x = scaled(noise_signal(POINTS, 1), reach), exponents = noise_signal(POINTS, 2);
  for (uint32_t n = 0; n < POINTS; n += 2) x.samples[n] *= pow(1e-12, fabs(exponents.samples[n]));
  return x;
}

static void vector_functions_keep_their_bounds(void **state) {
  (void)state;
  const Function functions[] = {{"exp", expl, 708, 1e-15},   {"tanh", tanhl, 30, 1e-15},
                                {"sinh", sinhl, 700, 2e-15}, {"sin", sinl, 1e7, 1e-15},
                                {"cos", cosl, 1e7, 1e-15},   {"tan", tanl, 1e7, 1e-15},
                                {"floor", floorl, 1e17, 0},  {"2 ^ ", exp2l, 999, 1e-15}};
  for (size_t f = 0; f < COUNT_OF(functions); f++) {
    const Signal x = points_within(functions[f].reach), exact = silence(POINTS);
    for (uint32_t n = 0; n < POINTS; n++)
      exact.samples[n] = (double)functions[f].exact(x.samples[n]);
    // The error is worked out in the patch, as an output of 1e300 would count as a runaway.
    const char *patch =
        text_of("return (%s(input()) - input(2)) / (abs(input(2)) + 1e-300)", functions[f].name);
    assert_near(peak_of(RENDER(patch, .inputs = {x, exact}).channels[0]), 0, functions[f].bound);
  }
}

static void every_operation_agrees_with_the_interpreter(void **state) {
  (void)state;
  // Once in vectors of frames, and once each in a lone recursion and in lanes.
  const char *patch =
      "local function all(a, b) return { a / (b + 2), abs(a) ^ b, a % b, atanh(a), asinh(a), log(a "
      "+ 2), sqrt(a + 1),\n"
      "  softsign(a), min(a, b), max(a, b), gt(a, b), choose(a, b, 3), floor(3 * a), sinh(a), "
      "exp(a), tan(a),\n"
      "  sin(a), cos(a), -a } end\n"
      "local function looped(gain) return feedback(function(y)\n"
      "  return gain * mix(all(input() * 0.9 + 1e-9 * z1(y), input(2))) end) end\n"
      "return mix(all(input() * 0.9, input(2))), looped(1), looped(0.5), looped(0.25) + noise(), "
      "z1(looped(1))";
  const Signal a = noise_signal(999, 1), b = noise_signal(999, 2);
  const Rendering reference = RENDER(patch, .inputs = {a, b}, .lanes = 1);
  const Rendering out = RENDER(patch, .inputs = {a, b});
  for (uint32_t i = 0; i < out.channel_count; i++)
    assert_close(out.channels[i], reference.channels[i], 1e-13);
}

static void a_nan_comes_through_every_function(void **state) {
  (void)state;
  const Signal x = constant_signal(64, 0.5);
  x.samples[37] = -1;
  const char *patch = "return clip(floor(tan(cos(sin(sinh(tanh(exp(sqrt(input())))))))))";
  assert_matches(RENDER(patch, .inputs = {x}, .may_fail = true).messages, "not a number");
}

static void a_low_sharp_resonance_at_a_high_rate(void **state) {
  (void)state;
  enum { RATE = 192000, FRAMES = 4 * RATE };
  const Signal x = tone_signal(FRAMES, 20, RATE), expected = silence(FRAMES);
  const long double g = tanl(PI * 20 / RATE), k = 1e-3L;
  long double s1 = 0, s2 = 0;
  for (uint32_t n = 0; n < FRAMES; n++) {
    const long double hp = (x.samples[n] - (k + g) * s1 - s2) / (1 + k * g + g * g);
    const long double bp = g * hp + s1, lp = g * bp + s2;
    s1 = bp + g * hp;
    s2 = lp + g * bp;
    expected.samples[n] = (double)lp;
  }
  const char *const patches[] = {"return svf(input(), 20, 1000)",
                                 "return svf(input(), 20 + 0 * input(), 1000)"};
  for (size_t i = 0; i < COUNT_OF(patches); i++)
    assert_close(RENDER(patches[i], .inputs = {x}, .rate = RATE).channels[0], expected, 2e-10);
}

// Rounding a step's matrix would move these poles a thousand times as far as the bound allows.
static void a_sensitive_direct_form_keeps_its_recursion(void **state) {
  (void)state;
  const Signal x = impulse_signal(400000), expected = silence(x.count);
  const double a1 = -2 * 0.999999 * cos(6.5e-4), a2 = 0.999999 * 0.999999;
  long double y1 = 0, y2 = 0;
  for (uint32_t n = 0; n < x.count; n++) {
    const long double y = x.samples[n] - a1 * y1 - a2 * y2;
    y2 = y1;
    expected.samples[n] = (double)(y1 = y);
  }
  const char *patch = text_of("return twopole(input(), 1, %a, %a)", a1, a2);
  assert_close(RENDER(patch, .inputs = {x}).channels[0], expected, 1e-9);
}

static void a_param_gives_the_same_samples_moving_and_at_rest(void **state) {
  (void)state;
  const char *patch =
      "local f = param('f', 500) return ladder(input() + f / 1e4, f, 0.9):svf(2 * f, param('q', "
      "3))";
  const RenderOptions reference = {
      .patch = patch,
      .lanes = 1,
      .inputs = {noise_signal(9000, 1)},
      .changes = {{2001, NULL, "f", 3000}, {2500, NULL, "f", 800}, {6000, NULL, "q", 9}}};
  const Signal expected = render(&reference).channels[0];
  for (uint32_t block = 5; block < 700; block *= 5) {
    RenderOptions options = reference;
    options.lanes = 0;
    options.block = block;
    assert_close(render(&options).channels[0], expected, 1e-12);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(vector_functions_keep_their_bounds),
      cmocka_unit_test(every_operation_agrees_with_the_interpreter),
      cmocka_unit_test(a_nan_comes_through_every_function),
      cmocka_unit_test(a_low_sharp_resonance_at_a_high_rate),
      cmocka_unit_test(a_sensitive_direct_form_keeps_its_recursion),
      cmocka_unit_test(a_param_gives_the_same_samples_moving_and_at_rest)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
