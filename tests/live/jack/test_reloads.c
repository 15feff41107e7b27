// Edits, as heard through PortAudio.
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "engine/base/arena.h"
#include "tests/live/jack/saves.h"
#include "tests/live/jack/studio.h"
#include "tests/live/testing.h"

TEST(an_edit_is_heard_and_a_broken_one_is_not) {
  write_file("patch.lua", "return 0.5 * sine(440)");
  const pid_t player = studio_play("patch.lua");
  assert_true(studio_hears(0, 440, 0.5) && studio_hears(1, 440, 0.5));

  write_file("patch.lua", "return 0.5 * sine(660)");
  assert_true(studio_hears(0, 660, 0.5));
  assert_true(await_in_log("log", "2 nodes kept, 0 added, 0 dropped", 1));

  write_file("patch.lua", "\nreturn 0.5 * sien(880)");
  assert_true(await_in_log("log", "patch.lua:2:", 1));
  studio_wait(0.2);
  assert_true(studio_hears(0, 660, 0.5));

  assert_int_equal(finish(player, SIGINT), 0);
  assert_int_equal(count_in_log("log", "reloaded in"), 1);
  assert_int_equal(count_in_log("log", "ALSA") + count_in_log("log", "ack server"), 0);
}

// Each command puts the text of the file "new" in song/patch.lua. Only its level tells them apart.
TEST(every_way_of_saving) {
  static const char *const ways[] = {
      "cat new > song/patch.lua",
      "cp new song/next && mv song/next song/patch.lua",
      "mv song/patch.lua song/patch.lua~ && cp new song/patch.lua && rm song/patch.lua~",
      "sed -i \"s/.*/$(cat new)/\" song/patch.lua",
      "rm song/patch.lua && sleep 0.1 && cp new song/patch.lua",
      "{ sleep 0.05; printf 'ret'; sleep 0.05; cut -c4- new; } > song/patch.lua",
      "touch -r song/patch.lua new && cp -p new song/patch.lua",
      ("if command -v vim >/dev/null; then vim -es -u NONE -i NONE -n"
       " -c 'set backupskip= backupcopy=no writebackup' -c '1r new' -c 1d -c wq song/patch.lua;"
       " else cp new song/patch.lua; fi"),
      ("if command -v git >/dev/null; then cd song && git init -q . &&"
       " git update-index --add --cacheinfo 100644,$(git hash-object -w ../new),patch.lua &&"
       " git checkout -q -- patch.lua; else cp new song/patch.lua; fi"),
      "mv song old && mkdir song && cp new song/patch.lua",
      "rm -r song && mkdir song && cp new song/patch.lua",
      "mkdir -p far && cp new far/real.lua && ln -sf ../far/real.lua song/patch.lua",
      "cat new > far/real.lua",
      "cp new far/next && mv far/next far/real.lua",
      "rm song/patch.lua && cp new song/patch.lua",
  };
  assert_int_equal(shell("mkdir song && echo 'return 0' > song/patch.lua"), 0);
  const pid_t player = studio_play("song/patch.lua");
  for (size_t i = 0; i < 2 * COUNT_OF(ways); i++) {
    const double level = (double)(i + 1) / 100;
    write_file("new", "return %.2f\n", level);
    assert_int_equal(shell("rm -rf old; %s", ways[i % COUNT_OF(ways)]), 0);
    if (!studio_hears(0, 0, level)) fail_msg("missed: %s", ways[i % COUNT_OF(ways)]);
  }
  assert_int_equal(finish(player, SIGINT), 0);
}

TEST(the_working_folder_is_replaced) {
  assert_int_equal(shell("mkdir here && echo 'return 0.1' > here/patch.lua"), 0);
  const pid_t player = start("log", "env -C here " PLAY "patch.lua");
  assert_true(studio_hears(0, 0, 0.1));
  assert_int_equal(shell("rm -r here && mkdir here && echo 'return 0.2' > here/patch.lua"), 0);
  assert_true(studio_hears(0, 0, 0.2));
  assert_int_equal(finish(player, SIGINT), 0);
}

TEST(modules_and_samples_are_watched) {
  write_file("patch.lua", "return 0");
  const pid_t player = studio_play("patch.lua");
  write_constant_sound("level.wav", 0.25);
  write_file("patch.lua", "return require('parts.level'), sample('level.wav', { loop = true })");
  assert_true(await_in_log("log", "patch.lua:1:", 1));

  assert_int_equal(shell("mkdir parts && echo 'return 0.3' > parts/level.lua"), 0);
  assert_true(studio_hears(0, 0, 0.3) && studio_hears(1, 0, 0.25));
  write_file("parts/level.lua", "return 0.4");
  assert_true(studio_hears(0, 0, 0.4));
  write_constant_sound("level.wav", 0.5);
  assert_true(studio_hears(1, 0, 0.5));
  assert_int_equal(finish(player, SIGINT), 0);
}

