// Each way in which state advances a vector at a time, against its recursion frame by frame. The
// block sizes leave steps of every length.
#include <math.h>

#include "tests/support/support.h"

enum { FRAMES = 1500 };

static void check_blocks(const char *patch, Signal x, Signal expected, double tolerance) {
  static const uint32_t blocks[] = {128, 1, 13, 100};
  for (size_t i = 0; i < COUNT_OF(blocks); i++)
    assert_close(RENDER(patch, .inputs = {x}, .block = blocks[i]).channels[0], expected, tolerance);
}

// A ring of n states, with two inputs and a constant: one matrix, of each kind of layout.
static void a_matrix_of_any_size(void **state) {
  (void)state;
  enum { MOST = 17 };
  static const uint32_t sizes[] = {2, 3, 4, 5, 8, 9, MOST};
  const Signal x = noise_signal(FRAMES, 1), expected = silence(FRAMES);
  for (size_t i = 0; i < COUNT_OF(sizes); i++) {
    const uint32_t count = sizes[i];
    double s[MOST] = {0};
    for (uint32_t n = 0; n < FRAMES; n++) {
      double y = x.samples[n] + 0.25 - 0.9 * s[count - 1];
      expected.samples[n] = y;
      for (uint32_t k = 0; k < count; k++) {
        const double before = s[k];
        s[k] = 0.3 * before + 0.7 * y + (k == 1 ? fabs(x.samples[n]) : 0);
        y = before;
      }
    }
    check_blocks(text_of("local x, last = input(), wire()\n"
                         "local first = x + 0.25 - 0.9 * last\n"
                         "local y = first\n"
                         "for k = 0, %u do\n"
                         "  local s = wire()\n"
                         "  y = s:from(z1(0.3 * s + 0.7 * y + (k == 1 and abs(x) or 0)))\n"
                         "end\n"
                         "last:from(y)\n"
                         "return first",
                         count - 1),
                 x, expected, 1e-13);
  }
}

static void a_scan_with_a_moving_gain(void **state) {
  (void)state;
  const Signal x = noise_signal(FRAMES, 2), expected = silence(FRAMES);
  for (uint32_t n = 0; n < FRAMES; n++)
    expected.samples[n] = 1 + x.samples[n] * (n ? expected.samples[n - 1] : 0);
  check_blocks("return feedback(function(y) return 1 + input() * z1(y) end)", x, expected, 1e-14);
}

// The first may be scanned. The second may not: its drive can be negative.
static void a_peak_that_decays(void **state) {
  (void)state;
  const Signal x = noise_signal(FRAMES, 3), expected = silence(FRAMES);
  for (int sign = 1; sign >= -1; sign -= 2) {
    double y = 0;
    for (uint32_t n = 0; n < FRAMES; n++)
      expected.samples[n] = y = fmax(exp(-0.1) * y, sign * fabs(x.samples[n]));
    check_blocks(text_of("return feedback(function(y)\n"
                         "  return max(exp(0 * input() - 0.1) * z1(y), %sabs(input()))\n"
                         "end)",
                         sign > 0 ? "" : "-"),
                 x, expected, 1e-14);
  }
}

static void a_chain_of_shifts_with_a_tap_on_each(void **state) {
  (void)state;
  enum { TAPS = 70 };
  const Signal x = noise_signal(FRAMES, 4), expected = silence(FRAMES);
  for (uint32_t n = 0; n < FRAMES; n++)
    for (uint32_t k = 0; k < TAPS && k <= n; k++) expected.samples[n] += x.samples[n - k] / (k + 1);
  check_blocks(text_of("local x, terms = input(), {}\n"
                       "for k = 1, %d do terms[k], x = x / k, z1(x) end\n"
                       "return mix(terms)",
                       TAPS),
               x, expected, 1e-14);
}

// Whole steps go each way, and so skip one side; others mix the two.
static void a_choice_with_a_heavy_side(void **state) {
  (void)state;
  const Signal x = tone_signal(FRAMES, 470, TEST_RATE), expected = silence(FRAMES);
  for (uint32_t n = 0; n < FRAMES; n++) {
    const double u = x.samples[n];
    expected.samples[n] = u > 0 ? (u > 0.5 ? 2 : tanh(exp(u))) : sin(u);
  }
  check_blocks("local u = input() return choose(u, choose(u - 0.5, 2, tanh(exp(u))), sin(u))", x,
               expected, 1e-14);
}

// Each edge is an exact tie, so any change in rounding would move some.
static void an_edge_does_not_move_with_the_block_size(void **state) {
  (void)state;
  const char *patch =
      "return gt(phasor(400), 0.3) + floor(2 * sine(1000)) + choose(sine(600), 4, 8)";
  const Signal x = silence(20 * FRAMES);
  check_blocks(patch, x, RENDER(patch, .inputs = {x}, .block = 7).channels[0], 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_matrix_of_any_size),
                                     cmocka_unit_test(a_scan_with_a_moving_gain),
                                     cmocka_unit_test(a_peak_that_decays),
                                     cmocka_unit_test(a_chain_of_shifts_with_a_tap_on_each),
                                     cmocka_unit_test(a_choice_with_a_heavy_side),
                                     cmocka_unit_test(an_edge_does_not_move_with_the_block_size)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
