// `tf` and `analog` on polynomials that are hard to factor. Each is multiplied out from known
// sections, and the expected signal goes through those sections one by one.
#include "tests/filters/theory.h"

typedef struct {
  Ratio whole;
  Signal x, y;
} Cascade;

static Cascade empty_cascade(void) {
  const Signal x = noise_signal(1500, 1);
  return (Cascade){{POLY(1), POLY(1)}, x, x};
}

static void extend(Cascade *cascade, Ratio section, Signal y) {
  cascade->whole.above = times(cascade->whole.above, section.above);
  cascade->whole.below = times(cascade->whole.below, section.below);
  cascade->y = y;
}

static void add_digital(Cascade *cascade, Poly above, Poly below, int repeats) {
  const Ratio section = {above, below};
  while (repeats-- > 0) extend(cascade, section, digital_filter(section, cascade->y));
}

static void add_analog(Cascade *cascade, Poly above, Poly below, int repeats) {
  const Ratio section = {above, below};
  while (repeats-- > 0) extend(cascade, section, analog_filter(section, 2000, cascade->y));
}

// The factored forms come first.
static void check_forms(const Cascade *cascade, size_t count, double tolerance) {
  static const char *const forms[] = {"series", "parallel", "df1", "df2", "tdf1", "tdf2"};
  for (size_t i = 0; i < count; i++) {
    const char *call = text_of("tf(x, %s, %s, { form = '%s' })", lua_list(cascade->whole.above),
                               lua_list(cascade->whole.below), forms[i]);
    check_node(call, cascade->x, cascade->y, tolerance);
  }
}

static void check_every_form(Poly above, Poly below) {
  Cascade cascade = empty_cascade();
  add_digital(&cascade, above, below, 1);
  check_forms(&cascade, 6, 1e-10);
}

static void check_repeated(Poly above, Poly below, int repeats) {
  Cascade cascade = empty_cascade();
  add_digital(&cascade, above, below, repeats);
  check_forms(&cascade, 2, 1e-9);
}

static void check_analog(const Cascade *cascade) {
  const char *call = text_of("analog(x, n(2000), %s, %s)", lua_list(cascade->whole.above),
                             lua_list(cascade->whole.below));
  check_node(call, cascade->x, cascade->y, 1e-9);
}

static void tf_takes_any_shape(void **state) {
  (void)state;
  check_every_form(POLY(3), POLY(2));
  check_every_form(POLY(0, 0), POLY(1, 0.5));
  check_every_form(POLY(0, 0, 0, 1), POLY(1));
  check_every_form(POLY(0, 0, 1, 2, 0, 0), POLY(-4, 2, -1, 0));
  check_every_form(POLY(1, -2, 3, -4, 5, -6, 7), POLY(1));
  check_every_form(POLY(1, -2, 3, -4, 5, -6, 7, 8, 9), POLY(2, -1, 0.002));
  check_every_form(POLY(1), POLY(1, -0.5, 0.3, 0.1));
  check_every_form(POLY(1, 0, 1), POLY(1, 0, -0.25));
  check_every_form(POLY(1e-18, 1, 1e-18), POLY(1, -0.9));
  check_every_form(POLY(1, -0.5), POLY(1, -0.5));
  const Signal x = noise_signal(100, 2);
  check_node("tf(x, { 0, 0, 1 }, { 0, 2, 1 })", x,
             digital_filter((Ratio){POLY(0, 1), POLY(2, 1)}, x), 1e-12);
}

static void tf_with_repeated_roots(void **state) {
  (void)state;
  check_repeated(POLY(0.0625, 0.0625), POLY(1, -0.875), 16);
  check_repeated(POLY(0.0625, 0, -0.0625), POLY(1, -1.5, 0.875), 8);
  check_repeated(POLY(0.01), POLY(1, -0.99),
                 6);  // rounding its coefficients moves the poles by 0.3%
  check_repeated(POLY(1, 0.3), POLY(1, -0.6, 0.7), 5);
  check_repeated(POLY(0.01), POLY(1, -1), 3);
  check_repeated(POLY(1), times(POLY(1, -0.5), POLY(1, -0.5001)), 2);
  // A search for a repeated root among the complex pair finds the real one.
  check_every_form(times(raised(POLY(1, -1), 2), POLY(1, 0, 0.5)), POLY(1, 0.5));
}