TEST(a_save_overtakes_a_load_that_hangs) {
  write_file("patch.lua", "return 0.1");
  const pid_t player = studio_play("patch.lua");
  write_file("patch.lua", "while true do end");
  studio_wait(0.3);
  assert_true(studio_hears(0, 0, 0.1));
  write_file("patch.lua", "return 0.2");
  assert_true(studio_hears(0, 0, 0.2));
  write_file("patch.lua", "while true do end");
  studio_wait(0.1);
  assert_int_equal(finish(player, SIGINT), 0);
  assert_int_equal(count_in_log("log", "patch.lua:"), 2);  // it plays, and it reloads; no error
}

TEST(a_load_that_eats_memory_costs_the_sound_nothing) {
  if (SANITIZED) skip();  // shadow memory would multiply what it eats
  write_file("patch.lua", "return 0.5 * sine(100)");
  const pid_t player = studio_play("patch.lua");
  assert_true(studio_hears(0, 100, 0.5));
  const size_t from = studio_frames();
  write_file("patch.lua", "local s = 'x' while true do s = s .. s end");
  assert_true(await_in_log("log", "patch.lua:", 2));  // either limit may be the one to stop it
  assert_true(studio_hears(0, 100, 0.5));
  assert_near(roughness(studio_channel(0) + from, studio_frames() - from, 1), 0, 1e-4);
  assert_int_equal(finish(player, SIGINT), 0);
}

TEST(an_edit_adds_an_input_and_a_channel) {
  write_file("patch.lua", "return 0.5 * sine(100)");
  const pid_t player = studio_play("patch.lua");
  assert_true(studio_hears(0, 100, 0.5));
  assert_false(studio_has_port("instanter:in"));
  const size_t from = studio_frames();

  write_file("patch.lua", "return 0.5 * sine(100), 0.5 * input()");
  assert_true(studio_hears(1, STUDIO_TONE_HZ, 0.5 * STUDIO_TONE_LEVEL));
  assert_true(studio_has_port("instanter:in"));
  write_file("patch.lua", "return 0.5 * sine(100), 0.5 * input(), 0.3");
  assert_true(studio_hears(2, 0, 0.3));
  assert_true(studio_hears(0, 100, 0.5));
  assert_int_equal(finish(player, SIGINT), 0);
  studio_wait(0.05);
  assert_near(roughness(studio_channel(0) + from, studio_frames() - from, 1), 0, 2e-4);
}

TEST(two_hundred_saves_leave_no_gap_click_or_leak) {
  write_file("patch.lua", SAVES_FIRST_PATCH);
  const pid_t player = studio_play("patch.lua --record take.wav");
  assert_true(studio_hears(0, SAVES_HZ, SAVES_LEVEL));
  const size_t from = studio_frames();
  Holdings early = {0};
  for (int save = 0; save < 200; save++) {
    assert_true(save_and_wait(save));
    if (save == 49) early = holdings_of(player);
  }
  const Holdings late = holdings_of(player);
  const size_t frames = studio_frames() - from;
  assert_int_equal(finish(player, SIGINT), 0);
  assert_int_equal(count_in_log("log", "reloaded in"), 160);

  const float *tone = studio_channel(0) + from;
  assert_near(roughness(tone, frames, 1), 0, SAVES_ROUGHNESS);
  enum { PERIOD = STUDIO_RATE / SAVES_HZ };
  for (size_t at = 0; at + PERIOD <= frames; at += PERIOD) {
    float peak = 0;
    for (size_t i = 0; i < PERIOD; i++) peak = fmaxf(peak, fabsf(tone[at + i]));
    assert_near(peak, SAVES_LEVEL, SAVES_LEVEL_SPREAD);
  }

  assert_in_range(late.descriptors, 0, early.descriptors + 2);
  if (SANITIZED) return;  // a sanitizer hoards memory, and finds leaks by itself
  assert_in_range(late.mappings, 0, early.mappings + 30);
  assert_in_range(late.kilobytes, 0, early.kilobytes + 16000);  // 120 delay lines are 92,000
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_edit_is_heard_and_a_broken_one_is_not),
      cmocka_unit_test(every_way_of_saving),
      cmocka_unit_test(the_working_folder_is_replaced),
      cmocka_unit_test(modules_and_samples_are_watched),
      cmocka_unit_test(a_save_overtakes_a_load_that_hangs),
      cmocka_unit_test(a_load_that_eats_memory_costs_the_sound_nothing),
      cmocka_unit_test(an_edit_adds_an_input_and_a_channel),
      cmocka_unit_test(two_hundred_saves_leave_no_gap_click_or_leak),
  };
  workbench_open();
  studio_open();
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  studio_close();
  return failures;
}
