// Results from Zavalishin's The Art of VA Filter Design and Smith's Introduction to Digital
// Filters, measured on the nodes.
#include "tests/filters/theory.h"

static Signal ringing(const char *expression, uint32_t frames) {
  return render_mono(text_of("local x = input() return %s", expression), impulse_signal(frames));
}

static double gain_of(Signal response, double hz) {
  return cabs(spectrum_at(response, hz, TEST_RATE));
}

static void ladder_band_pass_gain_is_one_over_four_minus_k(void **state) {
  (void)state;
  static const double feedbacks[] = {0, 1, 3, 3.9};
  for (size_t i = 0; i < COUNT_OF(feedbacks); i++) {
    const double k = feedbacks[i];
    assert_near(gain_of(ringing(text_of("ladder(x, 9000, %g / 4).bp", k), 6000), 9000), 1 / (4 - k),
                1e-8);
  }
}

// The level at the end, over the level once the other poles have died away.
static double growth_of(Signal y) {
  return cabs(partial_at(tail(y, 2000), pitch_of(tail(y, 2000), TEST_RATE), TEST_RATE)) /
         cabs(partial_at(slice(y, 2000, 2000), pitch_of(tail(y, 2000), TEST_RATE), TEST_RATE));
}

static void check_threshold(const char *node, double pitch) {
  const Signal steady = ringing(text_of("%s(x, 3000, 1)", node), 12000);
  assert_near(pitch_of(tail(steady, 10000), TEST_RATE), pitch, 0.01);
  assert_near(growth_of(steady), 1, 1e-6);
  assert_true(growth_of(ringing(text_of("%s(x, 3000, 0.995)", node), 12000)) < 0.5);
  const char *beyond = text_of("%s(1e-6 * x, 3000, 1.005, { model = 'circuit' })", node);
  assert_true(growth_of(ringing(beyond, 12000)) > 2);
}

static void ladders_oscillate_from_k_of_4_and_17(void **state) {
  (void)state;
  check_threshold("ladder", 3000);
  check_threshold("diode_ladder", atan(gain_at(3000) / sqrt(2)) * TEST_RATE / PI);
}

static void svf_oscillates_with_negative_damping(void **state) {
  (void)state;
  static const char *const models[] = {"saturating", "damped"};
  for (size_t i = 0; i < COUNT_OF(models); i++) {
    const char *node = text_of("svf(x, 1000, { damping = -0.01, model = '%s' })", models[i]);
    const Signal y = ringing(node, 24000);
    assert_near(pitch_of(tail(y, 4800), TEST_RATE), 1000, 10);
    assert_near(growth_of(tail(y, 8000)), 1, 1e-3);
  }
}

static void resonators_hold_their_gain_over_a_full_sweep(void **state) {
  (void)state;
  const double R = exp(-PI * 400 / TEST_RATE);
  for (int hz = 0; hz < 24000; hz += hz < 1000 ? 250 : 2290) {
    assert_near(gain_of(ringing(text_of("resonator(x, %d, 400)", hz), 1500), hz), 1, 1e-9);
    const Signal y = ringing(text_of("resonator(x, %d, 400, { norm = 'peak' })", hz), 1500);
    const double peak =
        acos(2 * R / (1 + R * R) * cos(2 * PI * hz / TEST_RATE)) * TEST_RATE / (2 * PI);
    assert_near(gain_of(y, peak), 1, 1e-9);
    assert_true(gain_of(y, peak - 10) < 1 && gain_of(y, peak + 10) < 1);
  }
}

// 1/A = g/(1 − p·z⁻¹) + its conjugate, where g = p/(p − p̄) = e^(j(θ − π/2))/(2·sin θ).
static void a_two_pole_is_two_complex_one_poles(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local R, theta = math.exp(-math.pi * 80 / rate), 2 * math.pi * 1500 / rate\n"
      "local residue = { gain = 0.5 / math.sin(theta), phase = theta - math.pi / 2 }\n"
      "return twopole(input(), 1, -2 * R * math.cos(theta), R * R),\n"
      "  2 * complex_resonator(input(), 1500, 80, residue).re",
      .inputs = {noise_signal(2000, 1)});
  assert_close(out.channels[1], out.channels[0], 1e-11);
}

// Both have settled on a steady input when the cutoff jumps up a hundredfold.
static void a_cutoff_jump_jolts_the_direct_form_only(void **state) {
  (void)state;
  const Signal cutoff = constant_signal(4200, 100), steady = constant_signal(200, 1);
  for (uint32_t n = 4000; n < cutoff.count; n++) cutoff.samples[n] = 10000;
  const Rendering out = RENDER(
      "local g = tan(math.pi * input() / rate)\n"
      "local b = g / (1 + g)\n"
      "return rc(1, input()), biquad(1, b, b, 0, 2 * b - 1, 0, { form = 'df2' })",
      .inputs = {cutoff});
  assert_close(slice(out.channels[1], 0, 4000), slice(out.channels[0], 0, 4000), 1e-12);
  assert_close(tail(out.channels[0], 200), steady, 1e-12);
  assert_true(error_of(tail(out.channels[1], 200), steady) > 10);
}

static void shelves_reach_half_their_decibels_at_the_cutoff(void **state) {
  (void)state;
  assert_near(decibels(gain_of(ringing("lowshelf(x, 15000, 18)", 500), 15000)), 9, 1e-9);
  assert_near(decibels(gain_of(ringing("highshelf(x, 15000, -18)", 500), 15000)), -9, 1e-9);
}

// With z1 it rings at a quarter of the rate, where tan(θ/2) = 1.
static void warping_scales_a_filters_frequencies(void **state) {
  (void)state;
  const Signal y = ringing("feedback(function(y) return x - y:warp(0.5):warp(0.5) end)", 6000);
  assert_near(pitch_of(tail(y, 5000), TEST_RATE), atan(0.5) * TEST_RATE / PI, 0.2);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ladder_band_pass_gain_is_one_over_four_minus_k),
      cmocka_unit_test(ladders_oscillate_from_k_of_4_and_17),
      cmocka_unit_test(svf_oscillates_with_negative_damping),
      cmocka_unit_test(resonators_hold_their_gain_over_a_full_sweep),
      cmocka_unit_test(a_two_pole_is_two_complex_one_poles),
      cmocka_unit_test(a_cutoff_jump_jolts_the_direct_form_only),
      cmocka_unit_test(shelves_reach_half_their_decibels_at_the_cutoff),
      cmocka_unit_test(warping_scales_a_filters_frequencies),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
