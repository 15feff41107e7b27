// `play` with no options, as a desktop runs it.
#include <math.h>
#include <signal.h>
#include <stdlib.h>

#include "tests/live/pipewire/desktop.h"
#include "tests/live/testing.h"

#define TONE "return 0.3 * sine(440)"
#define THROUGH "return 0.5 * input()"

static pid_t server, player;

static void play(const char *wrapper, const char *patch, const char *arguments) {
  write_file("patch.lua", "%s", patch);
  player = start("log", "%s \"$INSTANTER\" patch.lua %s", wrapper, arguments);
  assert_true(await_in_log("log", "playing on", 1));
}

static void quit(void) {
  const int status = finish(player, SIGINT);
  player = 0;
  if (status) fail_msg("it ended with %d:\n%s", status, read_log("log"));
}

static int tidy(void **state) {
  (void)state;
  if (player) finish(player, SIGKILL);
  player = 0;
  desktop_set("clock.force-quantum", 0);
  return 0;
}

TEST(it_plays_and_listens_at_any_quantum) {
  for (int quantum = 512; quantum <= 2048; quantum *= 4) {
    desktop_set("clock.force-quantum", quantum);
    play("", TONE, "");
    char first[128];  // two periods, each a quantum
    snprintf(first, sizeof first, "at 48000 Hz with a latency of %.0f ms", 2 * quantum / 48.0);
    assert_int_equal(count_in_log("log", first), 1);
    assert_true(desktop_hears(440, 0.3));
    write_file("patch.lua", THROUGH);
    assert_true(desktop_hears(ROOM_HZ, 0.5 * ROOM_LEVEL));
    quit();
  }
}

// A server that is playing stays at this rate, so the test comes late.
TEST(the_rate_is_the_servers) {
  desktop_set("clock.force-rate", 96000);
  play("", TONE, "");
  quit();
  desktop_set("clock.force-rate", 0);
  assert_int_equal(count_in_log("log", "at 96000 Hz"), 1);
}

TEST(the_buffer_widens_and_the_patch_keeps_its_place) {
  desktop_set("clock.force-quantum", 256);
  play("", TONE, "--record take.wav");
  desktop_set("clock.force-quantum", 2048);
  assert_true(await_in_log("log", "the latency is now", 1));
  assert_true(desktop_hears(440, 0.3));
  quit();
  const Sound take = read_sound("take.wav");
  assert_true(take.frames > 48000);
  for (size_t i = 0; i < take.frames - 4800; i++)  // but for the fade
    assert_near(take.samples[2 * i], 0.3 * sin(2 * M_PI * 440 * (double)i / 48000), 1e-5);
  free(take.samples);
}

TEST(under_pw_jack_it_plays_beside_another_program) {
  play("pw-jack", THROUGH, "");
  assert_true(desktop_hears(ROOM_HZ, 0.5 * ROOM_LEVEL));
  quit();
}

// If the speakers were heard, the loop would raise the tone, or howl.
TEST(the_speakers_are_no_microphone_unless_named) {
  desktop_set_source("speakers");
  const char *const ways[][2] = {{"", ""}, {"pw-jack", "--device speakers"}};
  for (size_t i = 0; i < 2; i++) {
    play(ways[i][0], TONE " + 2 * input()", ways[i][1]);
    assert_true(desktop_hears(440, 0.3));
    quit();
    assert_int_equal(count_in_log("log", "input() is silent"), 1);
  }
  play("pw-jack", THROUGH, "--device speakers --input-device room");
  assert_true(desktop_hears(ROOM_HZ, 0.5 * ROOM_LEVEL));
  quit();
}

TEST(a_server_that_dies_costs_a_few_lines) {
  play("", TONE, "");
  assert_true(desktop_hears(440, 0.3));
  finish(server, SIGKILL);
  assert_int_equal(finish(player, 0), 1);
  assert_int_equal(count_in_log("log", "the sound device 'default' is lost"), 1);
  assert_in_range(count_in_log("log", "\n"), 2, 7);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_teardown(it_plays_and_listens_at_any_quantum, tidy),
      cmocka_unit_test_teardown(the_buffer_widens_and_the_patch_keeps_its_place, tidy),
      cmocka_unit_test_teardown(under_pw_jack_it_plays_beside_another_program, tidy),
      cmocka_unit_test_teardown(the_speakers_are_no_microphone_unless_named, tidy),
      cmocka_unit_test_teardown(the_rate_is_the_servers, tidy),
      cmocka_unit_test(a_server_that_dies_costs_a_few_lines),
  };
  workbench_open();
  server = desktop_open();
  return cmocka_run_group_tests(tests, NULL, NULL);
}
