// Oscillators against their Fourier series.
#include "tests/support/support.h"

typedef struct {
  enum { SAW, TRIANGLE, PULSE } shape;
  double width;
} Wave;

static const Wave waves[] = {{SAW, 0}, {TRIANGLE, 0}, {PULSE, 0.5}, {PULSE, 0.02}};

static const char *call_of(const Wave *wave, const char *freq) {
  static const char *const names[] = {"saw", "triangle", "pulse"};
  const char *width = wave->shape == PULSE ? text_of(", %g", wave->width) : "";
  return text_of("%s(%s%s)", names[wave->shape], freq, width);
}

static Signal play(const Wave *wave, double hz, uint32_t frames) {
  const char *patch = text_of("return %s", call_of(wave, text_of("%.17g", hz)));
  return RENDER(patch, .frames = frames).channels[0];
}

// c, for the harmonic Re(c·e^(jkθ)).
static double complex ideal_harmonic(const Wave *wave, int k) {
  if (wave->shape == SAW) return -I * (k % 2 ? 2 : -2) / (PI * k);
  if (wave->shape == TRIANGLE) return -I * 8 * sin(k * PI / 2) / (PI * PI * k * k);
  return 4 * sin(PI * k * wave->width) / (PI * k) * cexp(-I * PI * k * wave->width);
}

// For a signal of whole periods of `hz`.
static double complex harmonic_at(Signal x, double hz) {
  return 2 * spectrum_at(x, hz, TEST_RATE) / x.count;
}

static void sine_follows_its_formula(void **state) {
  (void)state;
  const Signal swing = scaled(noise_signal(5000, 1), 40000), shift = noise_signal(5000, 2);
  const Signal expected = silence(5000);
  double turns = 0;
  for (uint32_t n = 0; n < expected.count; n++) {
    expected.samples[n] = sin(2 * PI * turns + 9 * shift.samples[n]);
    turns += swing.samples[n] / TEST_RATE;
  }
  const char *patch = "return sine(input(1), { phase = 9 * input(2) })";
  assert_close(RENDER(patch, .inputs = {swing, shift}).channels[0], expected, 1e-11);
}

static void sine_keeps_its_phase(void **state) {
  (void)state;
  const Signal y = RENDER("return sine(997)", .frames = 20 * TEST_RATE).channels[0];
  assert_close(tail(y, TEST_RATE), tone_signal(TEST_RATE, 997, TEST_RATE), 1e-8);
}

static void harmonics_are_ideal_to_16_kHz(void **state) {
  (void)state;
  for (const Wave *wave = waves; wave < waves + COUNT_OF(waves); wave++)
    for (int hz = 130; hz <= 16000; hz = 2 * hz + 110) {
      const Signal y = play(wave, hz, 4800);
      for (int k = 1; k * hz <= 16000; k++) {
        const double complex ideal = ideal_harmonic(wave, k);
        const double allowed = 0.035 * cabs(ideal) + 1e-4;  // 0.3 dB
        assert_near(cabs(harmonic_at(y, k * hz) - ideal), 0, allowed);
      }
    }
}

// `cycles` shares no factor with `frames`, so each alias has a bin of its own.
static double worst_alias(const Wave *wave, uint32_t cycles, uint32_t frames) {
  const double hz = (double)cycles * TEST_RATE / frames, first = ceil(32000 / hz);
  const Signal y = play(wave, hz, frames);
  double worst = 0;
  for (int k = 0; k < 60; k++) {
    const double alias = fabs(remainder((first + k) * hz, TEST_RATE));
    if (alias < 16000) worst = fmax(worst, cabs(harmonic_at(y, alias)));
  }
  return decibels(worst / cabs(harmonic_at(y, hz)));
}

static void aliases_are_70_dB_down(void **state) {
  (void)state;
  for (const Wave *wave = waves; wave < waves + COUNT_OF(waves); wave++) {
    double worst = worst_alias(wave, 879, 16000);  // 2637 Hz
    print_message("%s: %.1f dB at 2637 Hz", call_of(wave, "f"), worst);
    for (uint32_t cycles = 9; cycles < 960; cycles += 2 + cycles / 32 * 2)
      worst = fmax(worst, worst_alias(wave, cycles, 2048));
    print_message(", %.1f dB from 210 Hz to 22 kHz\n", worst);
    assert_true(worst < -70);
  }
}

