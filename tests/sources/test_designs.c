// The classic filter designs, against their defining gains.
#include "tests/support/support.h"

enum { CUTOFF = 4000, FRAMES = 8192 };

static Rendering impulse_responses(const char *call) {
  return RENDER(text_of("local x, hz = input(), %d\nlocal f = %s\nreturn f.lp, f.hp", CUTOFF, call),
                .inputs = {impulse_signal(FRAMES)});
}

// At the frequency that the bilinear transform maps to `omega` times the cutoff.
static double complex response_at(Signal y, double omega) {
  return spectrum_at(y, atan(omega * tan(PI * CUTOFF / TEST_RATE)) / PI, 1);
}

// The low-pass's, which the high-pass must mirror.
static double complex mirrored_response(const Rendering *out, double omega) {
  const double complex low = response_at(out->channels[0], omega);
  assert_near(cabs(low - conj(response_at(out->channels[1], 1 / omega))), 0, 1e-9);
  return low;
}

static void chebyshev_follows_its_polynomial(void **state) {
  (void)state;
  for (int order = 1; order <= 8; order++) {
    const Rendering out = impulse_responses(text_of("chebyshev(x, hz, %d, {ripple = 2})", order));
    for (int i = 1; i < 12; i++) {
      const double omega = i / 8.0, t = creal(ccos(order * cacos(omega)));
      assert_near(cabs(mirrored_response(&out, omega)), 1 / sqrt(1 + (pow(10, 0.2) - 1) * t * t),
                  1e-9);
    }
  }
}

// The expected gains are from SciPy's ellipap(order, 0.5, 50).
static void elliptic_has_the_gains_of_its_prototype(void **state) {
  (void)state;
  static const double omegas[] = {0.4, 0.9, 1, 1.1, 1.5, 6};
  static const double gains[][COUNT_OF(omegas)] = {
      {-0.083970, -0.409325, -0.500000, -0.598066, -1.053540, -7.318034},
      {-0.238777, -0.198641, -0.500000, -0.956671, -3.988772, -28.604698},
      {-0.442641, -0.020374, -0.500000, -1.827495, -11.074117, -51.280119},
      {-0.000190, -0.058811, -0.500000, -3.939519, -23.093302, -62.295244},
      {-0.475157, -0.360165, -0.500000, -8.736661, -53.454822, -51.062844},
      {-0.078839, -0.471339, -0.500000, -17.843383, -58.865261, -55.122706},
      {-0.389675, -0.054754, -0.500000, -35.318190, -50.038019, -51.900821},
  };
  for (size_t order = 1; order <= COUNT_OF(gains); order++) {
    const Rendering out =
        impulse_responses(text_of("elliptic(x, hz, %zu, { ripple = 0.5, stop = 50 })", order));
    for (size_t i = 0; i < COUNT_OF(omegas); i++)
      assert_near(decibels(cabs(mirrored_response(&out, omegas[i]))), gains[order - 1][i], 1e-5);
  }
}

static void bessel_has_a_flat_delay_and_half_the_power_at_the_cutoff(void **state) {
  (void)state;
  for (int order = 4; order <= 24; order += 5) {
    const Rendering out = impulse_responses(text_of("bessel(x, hz, %d)", order));
    assert_near(cabs(mirrored_response(&out, 1)), sqrt(0.5), 1e-9);
    assert_near(carg(mirrored_response(&out, 0.1)), 10 * carg(mirrored_response(&out, 0.01)), 1e-9);
  }
}

static void a_crossover_adds_up_flat(void **state) {
  (void)state;
  for (int order = 2; order <= 8; order += 2) {
    const Rendering out = impulse_responses(text_of("crossover(x, hz, %d)", order));
    for (int i = -3; i <= 3; i++) {
      const double omega = pow(1.5, i);
      const double complex low = mirrored_response(&out, omega);
      assert_near(cabs(low), 1 / (1 + pow(omega, order)), 1e-9);
      assert_near(cabs(low + (order % 4 ? -1 : 1) * response_at(out.channels[1], omega)), 1, 1e-9);
    }
  }
}

static void a_fast_sweep_stays_in_bounds(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local x, hz = input(), 2000 * 2 ^ (3 * sine(40))\n"
      "return chebyshev(x, hz, 7), elliptic(x, hz, 6).hp, bessel(x, hz, 5), crossover(x, hz).hp",
      .inputs = {noise_signal(4800, 1)});
  for (uint32_t c = 0; c < out.channel_count; c++) assert_near(peak_of(out.channels[c]), 2, 1.7);
}

static void an_impossible_design_is_refused(void **state) {
  (void)state;
  assert_mistake("\nreturn crossover(input(), 500, 3)", "patch.lua:2: crossover: .*even");
  assert_mistake("return elliptic(input(), 500, 4, { ripple = 6, stop = 3 })",
                 "more than 'ripple'");
  assert_mistake("return elliptic(input(), 500, 32, { stop = 10 })", "bands would touch");
  assert_mistake("return bessel(input(), 500, 0)", "patch.lua:1: bessel: 'order'");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(chebyshev_follows_its_polynomial),
      cmocka_unit_test(elliptic_has_the_gains_of_its_prototype),
      cmocka_unit_test(bessel_has_a_flat_delay_and_half_the_power_at_the_cutoff),
      cmocka_unit_test(a_crossover_adds_up_flat),
      cmocka_unit_test(a_fast_sweep_stays_in_bounds),
      cmocka_unit_test(an_impossible_design_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
