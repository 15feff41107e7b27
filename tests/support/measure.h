// Test signals, and what can be measured of them.
#pragma once

#include <complex.h>

#include "engine/base/arena.h"
#include "engine/base/report.h"

enum { TEST_RATE = 48000 };

typedef struct {
  double *samples;
  uint32_t count;
} Signal;

Arena *test_arena(void);                                      // lives until the program ends
PRINTF_LIKE(1) const char *text_of(const char *format, ...);  // in that arena

Signal silence(uint32_t count);
Signal constant_signal(uint32_t count, double value);
Signal impulse_signal(uint32_t count);
Signal noise_signal(uint32_t count, uint64_t seed);          // uniform in ±1
Signal tone_signal(uint32_t count, double hz, double rate);  // sin(2π·hz·n/rate)
Signal scaled(Signal x, double gain);
Signal slice(Signal x, uint32_t first, uint32_t count);  // shares the samples
Signal tail(Signal x, uint32_t count);                   // the last `count`, shared likewise

double peak_of(Signal x);  // infinite if any sample is not finite
double rms_of(Signal x);
double decibels(double gain);

// Σ x[n]·e^(−jωn). Of an impulse response that has died away, this is H: cabs is the gain and carg
// the phase.
double complex spectrum_at(Signal x, double hz, double rate);

// The amplitude and phase of the steady sinusoid at `hz`: A·e^(jφ) for A·sin(ωn + φ). Under its
// window, other partials count for less than −150 dB from 8 bins (of rate/count Hz) away.
double complex partial_at(Signal x, double hz, double rate);

// In Hz, from the first and last upward zero crossings; 0 if there are fewer than two.
double pitch_of(Signal x, double rate);

// The largest difference as a share of the peak of `expected`, or by itself if that is silent.
double error_of(Signal actual, Signal expected);

#define assert_close(actual, expected, tolerance) \
  check_near(error_of(actual, expected), 0, tolerance, "the error in " #actual, __FILE__, __LINE__)

#define assert_near(actual, expected, tolerance) \
  check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

// `pattern` is an extended regular expression, whose `.` matches line ends too.
#define assert_matches(text, pattern) check_matches(text, pattern, __FILE__, __LINE__)

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line);
void check_matches(const char *text, const char *pattern, const char *file, int line);
