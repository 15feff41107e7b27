// Combs, the reverb, the chorus and the frequency shifter, against theory.
#include <math.h>

#include "tests/support/support.h"

static void combs_follow_their_recursions(void **state) {
  (void)state;
  const Signal x = noise_signal(1000, 1), comb = silence(1000), diffuser = silence(1000);
  for (uint32_t n = 0; n < x.count; n++) {
    comb.samples[n] = x.samples[n] + (n < 48 ? 0 : -0.8 * comb.samples[n - 48]);
    diffuser.samples[n] =
        -0.7 * x.samples[n] + (n < 48 ? 0 : x.samples[n - 48] + 0.7 * diffuser.samples[n - 48]);
  }
  assert_close(render_mono("return comb(input(), 0.001, -0.8)", x), comb, 1e-13);
  assert_close(render_mono("return diffuser(input(), 0.001, 0.7)", x), diffuser, 1e-13);
  // y = x + 0.5·y
  assert_close(render_mono("return comb(input(), 0, 0.5)", x), scaled(x, 2), 1e-13);
}

// From the fall between two windows, each a quarter of `time` long.
static double decay_time(Signal y, double time) {
  const uint32_t window = (uint32_t)(time / 4 * TEST_RATE);
  const double fall =
      decibels(rms_of(slice(y, window, window)) / rms_of(slice(y, 3 * window, window)));
  return time / 2 * 60 / fall;
}

static void the_reverb_decays_on_time(void **state) {
  (void)state;
  static const double times[] = {0.4, 1};
  for (size_t i = 0; i < COUNT_OF(times); i++) {
    const Rendering out = RENDER(text_of("return reverb(input(), %g, { damping = 0 })", times[i]),
                                 .inputs = {impulse_signal((uint32_t)(times[i] * TEST_RATE))});
    const Signal left = out.channels[0], right = out.channels[1];
    assert_near(decay_time(left, times[i]) / times[i], 1, 0.05);
    double shared = 0;
    for (uint32_t n = 0; n < left.count; n++) shared += left.samples[n] * right.samples[n];
    assert_near(shared / left.count / rms_of(left) / rms_of(right), 0, 0.15);
    if (times[i] >= 1) assert_near(decibels(rms_of(left) * sqrt(left.count)), 0, 3);
  }
}

static void damping_shortens_the_treble(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local y = reverb(input(), 1.2, { damping = 0.5 })[1]\n"
      "return y:butterworth(300, 8), y:butterworth(5300, 16):butterworth(4700, 16).hp",
      .inputs = {impulse_signal(TEST_RATE * 6 / 5)});
  assert_near(decay_time(out.channels[0], 1.2), 1.2, 0.12);
  assert_near(decay_time(out.channels[1], 0.66), 0.66, 0.05);
}

// Of Gaussian noise, 31.7% of the samples lie past one standard deviation; of separate echoes, few.
static void the_reverb_is_dense_within_a_tenth_of_a_second(void **state) {
  (void)state;
  const Signal y = tail(render_mono("return reverb(input(), 3)", impulse_signal(6000)), 1200);
  const double deviation = rms_of(y);
  double past = 0;
  for (uint32_t n = 0; n < y.count; n++) past += fabs(y.samples[n]) > deviation;
  assert_near(past / y.count, 0.317, 0.04);
}

// What it was fed before the edit must ring on, as if the edit had been there from the start.
static void a_tail_rings_on_through_an_edit(void **state) {
  (void)state;
  const char *const edited =
      "local x = input() return 0 * reverb(sine(1), 5, { size = 2 })[1] + reverb(x, 1)[1] + "
      "chorus(x)[2] + limiter(x, -20) + compressor(x, -30, 3) + shift(x, 5)";
  const Signal x = noise_signal(9000, 1);
  const Rendering out = RENDER(
      "local x = input() return reverb(x, 1)[1] + chorus(x)[2] + limiter(x, -20) + "
      "compressor(x, -30, 3) + shift(x, 5)",
      .inputs = {x}, .changes = {{.frame = 4096, .patch = edited}});
  assert_close(out.channels[0], render_mono(edited, x), 1e-9);
}

static void the_chorus_moves_two_delays(void **state) {
  (void)state;
  const Signal x = tone_signal(6000, 100, TEST_RATE);
  const Rendering out =
      RENDER("return chorus(input(), { depth = 0.4, speed = 7, mix = 0.25 })", .inputs = {x});
  for (uint32_t n = 1000; n < x.count; n++) {
    const double t = (double)n / TEST_RATE, angle = 2 * M_PI * 7 * t;
    const double times[] = {0.011 + 0.002 * sin(angle), 0.015 + 0.002 * cos(angle)};
    for (uint32_t i = 0; i < 2; i++)
      assert_near(out.channels[i].samples[n],
                  0.75 * x.samples[n] + 0.25 * sin(2 * M_PI * 100 * (t - times[i])), 1e-6);
  }
}

static void hilbert_s_outputs_are_a_right_angle_apart(void **state) {
  (void)state;
  static const double rates[] = {8000, 44100, 96000};
  for (size_t i = 0; i < COUNT_OF(rates); i++) {
    const double rate = rates[i], highest = fmin(20000, 0.45 * rate);
    const Rendering out = RENDER("local h = hilbert(input()) return h.re, h.im", .rate = rate,
                                 .inputs = {impulse_signal((uint32_t)(rate / 2))});
    for (int step = 0; step <= 20; step++) {
      const double hz = 20 * pow(highest / 20, step / 20.0);
      const double complex re = spectrum_at(out.channels[0], hz, rate);
      assert_near(cabs(re), 1, 1e-4);
      assert_near(carg(re / spectrum_at(out.channels[1], hz, rate)) * 180 / M_PI, 90, 0.1);
    }
  }
}

static void a_shift_has_no_image(void **state) {
  (void)state;
  static const double cases[][2] = {{40, 500}, {1000, -300}, {18000, 300}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const double hz = cases[i][0], shift = cases[i][1];
    const Signal y = tail(render_mono(text_of("return shift(input(), %g)", shift),
                                      tone_signal(TEST_RATE / 2, hz, TEST_RATE)),
                          TEST_RATE / 4);
    assert_near(cabs(partial_at(y, hz + shift, TEST_RATE)), 1, 1e-3);
    assert_true(decibels(cabs(partial_at(y, fabs(hz - shift), TEST_RATE))) < -63);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(combs_follow_their_recursions),
      cmocka_unit_test(the_reverb_decays_on_time),
      cmocka_unit_test(damping_shortens_the_treble),
      cmocka_unit_test(the_reverb_is_dense_within_a_tenth_of_a_second),
      cmocka_unit_test(a_tail_rings_on_through_an_edit),
      cmocka_unit_test(the_chorus_moves_two_delays),
      cmocka_unit_test(hilbert_s_outputs_are_a_right_angle_apart),
      cmocka_unit_test(a_shift_has_no_image),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
