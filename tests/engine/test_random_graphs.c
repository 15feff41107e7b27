// Seeded random graphs, full of nested and overlapping loops. Every signal is an output, so each
// equation can be checked against the samples with no help from the engine.
#include <stdlib.h>

#include "engine/base/hash.h"
#include "tests/support/support.h"

enum { MOST_SIGNALS = 14, FRAMES = 400, SHORT_DELAY = 3, LONG_DELAY = 150 };

typedef enum {
  SUM,
  ONE_POLE,
  UNIT_DELAY,
  SHORT,
  LONG,
  FIXED_KINDS,
  SWEPT = FIXED_KINDS,
  RING,
  LINEAR_KINDS,
  TANH = LINEAR_KINDS,
  CLIP,
  PRODUCT,
  SELF_SWEPT,
  ALL_KINDS
} Kind;

// Signal i is a function of m = a·w[j] + b·w[k] + x, and of w[k]. Since |a| + |b| < 0.9 and no
// function has a slope much above 1, the solution is unique.
typedef struct {
  Kind kind;
  uint32_t j, k;
  double a, b, hz;
} Definition;

typedef struct {
  uint32_t count;
  Definition signals[MOST_SIGNALS];
} Network;

static double uniform(uint64_t *seed) {
  *seed = hash_mix(*seed, 1);
  return (double)(*seed >> 11) * 0x1p-53;
}

static Network random_network(uint64_t seed, Kind kinds) {
  Network network = {.count = 2 + (uint32_t)(uniform(&seed) * (MOST_SIGNALS - 2))};
  for (uint32_t i = 0; i < network.count; i++) {
    Definition *d = &network.signals[i];
    d->kind = (Kind)(uniform(&seed) * kinds);
    d->j = (uint32_t)(uniform(&seed) * network.count);
    d->k = (uint32_t)(uniform(&seed) * network.count);
    d->a = uniform(&seed) - 0.5;
    d->b = 0.8 * uniform(&seed) - 0.4;
    d->hz = 1200 + 9000 * uniform(&seed);
  }
  return network;
}

static const char *patch_of(const Network *network, uint32_t copies) {
  static const char *const formulas[] = {[SUM] = "m",
                                         [ONE_POLE] = "rc(m, hz)",
                                         [UNIT_DELAY] = "z1(m)",
                                         [SHORT] = "delay(m, 3 / rate)",
                                         [LONG] = "delay(m, 150 / rate)",
                                         [SWEPT] = "rc(m, hz + 1000 * input(2))",
                                         [RING] = "m * input(2)",
                                         [TANH] = "tanh(m)",
                                         [CLIP] = "clip(m, -0.3, 0.4)",
                                         [PRODUCT] = "softsign(m) * sin(0.1 * other)",
                                         [SELF_SWEPT] = "rc(m, hz + 100 * tanh(other))"};
  const char *text = text_of(
      "local all = {}\nfor copy = 1, %u do\n"
      "local w = {} for i = 0, %u do w[i] = wire(); all[#all + 1] = w[i] end\n",
      copies, network->count - 1);
  for (uint32_t i = 0; i < network->count; i++) {
    const Definition *d = &network->signals[i];
    text = text_of(
        "%sdo local other, hz = w[%u], %a; local m = %a * w[%u] + %a * other + input() / copy; "
        "w[%u]:from(%s) end\n",
        text, d->k, d->hz, d->a, d->j, d->b, i, formulas[d->kind]);
  }
  return text_of("%send\nreturn all", text);
}

static double expected_sample(const Definition *d, const double *m, uint32_t n, double other,
                              double modulator, double *s) {
  const uint32_t delay = d->kind == UNIT_DELAY ? 1 : d->kind == SHORT ? SHORT_DELAY : LONG_DELAY;
  switch (d->kind) {
    case SUM: return m[n];
    case UNIT_DELAY:
    case SHORT:
    case LONG: return n < delay ? 0 : m[n - delay];
    case RING: return m[n] * modulator;
    case TANH: return tanh(m[n]);
    case CLIP: return fmin(fmax(m[n], -0.3), 0.4);
    case PRODUCT: return m[n] / (1 + fabs(m[n])) * sin(0.1 * other);
    default: break;
  }
  const double sweep = d->kind == SWEPT        ? 1000 * modulator
                       : d->kind == SELF_SWEPT ? 100 * tanh(other)
                                               : 0;
  const double g = tan(PI * (d->hz + sweep) / TEST_RATE), y = (g * m[n] + *s) / (1 + g);
  *s = 2 * y - *s;
  return y;
}

static void assert_equations_hold(const Network *network, const Signal *w, Signal x,
                                  Signal modulator, double tolerance) {
  for (uint32_t i = 0; i < network->count; i++) {
    const Definition *d = &network->signals[i];
    double m[FRAMES], s = 0;
    for (uint32_t n = 0; n < FRAMES; n++) {
      const double other = w[d->k].samples[n];
      m[n] = d->a * w[d->j].samples[n] + d->b * other + x.samples[n];
      assert_near(w[i].samples[n], expected_sample(d, m, n, other, modulator.samples[n], &s),
                  tolerance);
    }
  }
}

// The first seeds also run natively, in copies so that they fill lanes, at some block size.
static void check_networks(Kind kinds, double tolerance) {
  static const uint32_t blocks[] = {1, 7, 64, 128, 300}, lanes[] = {2, 4, 8};
  const Signal x = noise_signal(FRAMES, 1), modulator = noise_signal(FRAMES, 2);
  const char *asked = getenv("INSTANTER_TEST_SEEDS");
  const uint64_t seeds = asked ? strtoul(asked, NULL, 10) : 90;
  for (uint64_t seed = 0; seed < seeds; seed++) {
    const Network network = random_network(seed * ALL_KINDS + kinds, kinds);
    const uint32_t copies = seed % 2 ? 1 : 5;
    const char *patch = patch_of(&network, copies);
    const Rendering reference = RENDER(patch, .inputs = {x, modulator});
    for (uint32_t copy = 0; copy < copies; copy++)
      assert_equations_hold(&network, reference.channels + (size_t)copy * network.count,
                            scaled(x, 1.0 / (copy + 1)), modulator, tolerance);
    if (seed >= seeds / 6) continue;
    const Rendering native = RENDER(patch, .inputs = {x, modulator}, .native = true,
                                    .block = blocks[seed % 5], .lanes = lanes[seed % 3]);
    for (uint32_t i = 0; i < reference.channel_count; i++)
      assert_close(native.channels[i], reference.channels[i], tolerance);
  }
}

static void fixed_linear_graphs(void **state) {
  (void)state;
  check_networks(FIXED_KINDS, 1e-12);
}

static void modulated_linear_graphs(void **state) {
  (void)state;
  check_networks(LINEAR_KINDS, 1e-12);
}

static void nonlinear_graphs(void **state) {
  (void)state;
  check_networks(ALL_KINDS, 1e-8);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(fixed_linear_graphs),
                                     cmocka_unit_test(modulated_linear_graphs),
                                     cmocka_unit_test(nonlinear_graphs)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