static void tf_of_order_16(void **state) {
  (void)state;
  Cascade butterworth = empty_cascade(), real = empty_cascade();
  const double g = gain_at(10000);
  for (int i = 0; i < 8; i++) {
    const double R = sin(PI * (i + 0.5) / 16);
    const Poly poles = POLY(1 + 2 * R * g + g * g, 2 * (g * g - 1), 1 - 2 * R * g + g * g);
    add_digital(&butterworth, POLY(1, 2, 1), poles, 1);
  }
  check_forms(&butterworth, 6, 1e-9);
  for (int i = 0; i < 16; i++) add_digital(&real, POLY(1), POLY(1, -0.02 - 0.035 * i), 1);
  check_forms(&real, 2, 1e-9);
}

static void tf_of_long_polynomials(void **state) {
  (void)state;
  static const uint32_t lengths[] = {65, 100};
  for (size_t i = 0; i < COUNT_OF(lengths); i++) {
    Poly comb = {lengths[i], {2}}, taps = {lengths[i], {0}}, late = {lengths[i], {0}};
    comb.terms[comb.count - 1] = -1;
    late.terms[late.count - 1] = 1;
    memcpy(taps.terms, noise_signal(taps.count, 3).samples, taps.count * sizeof(double));
    check_every_form(POLY(1, 1), comb);
    check_every_form(taps, POLY(2, -1, 0.5));
    check_every_form(late, POLY(1));
  }
}

static void analog_takes_any_stable_shape(void **state) {
  (void)state;
  const struct {
    Poly above, below;
    int repeats;
  } cases[] = {
      {POLY(3), POLY(2), 1},
      {POLY(0), POLY(1, 1), 1},
      {POLY(0, 0, 1, 0, 4), POLY(0, 2, 3, 4, 1), 1},
      {POLY(1, 0, 4), POLY(1, 5, 4), 1},  // complex zeros over real poles
      {POLY(1, 0, 0), POLY(1, 1, 0), 1},  // the pole at 0 cancels
      {POLY(1), POLY(1, 1), 16},
      {POLY(1, 0), POLY(1, 0.3), 15},
      {POLY(0.25, 0), POLY(1, 0.25, 1), 8},
      {POLY(1, -0.7, 1), POLY(1, 0.7, 1), 6},
      {POLY(1), times(POLY(1, 0.001), POLY(0.001, 1)), 2},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    Cascade cascade = empty_cascade();
    add_analog(&cascade, cases[i].above, cases[i].below, cases[i].repeats);
    check_analog(&cascade);
  }
  Cascade notches = empty_cascade();
  for (int i = 0; i < 8; i++) add_analog(&notches, POLY(1, 0, 2 + i), POLY(1, 0.1 + 0.2 * i, 1), 1);
  check_analog(&notches);
}

static void what_is_no_filter_is_refused(void **state) {
  (void)state;
  assert_mistake("\nreturn analog(input(), 50, { 1 }, { 1, -1, 1 })",
                 ":2: analog: .*unstable.*0.5\\+0.866");
  assert_mistake("return analog(input(), 50, { 1 }, { 1, 0, 2, 0, 1 })", "unstable");
  assert_mistake("return analog(input(), 50, { 1 }, { 1, 0 })", "unstable");
  assert_mistake("return analog(input(), 50, { 1, 0, 0 }, { 0, 1, 1 })", "improper");
  assert_mistake("return analog(input(), 50, { 1 }, { 0, 0 })", "den is all zeros");
  assert_mistake("local d = {} for i = 1, 66 do d[i] = i end return analog(input(), 50, { 1 }, d)",
                 "limit of 64");
  assert_mistake("return tf(input(), { 1 }, { 0, 1 })", "not causal");
  assert_mistake("return tf(input(), { 1 }, { 0 })", "a is all zeros");
  assert_mistake("return tf(input(), {}, { 1 })", ":1: .*b");
  assert_mistake("return tf(input(), { 1 }, { 1, math.huge })", ":1: .*finite");
  assert_mistake("return tf(input(), { 1 }, { 1e-200, 1e200 })", "cannot be factored");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(tf_takes_any_shape),
      cmocka_unit_test(tf_with_repeated_roots),
      cmocka_unit_test(tf_of_order_16),
      cmocka_unit_test(tf_of_long_polynomials),
      cmocka_unit_test(analog_takes_any_stable_shape),
      cmocka_unit_test(what_is_no_filter_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
