// Poles, zeros and verdicts against the analog prototypes' roots.
#include "tests/analysis/study.h"

static PolesAndZeros roots_of(const char *expression) { return study_roots(study(expression)); }

static double complex bilinear(double complex s, double cutoff) {
  const double g = tan(PI * cutoff / TEST_RATE);
  return (1 + g * s) / (1 - g * s);
}

static uint32_t count_at(const Roots *roots, double complex z) {
  assert_int_equal(roots->outcome, ROOTS_FOUND);
  for (uint32_t i = 0; i < roots->list.count; i++)
    if (cabs(roots->list.items[i].z - z) < 1e-11) return roots->list.items[i].count;
  return 0;
}

// (1 + s)^4 = -k
static void a_ladder_has_its_poles_on_a_cross(void **unused) {
  (void)unused;
  for (int cutoff = 2; cutoff < 24000; cutoff *= 10) {
    const PolesAndZeros low = roots_of(text_of("ladder(x, %d, 0.75)", cutoff));
    assert_int_equal(low.poles.list.count, 2);
    for (int arm = 1; arm <= 3; arm += 2)
      assert_int_equal(
          count_at(&low.poles, bilinear(pow(3, 0.25) * cexp(I * PI * arm / 4) - 1, cutoff)), 1);
    assert_int_equal(count_at(&low.zeros, -1), 4);
    const PolesAndZeros band = roots_of(text_of("ladder(x, %d, 0.75).bp", cutoff));
    const PolesAndZeros high = roots_of(text_of("ladder(x, %d, 0.75).hp", cutoff));
    assert_int_equal(count_at(&band.zeros, 1), 2);
    assert_int_equal(count_at(&band.zeros, -1), 2);
    assert_int_equal(count_at(&high.zeros, 1), 4);
  }
}

static void repeated_roots_are_counted_and_close_ones_kept_apart(void **unused) {
  (void)unused;
  const PolesAndZeros direct =
      roots_of("tf(x, {1, 0, 0.5, 0, 0.0625}, {1, -3.6, 4.86, -2.916, 0.6561}, { form = 'df2' })");
  assert_int_equal(count_at(&direct.poles, 0.9), 4);
  assert_int_equal(count_at(&direct.zeros, 0.5 * I), 2);
  const PolesAndZeros critical = roots_of("svf(x, 200, 0.5)");
  assert_int_equal(count_at(&critical.poles, bilinear(-1, 200)), 2);
  const PolesAndZeros steep = roots_of("butterworth(x, 20, 16)");
  assert_int_equal(count_at(&steep.zeros, -1), 16);
  for (int k = 0; k < 8; k++)
    assert_int_equal(count_at(&steep.poles, bilinear(cexp(I * PI * (17 + 2 * k) / 32), 20)), 1);
}

static void delays_put_roots_at_the_origin(void **unused) {
  (void)unused;
  const PolesAndZeros plain = roots_of("delay(x, 1)");
  assert_int_equal(count_at(&plain.poles, 0), TEST_RATE);
  assert_int_equal(plain.zeros.list.count, 0);
  const PolesAndZeros pair = roots_of("delay(x, 100 / rate) + delay(x, 105 / rate)");
  assert_int_equal(count_at(&pair.poles, 0), 105);
  for (int k = 1; k <= 5; k += 2) assert_int_equal(count_at(&pair.zeros, cexp(I * PI * k / 5)), 1);
  const PolesAndZeros comb =
      roots_of("feedback(function(y) return x + 0.5 * delay(y, 64 / rate) end)");
  assert_int_equal(count_at(&comb.zeros, 0), 64);
  for (int k = 0; k <= 32; k++)
    assert_int_equal(count_at(&comb.poles, pow(0.5, 1.0 / 64) * cexp(I * PI * k / 32)), 1);
}

static void only_true_pairs_cancel(void **unused) {
  (void)unused;
  const PolesAndZeros whole = roots_of("rc(x, 100).lp + rc(x, 100).hp");
  assert_int_equal(whole.poles.list.items[0].cancelled, 2);
  assert_int_equal(roots_of("notch(x, 1, 10000)").poles.list.items[0].cancelled, 0);
}

