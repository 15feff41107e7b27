// The same samples from a number or a signal, on either back end, at any block size, and across a
// reload. `k` makes a number or a signal of its argument.
#include "tests/support/support.h"

static const char *const expressions[] = {
    "sine(k(441), { phase = k(1) }), phasor(k(1000)), metro(k(rate / 49)), noise(), impulse()",
    "saw(k(2637), { phase = k(1) }), triangle(k(-10000)), pulse(k(110), k(0.3))",
    "saw(k(2637), { sync = k(441.3) }), triangle(k(-900), { sync = k(77), reset = metro(31) })",
    "pulse(k(700), 0.5 + 0.4 * sine(2100), { sync = k(233.3) }), sine(k(900), { sync = k(77) })",
    "adsr(lt(phasor(30), 0.6), k(0.002), k(0.005), k(0.3), k(0.02)), decay(metro(50), k(0.03))",
    "smooth(x, k(0.01)), seq(metro(300), { 1, 2, 3 }), hold(x, metro(70)), param('p', 0.5)",
    "delay(x, k(0.0123)), delay(x, k(0.3 / rate), { min = 0 }), delay(x, k(1.7 / rate), {min = 0})",
    "feedback(function(y) return x + 0.7 * delay(y, k(0.00417), { min = 0.004 }) end)",
    "feedback(function(y) return x + 0.7 * delay(y, k(0.0005), { interp = 'linear' }) end)",
    "flanger(x, k(0.001) * (1 + sine(20)), { feedback = k(0.7), mix = k(0.4) })",
    "sample('a.wav', { speed = k(0.77), loop = true })",
    "sample('a.wav', { speed = k(-1.3), trigger = metro(40) })",
    "oversample(4, function(v) return rc(tanh(3 * v), 5000) * sine(700) end, x)",
};

static RenderOptions options_for(const char *expression, bool signals) {
  const char *patch = text_of("local x = input(1)\nlocal function k(n) return n%s end\nreturn %s",
                              signals ? " * input(2)" : "", expression);
  return (RenderOptions){.patch = patch,
                         .inputs = {noise_signal(4000, 1), constant_signal(4000, 1)},
                         .sound = noise_signal(700, 2)};
}

static void check_all(bool signals, void (*vary)(RenderOptions *), double tolerance) {
  for (size_t i = 0; i < COUNT_OF(expressions); i++) {
    const RenderOptions plain = options_for(expressions[i], false);
    RenderOptions varied = options_for(expressions[i], signals);
    vary(&varied);
    const Rendering expected = render(&plain), actual = render(&varied);
    for (uint32_t c = 0; c < expected.channel_count; c++) {
      assert_true(peak_of(expected.channels[c]) > 0.01);
      check_near(error_of(actual.channels[c], expected.channels[c]), 0, tolerance,
                 text_of("channel %u of %s", c + 1, expressions[i]), __FILE__, __LINE__);
    }
  }
}

static void in_odd_blocks(RenderOptions *options) { options->block = 37; }
static void natively(RenderOptions *options) { options->native = true; }

static void edited_around(RenderOptions *options) {
  const char *above = "local unused = delay(saw(3) + noise(), 0.01):smooth(1)";
  options->changes[0] = (Change){.frame = 1500, .patch = text_of("%s\n%s", above, options->patch)};
}

static void a_signal_is_as_good_as_a_number(void **state) {
  (void)state;
  check_all(true, in_odd_blocks, 1e-10);
}

static void the_back_ends_agree(void **state) {
  (void)state;
  check_all(false, natively, 1e-10);
  check_all(true, natively, 1e-10);
}

static void a_reload_keeps_every_state(void **state) {
  (void)state;
  check_all(false, edited_around, 1e-12);
  check_all(true, edited_around, 1e-12);
}

static Signal after_edit(const char *before, const char *after) {
  const Change edit = {.frame = 1000, .patch = after};
  return tail(RENDER(before, .frames = 3000, .changes = {edit}).channels[0], 1000);
}

static void an_edited_seed_takes_effect(void **state) {
  (void)state;
  const char *seeded = "return noise({ seed = 0 })";
  const Signal expected = tail(RENDER(seeded, .frames = 2000).channels[0], 1000);
  assert_close(after_edit("return noise({ seed = 1 })", seeded), expected, 0);
  assert_close(after_edit("return noise()", seeded), expected, 0);
}

static void a_longer_list_keeps_its_place(void **state) {
  (void)state;
  const Signal y = after_edit("return seq(metro(rate / 200), { 1, 2, 3 })",
                              "return seq(metro(rate / 200), { 1, 2, 3, 4, 5, 6, 7, 8, 9 })");
  assert_near(y.samples[0], 8, 0);  // the second item at the edit, and six steps since
}

static void a_shorter_list_goes_round(void **state) {
  (void)state;
  const char *eight = "return seq(metro(rate / 150), { 1, 2, 1, 2, 1, 2, 1, 2 })";
  const Change edit = {.frame = 1000, .patch = "return seq(metro(rate / 150), { 1, 2 })"};
  const Signal y = RENDER(eight, .frames = 3000, .changes = {edit}).channels[0];
  for (uint32_t n = 0; n < y.count; n++) assert_near(y.samples[n], 1 + n / 150 % 2, 1e-12);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_signal_is_as_good_as_a_number),
      cmocka_unit_test(the_back_ends_agree),
      cmocka_unit_test(a_reload_keeps_every_state),
      cmocka_unit_test(an_edited_seed_takes_effect),
      cmocka_unit_test(a_longer_list_keeps_its_place),
      cmocka_unit_test(a_shorter_list_goes_round),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
