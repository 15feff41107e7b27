#include "tests/filters/theory.h"

Poly times(Poly a, Poly b) {
  Poly product = {a.count + b.count - 1, {0}};
  assert_in_range(product.count, 1, MOST_TERMS);
  for (uint32_t i = 0; i < a.count; i++)
    for (uint32_t k = 0; k < b.count; k++) product.terms[i + k] += a.terms[i] * b.terms[k];
  return product;
}

Poly raised(Poly a, int exponent) {
  Poly product = POLY(1);
  while (exponent-- > 0) product = times(product, a);
  return product;
}

Poly blend(double a_gain, Poly a, double b_gain, Poly b) {
  Poly sum = {a.count > b.count ? a.count : b.count, {0}};
  for (uint32_t i = 0; i < a.count; i++) sum.terms[sum.count - a.count + i] += a_gain * a.terms[i];
  for (uint32_t i = 0; i < b.count; i++) sum.terms[sum.count - b.count + i] += b_gain * b.terms[i];
  return sum;
}

const char *lua_list(Poly p) {
  const char *items = "";
  for (uint32_t i = 0; i < p.count; i++) items = text_of("%s%.17g, ", items, p.terms[i]);
  return text_of("{ %s}", items);
}

double gain_at(double hz) { return tan(PI * hz / TEST_RATE); }

Signal digital_filter(Ratio h, Signal x) {
  const Signal y = silence(x.count);
  long double *exact = NEW(test_arena(), long double, x.count);
  for (uint32_t n = 0; n < x.count; n++) {
    for (uint32_t k = 0; k < h.above.count && k <= n; k++)
      exact[n] += (long double)h.above.terms[k] * x.samples[n - k];
    for (uint32_t k = 1; k < h.below.count && k <= n; k++)
      exact[n] -= h.below.terms[k] * exact[n - k];
    exact[n] /= h.below.terms[0];
    y.samples[n] = (double)exact[n];
  }
  return y;
}

// s ← (1 − z⁻¹)/(g·(1 + z⁻¹)), with the denominators of that order cleared.
static Poly substituted(Poly p, double g, int order) {
  Poly sum = POLY(0);
  for (int power = 0; power < (int)p.count; power++) {
    const Poly term = times(raised(POLY(1, -1), power), raised(POLY(g, g), order - power));
    sum = blend(1, sum, p.terms[(int)p.count - 1 - power], term);
  }
  return sum;
}

Signal analog_filter(Ratio h, double hz, Signal x) {
  const int order = (int)(h.above.count > h.below.count ? h.above.count : h.below.count) - 1;
  const double g = gain_at(hz);
  return digital_filter((Ratio){substituted(h.above, g, order), substituted(h.below, g, order)}, x);
}

void check_node(const char *expression, Signal x, Signal expected, double tolerance) {
  static const char *const marks[] = {"number", "number + input(2)"};
  for (size_t i = 0; i < COUNT_OF(marks); i++) {
    const char *patch =
        text_of("local function n(number) return %s end\nlocal x = input(1)\nreturn %s", marks[i],
                expression);
    const Rendering out = RENDER(patch, .inputs = {x, silence(x.count)});
    const double error = error_of(out.channels[0], expected);
    if (!(error <= tolerance) || out.warnings)
      fail_msg("%s\nis off by %g\n%s", patch, error, out.messages);
  }
}
