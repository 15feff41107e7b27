// The node, against the sum that defines it.
#include "tests/support/support.h"

// With `gain`, the response is in a loop: y = x + gain·(h ∗ y).
static Signal direct_sum(Signal x, Signal h, double gain) {
  const Signal y = silence(x.count), heard = gain != 0 ? y : x;
  for (uint32_t n = 0; n < x.count; n++) {
    double sum = 0;
    for (uint32_t k = 0; k <= n && k < h.count; k++) sum += h.samples[k] * heard.samples[n - k];
    y.samples[n] = gain != 0 ? (x.samples[n] + gain * sum) / (1 - gain * h.samples[0]) : sum;
  }
  return y;
}

static void any_length_has_no_latency(void **state) {
  (void)state;
  static const uint32_t lengths[] = {1, 2, 255, 256, 257, 5000};
  const Signal x = noise_signal(6000, 1);
  for (uint32_t i = 0; i < COUNT_OF(lengths); i++) {
    const Signal h = noise_signal(lengths[i], 2), expected = direct_sum(x, h, 0);
    for (int native = 0; native < 2; native++) {
      const Rendering out = RENDER("return convolve(input(), 'a.wav')", .inputs = {x}, .sound = h,
                                   .native = native, .block = i % 2 ? 37 : 128);
      assert_close(out.channels[0], expected, 1e-12);
    }
  }
}

static void it_is_solved_in_a_loop(void **state) {
  (void)state;
  const Signal x = noise_signal(3000, 1), h = noise_signal(700, 2);
  for (int native = 0; native < 2; native++) {
    const Rendering out =
        RENDER("return feedback(function(y) return input() + 0.02 * convolve(y, 'a.wav') end)",
               .inputs = {x}, .sound = h, .native = native);
    assert_close(out.channels[0], direct_sum(x, h, 0.02), 1e-12);
  }
}

static void its_tail_rings_through_an_edit(void **state) {
  (void)state;
  const Signal x = noise_signal(8000, 1), h = noise_signal(5000, 2);
  const Rendering out =
      RENDER("return convolve(input(), 'a.wav')", .inputs = {x}, .sound = h,
             .changes = {{3000, "return convolve(input(), 'a.wav') + 0 * sine(1)"}});
  assert_close(out.channels[0], direct_sum(x, h, 0), 1e-12);
}

static void thirty_seconds_is_the_limit(void **state) {
  (void)state;
  assert_mistake("\nreturn convolve(input(), buffer(31))", "patch.lua:2: convolve: .*31 s.*30 s");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_length_has_no_latency),
      cmocka_unit_test(it_is_solved_in_a_loop),
      cmocka_unit_test(its_tail_rings_through_an_edit),
      cmocka_unit_test(thirty_seconds_is_the_limit),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
