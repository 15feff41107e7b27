// What a host may count on, of a standalone plugin and of a live one alike.
#include <math.h>

#include "tests/plugin/host.h"

// Outputs: the first input times `gain`, with a one-pole's feedback; the second input; the gate of
// a voice times its pitch in kHz; and a delayed input, which gives the patch its latency.
#define PATCH                                                                            \
  "local gain = param('gain', 0.1, { min = 0, max = 2, smooth = 0.01 })\n"               \
  "local pole = param('pole', 0, { min = 0, max = 2, smooth = 0, cc = 20 })\n"           \
  "return feedback(function(y) return gain * input(1) + pole * z1(y) end), -input(2),\n" \
  "  midi(1, function(freq, gate) return gate * freq / 1000 end),\n"                     \
  "  limiter(input(1), 6, { lookahead = 0.002 })"

enum { GAIN, POLE };
static const Shape shape = {.inputs = 2, .outputs = 4, .params = 2, .takes_midi = true};
static const char *kind;

static Hosted *open_at(double rate) {
  Hosted *hosted = hosted_open(kind, rate, shape);
  assert_non_null(hosted->handle);
  hosted->params[GAIN] = 1;
  return hosted;
}

static void buffers_may_be_shared_and_blocks_of_any_size(void **state) {
  (void)state;
  Hosted *hosted = open_at(TEST_RATE);
  const Signal x = noise_signal(5000, 1);
  for (hosted->block = 1; hosted->block < 4096; hosted->block *= 15) {
    assert_close(hosted_run(hosted, x), x, 1e-7);
    assert_close(hosted->outputs[1], scaled(x, -1), 1e-7);
  }
  hosted_close(hosted);
}

static void notes_land_on_their_frames(void **state) {
  (void)state;
  Hosted *hosted = open_at(TEST_RATE);
  hosted->events =
      (const Event[]){{37, {0x90, 69, 99}}, {199, {0x80, 69, 0}}, {200, {0x90, 81, 99}},
                      {311, {0x80, 81, 0}}, {311, {0xF8}},        {0}};
  hosted_run(hosted, silence(500));
  const Signal expected = silence(500);
  for (uint32_t n = 37; n < 311; n++) expected.samples[n] = n < 199 ? 0.44 : n < 200 ? 0 : 0.88;
  assert_close(hosted->outputs[2], expected, 1e-7);
  hosted_close(hosted);
}

static void a_control_starts_in_place_and_then_glides(void **state) {
  (void)state;
  Hosted *hosted = open_at(TEST_RATE);
  const Signal one = constant_signal(1000, 1), ramp = silence(1000);
  assert_close(hosted_run(hosted, one), one, 0);
  hosted->params[GAIN] = 5;
  for (uint32_t n = 0; n < ramp.count; n++) ramp.samples[n] = fmin(1 + (n + 1) / 480.0, 2);
  assert_close(hosted_run(hosted, one), ramp, 1e-7);
  hosted->params[GAIN] = NAN;
  assert_close(hosted_run(hosted, one), scaled(one, 2), 0);
  hosted->events = (const Event[]){{0, {0xB0, 20, 16}}, {0}};
  assert_near(hosted_run(hosted, one).samples[999], 2 / (1 - 2 * 16 / 127.0), 1e-6);
  hosted_close(hosted);
}

static void the_latency_is_the_true_one_at_each_rate(void **state) {
  (void)state;
  for (int rate = TEST_RATE; rate <= 2 * TEST_RATE; rate *= 2) {
    Hosted *hosted = open_at(rate);
    hosted_run(hosted, impulse_signal(1000));
    assert_near(hosted->latency, 0.002 * rate, 1);
    assert_near(hosted->outputs[3].samples[(int)hosted->latency], 1, 1e-7);
    hosted_close(hosted);
  }
}

static void nan_in_the_input_is_silence(void **state) {
  (void)state;
  Hosted *hosted = open_at(TEST_RATE);
  const Signal x = noise_signal(2000, 1), expected = scaled(x, 1);
  for (uint32_t n = 700; n < 1300; n += 7) {
    x.samples[n] = n % 2 ? NAN : INFINITY;
    expected.samples[n] = 0;
  }
  hosted->block = 1000;
  assert_close(hosted_run(hosted, x), expected, 1e-7);
  hosted_close(hosted);
}

static void a_runaway_stays_inside_and_is_cured_by_its_control(void **state) {
  (void)state;
  Hosted *hosted = open_at(TEST_RATE);
  const Signal x = noise_signal(4000, 1);
  hosted->params[POLE] = 1.05F;
  assert_true(peak_of(hosted_run(hosted, x)) <= 100);
  assert_true(peak_of(hosted_run(hosted, x)) == 0);
  hosted->params[POLE] = 0;
  // The engine mutes a loop for a second, and for four more if it ran away again meanwhile.
  hosted_run(hosted, silence(strcmp(kind, "live") == 0 ? 5 * TEST_RATE : 1));
  assert_close(tail(hosted_run(hosted, x), 1000), tail(x, 1000), 1e-7);
  hosted_close(hosted);
}

static void a_restart_ends_its_notes(void **state) {
  (void)state;
  Hosted *hosted = open_at(TEST_RATE);
  hosted->events = (const Event[]){{0, {0x93, 69, 99}}, {0}};
  hosted_run(hosted, silence(100));
  assert_near(hosted->outputs[2].samples[99], 0.44, 1e-7);
  hosted->descriptor->activate(hosted->handle);
  const Signal one = constant_signal(100, 1);
  assert_close(hosted_run(hosted, one), one, 0);
  assert_true(peak_of(hosted->outputs[2]) == 0);
  hosted_close(hosted);
}

static void run_allocated_nothing_and_took_no_lock(void **state) {
  (void)state;
  assert_int_equal(hosted_offences(), 0);
}

static int build_standalone(void **state) {
  (void)state;
  plugin_build(kind = "standalone", PATCH, "--rates 48000,96000");
  Hosted *hosted = hosted_open(kind, 44100, shape);
  assert_null(hosted->handle);
  assert_matches(read_log("log"), "44100 Hz.*--rates");
  hosted_close(hosted);
  return 0;
}

static int build_live(void **state) {
  (void)state;
  plugin_build(kind = "live", PATCH, "--live");
  return 0;
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(buffers_may_be_shared_and_blocks_of_any_size),
      cmocka_unit_test(notes_land_on_their_frames),
      cmocka_unit_test(a_control_starts_in_place_and_then_glides),
      cmocka_unit_test(the_latency_is_the_true_one_at_each_rate),
      cmocka_unit_test(nan_in_the_input_is_silence),
      cmocka_unit_test(a_runaway_stays_inside_and_is_cured_by_its_control),
      cmocka_unit_test(a_restart_ends_its_notes),
      cmocka_unit_test(run_allocated_nothing_and_took_no_lock),
  };
  workbench_open();
  const int failures = cmocka_run_group_tests_name("standalone", tests, build_standalone, NULL);
  return failures + cmocka_run_group_tests_name("live", tests, build_live, NULL);
}
