// Reset, phase, hard sync and a moving width. A periodic wave is compared with the Fourier series
// of its ideal shape, which is summed finely.
#include "tests/support/support.h"

// A period of `cycles` in FRAMES samples, which share no factor, gives each alias a bin of its own.
enum { FRAMES = 1024, SETTLE = 2048 };

static double bin_hz(double bin) { return bin * TEST_RATE / FRAMES; }

static Signal settled(const char *patch) {
  return tail(RENDER(patch, .frames = SETTLE + FRAMES).channels[0], FRAMES);
}

static double complex line_at(Signal y, uint32_t bin) {
  return 2 * spectrum_at(y, bin_hz(bin), TEST_RATE) / FRAMES;
}

static double alias_decibels(Signal y, uint32_t cycles) {
  double harmonic = 0, alias = 0;
  for (uint32_t bin = 1; bin < FRAMES / 3; bin++) {
    double *strongest = bin % cycles ? &alias : &harmonic;
    *strongest = fmax(*strongest, cabs(line_at(y, bin)));
  }
  return decibels(alias / harmonic);
}

static double ideal_sine(double p) { return sin(2 * PI * p); }
static double ideal_saw(double p) { return 2 * (p - round(p)); }
static double ideal_pulse(double p) { return p - floor(p) < 0.5 ? 1 : -1; }
static double ideal_triangle(double p) { return asin(ideal_sine(p)) * 2 / PI; }

static const struct {
  const char *name;
  double (*at)(double phase);
} waves[] = {
    {"sine", ideal_sine}, {"saw", ideal_saw}, {"pulse", ideal_pulse}, {"triangle", ideal_triangle}};

static Signal synced(size_t wave, double hz, uint32_t cycles) {
  return settled(text_of("return %s(%.17g, { sync = %.17g, phase = math.pi / 5 })",
                         waves[wave].name, hz, bin_hz(cycles)));
}

static void sync_has_the_harmonics_of_a_wave_cut_short(void **state) {
  (void)state;
  enum { CYCLES = 19, POINTS = 8000 };
  static const double ratios[] = {0.7, 2, 2.66, -3.3};
  for (size_t w = 0; w < COUNT_OF(waves); w++)
    for (size_t r = 0; r < COUNT_OF(ratios); r++) {
      const Signal y = synced(w, ratios[r] * bin_hz(CYCLES), CYCLES);
      for (uint32_t k = 1; k <= 12; k++) {
        double complex ideal = 0;
        for (int i = 0; i < POINTS; i++) {
          const double t = (i + 0.5) / POINTS;
          ideal += 2 * waves[w].at(ratios[r] * t + 0.1) * cexp(-2 * PI * I * k * t) / POINTS;
        }
        assert_near(cabs(line_at(y, k * CYCLES) - ideal), 0, 0.035 * cabs(ideal) + 0.003);
      }
    }
}

static void sync_keeps_its_aliases_60_dB_down(void **state) {
  (void)state;
  static const double pitches[] = {-5555, 4321, 9000, 10100, 13000, 19000};
  static const uint32_t masters[] = {7, 43, 85};  // 328 Hz to 4 kHz
  for (size_t w = 0; w < COUNT_OF(waves); w++)
    for (size_t p = 0; p < COUNT_OF(pitches); p++)
      for (size_t m = 0; m < COUNT_OF(masters); m++)
        assert_true(alias_decibels(synced(w, pitches[p], masters[m]), masters[m]) < -60);
}

static void a_sync_of_0_runs_free_and_a_wild_one_stays_in_bounds(void **state) {
  (void)state;
  const Signal wild = noise_signal(1000, 1);
  for (uint32_t n = 0; n < wild.count; n++) wild.samples[n] *= pow(10, n / 10 % 10);
  for (size_t w = 0; w < COUNT_OF(waves); w++) {
    const Rendering out = RENDER(
        text_of("local f = %s\nreturn f(441, { sync = 0 }), f(441), f(441, { sync = input() }),"
                "f(input(), { sync = 300 }), f(0, { sync = 300 }), f(0)",
                waves[w].name),
        .inputs = {wild});
    assert_close(out.channels[0], out.channels[1], 1e-8);
    assert_true(peak_of(out.channels[2]) < 2.5 && peak_of(out.channels[3]) < 2.5);
    for (uint32_t n = 0; n < wild.count; n++)
      assert_near(out.channels[4].samples[n], out.channels[5].samples[n], 1e-5);
  }
}

static void a_reset_is_a_new_start(void **state) {
  (void)state;
  static const char *const calls[] = {"sine(443, { phase = 1, ",
                                      "saw(443, { sync = 301, ",
                                      "pulse(443, 0.3, { ",
                                      "triangle(-443, { ",
                                      "phasor(443, { phase = -2, ",
                                      "metro(443, { ",
                                      "seq(1, { 1, 2, 3 }, { ",
                                      "seq(metro(rate / 70), { 1, 2, 3 }, { ",
                                      "seq(z1(metro(rate / 70)), { 1, 2, 3 }, { "};
  const Signal gate = silence(1400);
  for (uint32_t n = 700; n < 900; n++) gate.samples[n] = 0.2;
  for (size_t i = 0; i < COUNT_OF(calls); i++) {
    const Signal y = render_mono(text_of("return %s reset = input() })", calls[i]), gate);
    assert_close(tail(y, 700), RENDER(text_of("return %s })", calls[i]), .frames = 700).channels[0],
                 1e-12);
  }
}

static void a_phase_is_a_head_start(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local quarter = { phase = math.pi / 2 }\n"
      "return phasor(480, quarter), phasor(480), pulse(480, 0.3, quarter), pulse(480, 0.3)");
  for (uint32_t c = 0; c < 4; c += 2)
    assert_close(slice(out.channels[c], 0, 975), tail(out.channels[c + 1], 975), 1e-10);
}

static void a_fast_width_keeps_its_aliases_45_dB_down(void **state) {
  (void)state;
  static const uint32_t cases[][2] = {{3, 1}, {3, 7}, {3, 29}, {9, 2}, {9, 11}, {21, 3}, {57, 1}};
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    for (int depth = 5; depth <= 45; depth += 20)
      for (int sign = -1; sign <= 1; sign += 2) {
        const double hz = bin_hz(cases[i][0]);
        const Signal y = settled(text_of("return pulse(%.17g, 0.5 + %d / 100 * sine(%.17g))",
                                         sign * hz, depth, cases[i][1] * hz));
        assert_true(alias_decibels(y, cases[i][0]) < -45);
      }
}

// Two saws draw a pulse whose edges take no notice of the width's motion.
static void a_slow_or_stepped_width_leaves_the_edges_sharp(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local w = seq(metro(40), { 0.2, 0.7, 0.4 }) + 0.15 * sine(8)\n"
      "local function ramp(p) return saw(110, { phase = 2 * math.pi * (p + 0.5) }) end\n"
      "return pulse(110, w), ramp(-w) - ramp(0) + 2 * w - 1",
      .frames = 9600);
  assert_close(out.channels[0], out.channels[1], 1e-10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sync_has_the_harmonics_of_a_wave_cut_short),
      cmocka_unit_test(sync_keeps_its_aliases_60_dB_down),
      cmocka_unit_test(a_sync_of_0_runs_free_and_a_wild_one_stays_in_bounds),
      cmocka_unit_test(a_reset_is_a_new_start),
      cmocka_unit_test(a_phase_is_a_head_start),
      cmocka_unit_test(a_fast_width_keeps_its_aliases_45_dB_down),
      cmocka_unit_test(a_slow_or_stepped_width_leaves_the_edges_sharp),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
