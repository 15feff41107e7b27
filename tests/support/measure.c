#include <regex.h>

#include "engine/base/hash.h"
#include "tests/support/support.h"

Arena *test_arena(void) {
  static Arena arena;
  return &arena;
}

const char *text_of(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = NEW(test_arena(), char, size);
  va_start(arguments, format);
  vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

Signal silence(uint32_t count) { return (Signal){NEW(test_arena(), double, count), count}; }

Signal constant_signal(uint32_t count, double value) {
  const Signal x = silence(count);
  for (uint32_t n = 0; n < count; n++) x.samples[n] = value;
  return x;
}

Signal impulse_signal(uint32_t count) {
  const Signal x = silence(count);
  x.samples[0] = 1;
  return x;
}

Signal noise_signal(uint32_t count, uint64_t seed) {
  const Signal x = silence(count);
  for (uint32_t n = 0; n < count; n++)
    x.samples[n] = (double)(hash_mix(seed, n) >> 11) * 0x1p-52 - 1;
  return x;
}

Signal tone_signal(uint32_t count, double hz, double rate) {
  const Signal x = silence(count);
  for (uint32_t n = 0; n < count; n++) x.samples[n] = sin(2 * PI * hz * n / rate);
  return x;
}

Signal scaled(Signal x, double gain) {
  const Signal y = silence(x.count);
  for (uint32_t n = 0; n < x.count; n++) y.samples[n] = gain * x.samples[n];
  return y;
}

Signal slice(Signal x, uint32_t first, uint32_t count) {
  assert_true(first <= x.count && count <= x.count - first);
  return (Signal){x.samples + first, count};
}

Signal tail(Signal x, uint32_t count) { return slice(x, x.count - count, count); }

static double larger(double peak, double sample) {
  return isnan(sample) ? INFINITY : fmax(peak, fabs(sample));
}

double peak_of(Signal x) {
  double peak = 0;
  for (uint32_t n = 0; n < x.count; n++) peak = larger(peak, x.samples[n]);
  return peak;
}

double rms_of(Signal x) {
  double energy = 0;
  for (uint32_t n = 0; n < x.count; n++) energy += x.samples[n] * x.samples[n];
  return sqrt(energy / x.count);
}

double decibels(double gain) { return 20 * log10(gain); }

static double complex turn(double hz, double rate, uint32_t n) {
  const double angle = 2 * PI * hz * n / rate;
  return cos(angle) - (double complex)I * sin(angle);
}

double complex spectrum_at(Signal x, double hz, double rate) {
  double complex sum = 0;
  for (uint32_t n = 0; n < x.count; n++) sum += x.samples[n] * turn(hz, rate, n);
  return sum;
}

// Kaiser's window with β = 20, unscaled: the series of the Bessel function I0.
static double window_at(uint32_t n, uint32_t count) {
  const double place = (2.0 * n + 1) / count - 1, quarter_square = 100 * (1 - place * place);
  double sum = 1, term = 1;
  for (int k = 1; k < 40; k++) sum += term *= quarter_square / (k * k);
  return sum;
}

double complex partial_at(Signal x, double hz, double rate) {
  double complex sum = 0;
  double weight = 0;
  for (uint32_t n = 0; n < x.count; n++) {
    const double window = window_at(n, x.count);
    sum += window * x.samples[n] * turn(hz, rate, n);
    weight += window;
  }
  return 2 * (double complex)I * sum / weight;
}

double pitch_of(Signal x, double rate) {
  double first = 0, last = 0;
  uint32_t crossings = 0;
  for (uint32_t n = 1; n < x.count; n++) {
    const double before = x.samples[n - 1], after = x.samples[n];
    if (before >= 0 || after < 0) continue;
    last = n - after / (after - before);
    if (crossings++ == 0) first = last;
  }
  return crossings < 2 ? 0 : rate * (crossings - 1) / (last - first);
}

double error_of(Signal actual, Signal expected) {
  assert_int_equal(actual.count, expected.count);
  assert_int_not_equal(actual.count, 0);
  double error = 0;
  for (uint32_t n = 0; n < actual.count; n++)
    error = larger(error, actual.samples[n] - expected.samples[n]);
  const double peak = peak_of(expected);
  return peak > 0 ? error / peak : error;
}

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line) {
  if (actual == expected || fabs(actual - expected) <= tolerance) return;
  print_error("%s is %.15g, not within %g of %.15g\n", what, actual, tolerance, expected);
  _fail(file, line);
}

void check_matches(const char *text, const char *pattern, const char *file, int line) {
  regex_t expression;
  assert_int_equal(regcomp(&expression, pattern, REG_EXTENDED | REG_NOSUB), 0);
  const bool matches = regexec(&expression, text, 0, NULL, 0) == 0;
  regfree(&expression);
  if (matches) return;
  print_error("/%s/ is not in: %.900s\n", pattern, text);
  _fail(file, line);
}
