// A live plugin, while its patch is edited.
#include <math.h>

#include "tests/plugin/host.h"

// `n` counts the frames, and so shows whether the state is kept.
#define COUNTER                                            \
  "local n = feedback(function(n) return z1(n) + 1 end)\n" \
  "local gain = param('gain', 1, { min = 0, max = 2 })\n"

static const Shape shape = {.inputs = 1, .outputs = 2, .params = 1};

#define FIRST COUNTER "return gain * input(), 1e-7 * n"

typedef struct {
  Hosted *hosted;
  uint32_t frames;
} Track;

static double play(Track *track) {
  const Signal y = hosted_run(track->hosted, constant_signal(512, 1));
  track->frames += y.count;
  return y.samples[y.count - 1];
}

static Track open_track(void) {
  Track track = {hosted_open("edited", 32000, shape), 0};
  assert_non_null(track.hosted->handle);
  track.hosted->params[0] = 0.5F;
  return track;
}

static void await_level(Track *track, double level) {
  AWAIT(fabs(play(track) - level) < 1e-6);
  assert_near(play(track), level, 1e-6);
}

static void await_message(Track *track, const char *text) {
  AWAIT(count_in_log("log", text) > 0) play(track);
  assert_matches(read_log("log"), text);
}

static void a_save_is_heard_with_the_state_and_the_controls_kept(void **state) {
  (void)state;
  write_file("edited.lua", FIRST);
  Track track = open_track();
  assert_near(play(&track), 0.5, 0);
  write_file("edited.lua", COUNTER "return -3 * gain * input(), 1e-7 * n");
  await_level(&track, -1.5);
  assert_near(1e7 * track.hosted->outputs[1].samples[511] / track.frames, 1, 1e-6);

  write_file("edited.lua", COUNTER "return gain *");
  await_message(&track, "edited.lua:3");
  assert_near(play(&track), -1.5, 0);
  assert_int_equal(count_in_log("log", "rebuild"), 0);

  write_file("edited.lua", COUNTER "return gain * input() + param('lift', 2), 0, input(2)");
  await_message(&track, "param lift; rebuild");
  await_level(&track, 2.5);
  assert_matches(read_log("log"), "more inputs.*more outputs");
  assert_int_equal(hosted_offences(), 0);
  hosted_close(track.hosted);
}

static void a_missing_patch_is_silent_until_it_is_saved(void **state) {
  (void)state;
  assert_int_equal(remove("edited.lua"), 0);
  Track track = open_track();
  assert_matches(read_log("log"), "edited.lua");
  assert_near(play(&track), 0, 0);
  write_file("edited.lua", FIRST);
  await_level(&track, 0.5);
  hosted_close(track.hosted);
}

static int build(void **state) {
  (void)state;
  plugin_build("edited", FIRST, "--live");
  return 0;
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_save_is_heard_with_the_state_and_the_controls_kept),
      cmocka_unit_test(a_missing_patch_is_silent_until_it_is_saved),
  };
  workbench_open();
  return cmocka_run_group_tests(tests, build, NULL);
}
