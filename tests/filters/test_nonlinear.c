// The nonlinear models hold their equations at every sample, while the cutoff moves at audio rate.
#include "tests/filters/theory.h"

enum { FRAMES = 400 };

static double softsign(double x) { return x / (1 + fabs(x)); }

static const struct {
  const char *name;
  double (*f)(double);
} shapes[] = {{"tanh", tanh}, {"softsign", softsign}};

static double cutoff_at(uint32_t n) { return 6000 + 5000 * sin(0.4 * n); }

static Signal drive(void) { return scaled(noise_signal(FRAMES, 1), 4); }

// The patch has its input in `x` and the moving cutoff in `cutoff`.
static Rendering play(const char *patch) {
  const Signal cutoff = silence(FRAMES);
  for (uint32_t n = 0; n < FRAMES; n++) cutoff.samples[n] = cutoff_at(n);
  return RENDER(text_of("local x, cutoff = input(1), input(2)\n%s", patch),
                .inputs = {drive(), cutoff});
}

static Signal mapped(double (*f)(double), Signal x) {
  const Signal y = silence(x.count);
  for (uint32_t n = 0; n < x.count; n++) y.samples[n] = f(x.samples[n]);
  return y;
}

static Signal plus(Signal a, double gain, Signal b) {
  const Signal y = silence(a.count);
  for (uint32_t n = 0; n < a.count; n++) y.samples[n] = a.samples[n] + gain * b.samples[n];
  return y;
}

static double unchanged(double x) { return x; }

// y = f(g·x + s), with s taken from the y that is under test so that errors do not add up.
static void check_integral(Signal y, Signal x, double (*f)(double)) {
  const Signal expected = silence(FRAMES);
  double s = 0;
  for (uint32_t n = 0; n < FRAMES; n++) {
    const double v = gain_at(cutoff_at(n)) * x.samples[n];
    expected.samples[n] = f(v + s);
    s = y.samples[n] + v;
  }
  assert_close(y, expected, 1e-6);
}

static void saturating_integrators(void **state) {
  (void)state;
  static const char *const forms[] = {"tdf2", "df2", "df1"};
  for (size_t i = 0; i < COUNT_OF(forms); i++) {
    const Rendering out =
        play(text_of("return integrator(x, cutoff, { form = '%s', saturate = true }),"
                     "integrator(x, cutoff, { form = '%s' })",
                     forms[i], forms[i]));
    check_integral(out.channels[0], drive(), tanh);
    check_integral(out.channels[1], drive(), unchanged);
  }
}

static Rendering play_svf(const char *model, const char *shape) {
  return play(
      text_of("local f = svf(x, cutoff, { damping = -0.2, model = '%s', shape = '%s' })\n"
              "return f.hp, f.bp, f.lp",
              model, shape));
}

static void saturating_svf(void **state) {
  (void)state;
  for (size_t i = 0; i < COUNT_OF(shapes); i++) {
    const Signal *out = play_svf("saturating", shapes[i].name).channels;
    const Signal hp = out[0], bp = out[1], lp = out[2];
    assert_close(hp, plus(plus(drive(), 0.4, bp), -1, lp), 1e-6);
    check_integral(bp, hp, shapes[i].f);
    check_integral(lp, bp, unchanged);
  }
}

static void damped_svf(void **state) {
  (void)state;
  for (size_t i = 0; i < COUNT_OF(shapes); i++) {
    const Signal *out = play_svf("damped", shapes[i].name).channels;
    const Signal hp = out[0], bp = out[1], lp = out[2], f_bp = mapped(shapes[i].f, bp);
    assert_close(hp, plus(plus(plus(drive(), -2, bp), 2.4, f_bp), -1, lp), 1e-6);
    check_integral(f_bp, hp, unchanged);
    check_integral(lp, f_bp, unchanged);
  }
}

// The four stages, from index 1. At 0 is u = x − k·y4.
static void play_ladder(Signal y[5], const char *node, double threshold, bool circuit,
                        const char *shape) {
  const Rendering out = play(text_of(
      "local f = %s(x, cutoff, 1.2, { model = '%s', shape = '%s' }) return f.y1, f.y2, f.y3, f.y4",
      node, circuit ? "circuit" : "saturating", shape));
  for (int i = 1; i <= 4; i++) y[i] = out.channels[i - 1];
  y[0] = plus(drive(), -1.2 * threshold, y[4]);
}

static void transistor_ladders(void **state) {
  (void)state;
  for (size_t i = 0; i < 2 * COUNT_OF(shapes); i++) {
    double (*const f)(double) = shapes[i / 2].f, (*const inner)(double) = i % 2 ? f : unchanged;
    Signal y[5];
    play_ladder(y, "ladder", 4, i % 2, shapes[i / 2].name);
    for (int k = 1; k <= 4; k++)
      check_integral(y[k], plus(mapped(k == 1 ? f : inner, y[k - 1]), -1, mapped(inner, y[k])),
                     unchanged);
  }
}

static void diode_ladders(void **state) {
  (void)state;
  for (size_t i = 0; i < 2 * COUNT_OF(shapes); i++) {
    double (*const f)(double) = shapes[i / 2].f, (*const inner)(double) = i % 2 ? f : unchanged;
    Signal y[6], current[5];
    play_ladder(y, "diode_ladder", 17, i % 2, shapes[i / 2].name);
    y[5] = silence(FRAMES);
    current[0] = mapped(f, y[0]);
    for (int k = 1; k <= 4; k++) {
      current[k] = mapped(inner, plus(y[k], -1, y[k + 1]));
      check_integral(y[k], scaled(plus(current[k - 1], -1, current[k]), k == 1 ? 1 : 0.5),
                     unchanged);
    }
  }
}

// The saturator is fed the u of the linear ladder in the same state.
static void cheap_ladder(void **state) {
  (void)state;
  const Signal x = drive(), expected = silence(FRAMES);
  double s[4] = {0};
  for (uint32_t n = 0; n < FRAMES; n++) {
    const double g = gain_at(cutoff_at(n)), G = g / (1 + g);
    const double memory = (1 - G) * (((s[0] * G + s[1]) * G + s[2]) * G + s[3]);
    double y = tanh((x.samples[n] - 3 * memory) / (1 + 3 * pow(G, 4)));
    for (int i = 0; i < 4; i++) {
      y = s[i] + G * (y - s[i]);
      s[i] = 2 * y - s[i];
    }
    expected.samples[n] = y;
  }
  const char *patch = "return ladder(x, cutoff, 0.75, { model = 'saturating', solve = 'cheap' })";
  assert_close(play(patch).channels[0], expected, 1e-9);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(saturating_integrators),
      cmocka_unit_test(saturating_svf),
      cmocka_unit_test(damped_svf),
      cmocka_unit_test(transistor_ladders),
      cmocka_unit_test(diode_ladders),
      cmocka_unit_test(cheap_ladder),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
