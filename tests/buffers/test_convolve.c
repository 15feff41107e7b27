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

// Both the old sound and the new one are low tones, so an edge anywhere in the tail would stand
// out.
static void an_edit_makes_no_click_in_the_tail(void **state) {
  (void)state;
#define ECHO(taps, source) \
  "local h = {}; for k = 1, " #taps " do h[k] = 0 end; h[#h] = 1\nreturn convolve(" source ", h)"
  static const char *const edits[] = {ECHO(900, "-sine(100)"), ECHO(1000, "sine(100)")};
  for (size_t i = 0; i < COUNT_OF(edits); i++) {
    const Signal y =
        RENDER(ECHO(900, "sine(100)"), .frames = 7000, .changes = {{2040, edits[i]}}).channels[0];
    for (uint32_t n = 1; n < y.count; n++) assert_near(y.samples[n], y.samples[n - 1], 0.02);
    assert_near(peak_of(tail(y, 1000)), 1, 1e-3);
  }
}

static void a_runaway_leaves_no_echo(void **state) {
  (void)state;
  const Signal x = impulse_signal(9000);
  const Rendering out = RENDER(
      "local h = {}; for k = 1, 5000 do h[k] = 0 end; h[1], h[#h] = 1, 1\n"
      "return convolve(feedback(function(y) return input() + 1.002 * z1(y) end), h)",
      .inputs = {x}, .live = true, .may_fail = true);
  assert_matches(out.messages, "patch.lua:2");
  assert_true(peak_of(tail(out.channels[0], 6000)) == 0);
}

static void it_runs_inside_oversample(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "local h = {}; for k = 1, 4000 do h[k] = 0 end; h[#h] = 0.5\n"
      "return oversample(16, function(x)\n"
      "  return feedback(function(y) return x + convolve(y, h) end),\n"
      "    feedback(function(y) return x + 0.5 * delay(y, 3999 / rate) end) end, noise())");
  assert_close(out.channels[0], out.channels[1], 1e-9);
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
      cmocka_unit_test(an_edit_makes_no_click_in_the_tail),
      cmocka_unit_test(a_runaway_leaves_no_echo),
      cmocka_unit_test(it_runs_inside_oversample),
      cmocka_unit_test(thirty_seconds_is_the_limit),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
