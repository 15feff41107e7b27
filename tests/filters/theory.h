// What the textbooks say a filter gives, worked out with no help from the engine.
#pragma once

#include <math.h>

#include "tests/support/support.h"

enum { MOST_TERMS = 128 };

// In falling powers of s, or rising powers of z⁻¹.
typedef struct {
  uint32_t count;
  double terms[MOST_TERMS];
} Poly;

#define POLY(...) ((Poly){sizeof((double[]){__VA_ARGS__}) / sizeof(double), {__VA_ARGS__}})

typedef struct {
  Poly above, below;
} Ratio;

Poly times(Poly a, Poly b);
Poly raised(Poly a, int exponent);
Poly blend(double a_gain, Poly a, double b_gain, Poly b);  // a sum, with the last terms aligned
const char *lua_list(Poly p);

double gain_at(double hz);  // tan(π·hz/TEST_RATE)

// The difference equation of H(z), in long doubles.
Signal digital_filter(Ratio h, Signal x);

// H(s) of unit cutoff, by the bilinear transform prewarped at `hz`.
Signal analog_filter(Ratio h, double hz, Signal x);

// Plays an expression in `x`, the input, and `n(...)`, which marks a number that may be a signal.
// It must give `expected` with numbers and with signals alike.
void check_node(const char *expression, Signal x, Signal expected, double tolerance);
