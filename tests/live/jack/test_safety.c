// What protects the ears, the callback's deadline and the recording.
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "tests/live/jack/studio.h"
#include "tests/live/testing.h"

#define RUNAWAY "feedback(function(y) return 1e-6 * sine(50) + 1.01 * z1(y) end)"

TEST(nothing_leaves_full_scale_and_a_runaway_spares_the_rest) {
  const size_t from = studio_frames();
  write_file("patch.lua", "return 3 * sine(440)");
  const pid_t player = studio_play("patch.lua");
  assert_true(studio_hears(0, 440, 1));

  write_file("patch.lua",
             "local calm = 0.3 * sine(440)\nlocal wild = " RUNAWAY "\nreturn calm + wild");
  assert_true(await_in_log("log", "patch.lua:2:", 1));
  assert_true(studio_hears(0, 440, 0.3));
  assert_int_equal(finish(player, SIGINT), 0);
  const size_t end = studio_frames();
  for (size_t i = from; i < end; i++) assert_near(studio_channel(0)[i], 0, 1);
}

#ifdef SPY
static void spy_on_edits(const char *variables) {
  static const char *const patches[] = {
      "return delay(ladder(saw(55), 900, 0.9, { model = 'circuit' }), 0.3) * param('a', 0.2)",
      "return delay(ladder(saw(66), 500, 0.9, { model = 'circuit' }), 0.7), 5 * sine(1)",
      "return oversample(4, tanh, input()) + " RUNAWAY,
  };
  write_file("patch.lua", "return 0");
  const pid_t player =
      start("log", "env LD_PRELOAD='" SPY "' %s patch.lua --record take.wav", variables);
  assert_true(await_in_log("log", "playing on", 1));
  for (int i = 0; i < 3; i++) {
    write_file("patch.lua", "%s", patches[i]);
    assert_true(await_in_log("log", "reloaded in", i + 1));
    studio_wait(0.1);
  }
  assert_true(await_in_log("log", "patch.lua:1:", 1));
  assert_int_equal(finish(player, SIGINT), 0);
}

TEST(the_callback_neither_allocates_nor_waits) {
  spy_on_edits(PLAY "--backend native");
  assert_string_equal(read_log("spy.log"), "callbacks some, allocations none, waits none\n");
  spy_on_edits(PLAY "--backend interpreter");
  assert_string_equal(read_log("spy.log"), "callbacks some, allocations none, waits none\n");
  spy_on_edits("SPY_MISBEHAVE=1 " PLAY);
  assert_string_equal(read_log("spy.log"), "callbacks some, allocations some, waits some\n");
}

TEST(a_stream_that_stops_is_restarted_where_it_was) {
  write_file("patch.lua", "return 0.5 * sine(441)");
  const char *command = "env SPY_GIVE_UP=1 LD_PRELOAD='" SPY "' " PLAY "patch.lua";
  assert_int_equal(finish(start("log", "%s --seconds 0.5 --record again.wav", command), 0), 0);
  assert_int_equal(count_in_log("log", "was restarted"), 1);
  const Sound take = read_sound("again.wav");
  assert_int_equal(take.frames, STUDIO_RATE / 2);
  for (size_t i = 0; i < take.frames; i++)
    assert_near(take.samples[2 * i], 0.5 * sin(2 * M_PI * 441 * (double)i / STUDIO_RATE), 1e-6);
  free(take.samples);
}

// It has a server to itself, since one that waits for its clients stalls when a client vanishes.
TEST(a_device_that_never_calls_back_costs_no_old_recording) {
  const pid_t server = studio_start_server();
  write_file("patch.lua", "return 0");
  write_file("take.wav", "precious");
  const char *command = "env SPY_DEAD_DEVICE=1 LD_PRELOAD='" SPY "' \"$INSTANTER\" patch.lua";
  const int status = finish(start("log", "%s --device system --record take.wav", command), 0);
  studio_stop_server(server);
  assert_int_equal(status, 1);
  assert_int_equal(count_in_log("log", "'system' does not start"), 1);
  assert_string_equal(read_log("take.wav"), "precious");
}
#endif

static void lose_server(int signal) {
  const pid_t server = studio_start_server();
  write_file("patch.lua", "return 0.5 * sine(440)");
  remove("lost.wav");
  setenv("TSAN_OPTIONS", "report_thread_leaks=0", 1);  // JACK's threads are left behind on purpose
  const pid_t player =
      start("log", "\"$INSTANTER\" patch.lua --device system --midi virtual --record lost.wav");
  AWAIT(shell("test -s lost.wav") == 0);
  kill(server, signal);
  const int status = finish(player, 0);
  studio_stop_server(server);
  assert_int_equal(status, 1);
  assert_int_equal(count_in_log("log", "the sound device 'system' is lost"), 1);
  if (count_in_log("log", "\n") - count_in_log("log", "dropouts") != 3)
    fail_msg("chatter:\n%s", read_log("log"));

  const Sound take = read_sound("lost.wav");
  assert_true(take.frames > 0);
  for (size_t i = 0; i < take.frames; i++)
    assert_near(take.samples[2 * i], 0.5 * sin(2 * M_PI * 440 * (double)i / STUDIO_RATE), 1e-6);
  free(take.samples);
}

TEST(a_server_dies) { lose_server(SIGKILL); }
TEST(a_server_freezes) { lose_server(SIGSTOP); }

int main(void) {
  const struct CMUnitTest in_studio[] = {
      cmocka_unit_test(nothing_leaves_full_scale_and_a_runaway_spares_the_rest),
#ifdef SPY
      cmocka_unit_test(the_callback_neither_allocates_nor_waits),
      cmocka_unit_test(a_stream_that_stops_is_restarted_where_it_was),
#endif
  };
  const struct CMUnitTest losses[] = {
      cmocka_unit_test(a_server_dies),
      cmocka_unit_test(a_server_freezes),
#ifdef SPY
      cmocka_unit_test(a_device_that_never_calls_back_costs_no_old_recording),
#endif
  };
  workbench_open();
  studio_open();
  const int failures = cmocka_run_group_tests(in_studio, NULL, NULL);
  studio_close();
  return failures + cmocka_run_group_tests(losses, NULL, NULL);
}
