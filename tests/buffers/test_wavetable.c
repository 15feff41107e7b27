// The wavetable oscillator, against the Fourier series of its cycles.
#include "tests/support/support.h"

#define WAVES                                                                  \
  "local function cycle(count, shape, t)\n"                                    \
  "  t = t or {}\n"                                                            \
  "  for n = 0, count - 1 do t[#t + 1] = shape(2 * math.pi * n / count) end\n" \
  "  return t\n"                                                               \
  "end\n"

// What is left of x under a third of the rate once the harmonics of `hz` are passed over, as a
// share of the wave's amplitude. The signal holds whole periods of `step` Hz.
static double worst_alias(Signal x, int hz, int step) {
  double worst = 0;
  for (int at = step; at < TEST_RATE / 3; at += step)
    if (at % hz) worst = fmax(worst, 2 * cabs(spectrum_at(x, at, TEST_RATE)) / x.count);
  return worst / (sqrt(2) * rms_of(x));
}

// Noise is the hardest cycle, as its top harmonics are as strong as any. Its length is a prime.
static void harmonics_are_whole_and_aliases_are_gone(void **state) {
  (void)state;
  enum { STEP = 50 };
  static const int pitches[] = {350, 850, 2650, 5450, 8050, 15950};
  const Signal cycle = noise_signal(211, 1);
  for (size_t i = 0; i < COUNT_OF(pitches); i++) {
    const int hz = pitches[i];
    const Signal y = RENDER(text_of("return wavetable(%d, 'a.wav')", hz), .sound = cycle,
                            .frames = TEST_RATE / STEP, .native = true)
                         .channels[0];
    assert_true(decibels(worst_alias(y, hz, STEP)) < -80);
    for (int k = 0; k * hz < TEST_RATE / 3; k++) {
      const double complex wanted = spectrum_at(cycle, k, cycle.count) / cycle.count;
      assert_near(cabs(spectrum_at(y, k * hz, TEST_RATE) / y.count - wanted), 0, 1e-5);
    }
  }
}

static void a_slow_wave_passes_through_its_frames(void **state) {
  (void)state;
  for (uint32_t count = 1; count <= 9; count++) {
    const Signal cycle = noise_signal(count, count), picked = silence(count);
    const Signal y =
        RENDER(text_of("return wavetable(rate / %u, 'a.wav')", 10 * count), .sound = cycle)
            .channels[0];
    for (uint32_t n = 0; n < count; n++) picked.samples[n] = y.samples[10 * n];
    assert_close(picked, cycle, 2e-4);
  }
}

static void position_fades_through_the_cycles(void **state) {
  (void)state;
  const Rendering out =
      RENDER(WAVES
             "local t = cycle(100, math.sin, cycle(100, math.cos, cycle(100, function(a) return "
             "math.sin(3 * a) end)))\n"
             "local p = 0.5 + input()\n"
             "local q = 2 * min(max(p, 0), 1)\n"
             "return wavetable(-440, t, p, { cycle = 100 }), max(1 - q, 0) * sine(-1320) +"
             "(1 - abs(q - 1)) * sine(-440, { phase = math.pi / 2 }) + max(q - 1, 0) * sine(-440)",
             .inputs = {noise_signal(1000, 1)});
  assert_close(out.channels[0], out.channels[1], 2e-4);
}

static void a_file_has_cycles_of_2048(void **state) {
  (void)state;
  const Signal sound = tone_signal(4096, 1, 2048);
  const Signal y = RENDER("return wavetable(1000, 'a.wav', 0.5)", .sound = sound).channels[0];
  assert_close(y, tone_signal(1000, 1000, TEST_RATE), 2e-4);
  const Signal z =
      RENDER("return wavetable(1000, 'a.wav')", .sound = slice(sound, 0, 2047)).channels[0];
  assert_near(pitch_of(z, TEST_RATE), 1000, 0.1);
}

static void phase_and_reset_are_as_on_sine(void **state) {
  (void)state;
  const Rendering out = RENDER(WAVES
                               "local o = { phase = 9 * input(), reset = metro(70) }\n"
                               "return wavetable(441, cycle(64, math.sin), o), sine(441, o)",
                               .inputs = {noise_signal(3000, 1)});
  assert_close(out.channels[0], out.channels[1], 2e-4);
}

// A level that came or went in one sample would be a step in this, the second harmonic's strength.
static void harmonics_leave_gently(void **state) {
  (void)state;
  const Signal y =
      RENDER(WAVES
             "local t, hz = cycle(16, function(a) return math.cos(2 * a) end), 6000 + 12000 * "
             "phasor(4)\n"
             "local a, b = wavetable(hz, t), wavetable(hz, t, { phase = math.pi / 4 })\n"
             "return sqrt(a * a + b * b)",
             .frames = 11000)
          .channels[0];
  assert_near(y.samples[0], 1, 1e-3);
  assert_near(y.samples[y.count - 1], 0, 1e-3);
  for (uint32_t n = 1; n < y.count; n++) assert_near(y.samples[n], y.samples[n - 1], 2e-3);
}

static void mistakes_are_named(void **state) {
  (void)state;
  assert_mistake("\nreturn wavetable(1, { 1, 2, 3 }, 0, { cycle = 2 })",
                 ":2: .*whole number of cycles");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(harmonics_are_whole_and_aliases_are_gone),
      cmocka_unit_test(a_slow_wave_passes_through_its_frames),
      cmocka_unit_test(position_fades_through_the_cycles),
      cmocka_unit_test(a_file_has_cycles_of_2048),
      cmocka_unit_test(phase_and_reset_are_as_on_sine),
      cmocka_unit_test(harmonics_leave_gently),
      cmocka_unit_test(mistakes_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