static void verdicts(void **unused) {
  (void)unused;
  static const struct {
    const char *expression;
    Stability stability;
  } cases[] = {
      {"x", STABLE},
      {"svf(x, 1, 10000)", STABLE},
      {"ladder(x, 900, 0.9999)", STABLE},
      {"ladder(x, 900, 1)", MARGINAL},
      {"diode_ladder(x, 900, 1)", MARGINAL},
      {"ladder(x, 900, 1.0001, { model = 'circuit' })", UNSTABLE},
      {"integrator(x, 9) + integrator(x, 7)", MARGINAL},
      {"integrator(integrator(x, 9), 7)", UNSTABLE},
      {"onepole(onezero(x, 1, -1.5), 1, -1.5)", UNSTABLE},
      {"rc(x, 100) + onepole(noise(), 1, -1.5), onepole(x, 1, -1.5)", STABLE},
      {"feedback(function(y) return x + 0.5 * delay(y, 513 / rate) end)", STABLE},
      {"feedback(function(y) return x + 0.999 * delay(lowpass(y, 3000), 0.1) end)", STABLE},
      {"feedback(function(y) return x + 0.6 * delay(lowpass(y, 3000, 2), 0.1) end)", UNSTABLE},
      {"feedback(function(y) return x + delay(y, 600 / rate) end)", MARGINAL},
      {"feedback(function(y) return x + 0.5 * delay(y, 600) end)", UNKNOWN},
      {"onepole(feedback(function(y) return x + 0.5 * delay(y, 1) end), 1, 2)", UNSTABLE},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    if (roots_of(cases[i].expression).stability != cases[i].stability)
      fail_msg("%s", cases[i].expression);
}

// z^600 = 1.001, twice over.
static void poles_too_many_to_find_are_counted(void **unused) {
  (void)unused;
  const PolesAndZeros roots = study_roots(study_attempt(
      "for _ = 1, 2 do x = feedback(function(y) return x + 1.001 * delay(y, 600 / rate) end) end\n"
      "return x",
      TEST_RATE));
  assert_int_equal(roots.poles.outcome, ROOTS_TOO_MANY);
  assert_int_equal(roots.winding.outside, 1200);
}

static double complex product(const RootList *roots, double hz) {
  const double complex z = cexp(2 * PI * I * hz / TEST_RATE);
  double complex result = 1;
  for (uint32_t i = 0; i < roots->count; i++) {
    const double complex root = roots->items[i].z;
    result *= cpow((z - root) * (cimag(root) != 0 ? z - conj(root) : 1), roots->items[i].count);
  }
  return result;
}

// Filters wired at random, forwards and backwards. The roots and the response are found by separate
// means, and must differ by a constant factor.
static void the_roots_multiply_out_to_the_response(void **unused) {
  (void)unused;
  for (int seed = 1; seed <= 60; seed++) {
    const Study *mesh = study_attempt(
        text_of("math.randomseed(%d)\nlocal r, w = math.random, {}\n"
                "for i = 1, 6 do w[i] = wire() end\n"
                "local kinds = { z1, function(u) return delay(u, r(2, 9) / rate) end,\n"
                "  function(u) return rc(u, r(500, 9000)) end,\n"
                "  function(u) return highpass(u, r(500, 9000)) end }\n"
                "for i = 1, 6 do\n"
                "  w[i]:from(kinds[r(4)]((w[i - 1] or x) + (r() - 0.5) * w[r(6)]))\nend\n"
                "return w[6] + r(0, 1) * w[r(5)]",
                seed),
        TEST_RATE);
    assert_true(mesh->found);
    const PolesAndZeros roots = study_roots(mesh);
    double complex factors[4];
    for (int i = 0; i < 4; i++) {
      const double hz = 777 + 5555 * i;
      factors[i] =
          study_gain(mesh, hz) * product(&roots.poles.list, hz) / product(&roots.zeros.list, hz);
      if (!(cabs(factors[i] / factors[0] - 1) < 1e-7)) fail_msg("seed %d, %g Hz", seed, hz);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_ladder_has_its_poles_on_a_cross),
      cmocka_unit_test(repeated_roots_are_counted_and_close_ones_kept_apart),
      cmocka_unit_test(delays_put_roots_at_the_origin),
      cmocka_unit_test(only_true_pairs_cancel),
      cmocka_unit_test(verdicts),
      cmocka_unit_test(poles_too_many_to_find_are_counted),
      cmocka_unit_test(the_roots_multiply_out_to_the_response),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