static void peaks_are_near_1(void **state) {
  (void)state;
  for (const Wave *wave = waves; wave < waves + COUNT_OF(waves); wave++)
    for (int hz = 11; hz < 5000; hz *= 3) assert_near(peak_of(play(wave, hz, 4800)), 1.1, 0.25);
}

static void a_negative_frequency_runs_backwards(void **state) {
  (void)state;
  for (const Wave *wave = waves; wave < waves + COUNT_OF(waves); wave++) {
    const Signal forward = play(wave, 1300, 481), reversed = silence(481);
    for (uint32_t n = 0; n <= 480; n++) reversed.samples[n] = forward.samples[480 - n];
    assert_close(play(wave, -1300, 481), reversed, 1e-10);
  }
}

static void at_rest_the_phase_draws_the_ideal_wave(void **state) {
  (void)state;
  const Signal phase = scaled(noise_signal(200, 1), 3), saw = silence(200), triangle = silence(200);
  for (uint32_t n = 0; n < phase.count; n++) {
    saw.samples[n] = phase.samples[n] / PI;
    triangle.samples[n] = asin(sin(phase.samples[n])) * 2 / PI;
  }
  assert_close(render_mono("return saw(0, { phase = input() })", phase), saw, 1e-12);
  assert_close(render_mono("return triangle(0, { phase = input() })", phase), triangle, 1e-12);
}

static void a_pulse_of_no_width_is_flat(void **state) {
  (void)state;
  const Rendering out = RENDER("return pulse(440, 0), pulse(440, 1)");
  assert_close(out.channels[0], constant_signal(1000, -1), 1e-11);
  assert_close(out.channels[1], constant_signal(1000, 1), 1e-11);
}

static void a_wild_frequency_leaves_no_trace(void **state) {
  (void)state;
  const Signal hz = constant_signal(6000, 1000), wild = noise_signal(1000, 1);
  for (uint32_t n = 0; n < wild.count; n++) hz.samples[n] = wild.samples[n] * pow(10, n % 12);
  for (const Wave *wave = waves; wave < waves + COUNT_OF(waves); wave++) {
    const Signal y = render_mono(text_of("return %s", call_of(wave, "input()")), hz);
    assert_true(peak_of(y) < 1.5);
    assert_near(cabs(harmonic_at(tail(y, 4800), 1000)) / cabs(ideal_harmonic(wave, 1)), 1, 0.01);
  }
  assert_true(peak_of(RENDER("return saw(33000) + triangle(-1e9)").channels[0]) == 0);
}

static void an_oscillator_may_drive_its_own_phase(void **state) {
  (void)state;
  const Signal y =
      RENDER("return feedback(function(y) return sine(440, { phase = 0.8 * y }) end)").channels[0];
  for (uint32_t n = 0; n < y.count; n++)
    assert_near(y.samples[n], sin(2 * PI * 440 * n / TEST_RATE + 0.8 * y.samples[n]), 1e-7);

  const Rendering out = RENDER(
      "local y = feedback(function(y) return saw(440, { phase = -0.01 * y }) end)\n"
      "return y, saw(440, { phase = -0.01 * y })");
  assert_close(out.channels[0], out.channels[1], 1e-7);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sine_follows_its_formula),
      cmocka_unit_test(sine_keeps_its_phase),
      cmocka_unit_test(harmonics_are_ideal_to_16_kHz),
      cmocka_unit_test(aliases_are_70_dB_down),
      cmocka_unit_test(peaks_are_near_1),
      cmocka_unit_test(a_negative_frequency_runs_backwards),
      cmocka_unit_test(at_rest_the_phase_draws_the_ideal_wave),
      cmocka_unit_test(a_pulse_of_no_width_is_flat),
      cmocka_unit_test(a_wild_frequency_leaves_no_trace),
      cmocka_unit_test(an_oscillator_may_drive_its_own_phase),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
