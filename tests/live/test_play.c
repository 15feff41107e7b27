// `play` on the silent clock, as heard in its recording and seen on a terminal.
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "tests/live/testing.h"
#include "tests/live/workbench.h"

#define PLAY "\"$INSTANTER\" patch.lua --device null "

static int play(const char *arguments) { return finish(start("log", PLAY "%s", arguments), 0); }

TEST(a_timed_recording_is_exact) {
  write_file("patch.lua", "return param('level', 0.1) * sine(441)");
  assert_int_equal(play("--seconds 0.25 --rate 44100 --block 100 --set level=1 --record a.wav"), 0);
  const Sound take = read_sound("a.wav");
  assert_int_equal(take.rate, 44100);
  assert_int_equal(take.frames, 11025);
  assert_int_equal(take.channels, 2);
  for (size_t i = 0; i < take.frames; i++) {
    assert_near(take.samples[2 * i], sin(2 * M_PI * (double)i / 100), 1e-6);
    assert_near(take.samples[2 * i + 1], take.samples[2 * i], 0);
  }
  free(take.samples);
}

TEST(with_no_device_it_says_so_and_plays) {
  if (shell("\"$INSTANTER\" devices | grep -q 'null.*default'") != 0) skip();
  write_file("patch.lua", "return 0.1, 0.2, 0.3");
  const pid_t player = start("log", "\"$INSTANTER\" patch.lua --seconds 0.1 --record b.wav");
  assert_int_equal(finish(player, 0), 0);
  assert_int_equal(count_in_log("log", "no sound device"), 1);
  assert_int_equal(count_in_log("log", "\n") - count_in_log("log", "dropouts"), 2);
  const Sound take = read_sound("b.wav");
  assert_int_equal(take.frames * take.channels, 3 * 4800);
  assert_near(take.samples[2], 0.3, 1e-6);
  free(take.samples);
}

TEST(a_busy_device_is_called_busy) {
#ifdef BUSY_CARD
  write_file("busy.conf", "pcm_type.busy.lib \"" BUSY_CARD
                          "\"\n"
                          "pcm.default { type busy }\n"
                          "pcm.usb { type busy hint { show on description \"Stage Box\" } }\n");
  write_file("patch.lua", "return 0");
  const char *command = "env ALSA_CONFIG_PATH=\"$PWD/busy.conf\" \"$INSTANTER\" patch.lua";
  assert_int_equal(finish(start("log", "%s --device stage", command), 0), 1);
  assert_int_equal(count_in_log("log", "'stage' is busy"), 1);
  assert_int_equal(finish(start("log", "%s --device absent", command), 0), 1);
  assert_int_equal(count_in_log("log", "no sound device is called 'absent'"), 1);
  if (shell("\"$INSTANTER\" devices | grep -q 'null.*default'") != 0) return;
  assert_int_equal(finish(start("log", "%s", command), 0), 1);
  assert_int_equal(count_in_log("log", "'default' is busy"), 1);
#else
  skip();
#endif
}

TEST(ctrl_c_fades_out) {
  write_file("patch.lua", "return 0.8");
  const pid_t player = start("log", PLAY "--record c.wav");
  AWAIT(access("c.wav", F_OK) == 0);
  assert_int_equal(finish(player, SIGINT), 0);
  const Sound take = read_sound("c.wav");
  assert_true(take.frames > 0);
  assert_near(take.samples[0], 0.8, 1e-6);
  assert_near(take.samples[2 * take.frames - 1], 0, 0);
  assert_near(roughness(take.samples, take.frames, 2), 0, 1e-5);
  free(take.samples);
}

TEST(a_missing_compiler_is_mentioned_once) {
  write_file("patch.lua", "return sine(100)");
  const pid_t player = start("log", "env CC=./none XDG_CACHE_HOME=\"$PWD\" " PLAY);
  assert_true(await_in_log("log", "interpreted", 1));
  write_file("patch.lua", "return saw(100)");
  assert_true(await_in_log("log", "reloaded in", 1));
  assert_int_equal(finish(player, SIGINT), 0);
  assert_int_equal(count_in_log("log", "using the interpreter"), 1);
}

// The compiler here ends only when the test lets it, and then fails.
TEST(a_new_shape_does_not_wait_for_the_compiler) {
  write_file("slow", "until [ -e go ]; do sleep 0.01; done; echo broken; exit 1");
  write_file("patch.lua", "return sine(100)");
  const pid_t player = start("log", "env CC='sh slow' XDG_CACHE_HOME=\"$PWD\" " PLAY);
  assert_true(await_in_log("log", "playing on", 1));
  write_file("patch.lua", "return saw(100)");
  assert_true(await_in_log("log", "reloaded in", 1));
  assert_int_equal(count_in_log("log", "using the interpreter"), 0);
  write_file("go", "now");
  assert_true(await_in_log("log", "failed: broken; using the interpreter", 1));
  for (int save = 2; save <= 3; save++) {
    write_file("patch.lua", "return rc(saw(100), %d)", save);
    assert_true(await_in_log("log", "reloaded in", save));
  }
  assert_int_equal(finish(player, SIGINT), 0);
  assert_int_equal(count_in_log("log", "using the interpreter"), 1);
}

// A beat is 0.5 s, so whenever the save comes, the level changes on a multiple of that.
TEST(a_quantized_save_lands_on_the_beat) {
  write_file("patch.lua", "return 0.25 + 0 * clock(120)");
  const pid_t player = start("log", PLAY "--quantize 1 --fade 0 --record take.wav");
  assert_true(await_in_log("log", "playing on", 1));
  for (int save = 1; save <= 2; save++) {
    write_file("patch.lua", "return 0.5 + 0 * clock(120) -- %d", save);
    assert_true(await_in_log("log", "reloaded in", save));
  }
  assert_int_equal(finish(player, SIGINT), 0);
  const Sound take = read_sound("take.wav");
  size_t frame = 0;
  while (frame < take.frames && take.samples[2 * frame] != 0.5F) frame++;
  assert_true(frame < take.frames);
  assert_int_equal(frame % 24000, 0);
  free(take.samples);
}

TEST(a_long_sample_is_loaded_when_it_is_whole) {
  write_file("patch.lua", "return sample('bounce.wav')");
  write_constant_sound("bounce.wav", 0.1);
  assert_int_equal(shell("sox -n -r 48000 -b 16 whole.wav synth 30 sine 100"), 0);
  const pid_t player = start("log", PLAY "--backend interpreter");
  assert_true(await_in_log("log", "playing on", 1));
  assert_int_equal(shell("head -c 2000000 whole.wav > part.wav"), 0);
  FILE *whole = fopen("whole.wav", "rb"), *part = fopen("part.wav", "ab");
  require(whole && part && fseek(whole, 2000000, SEEK_SET) == 0, "open a sound");
  double pause = 0, written = seconds_now();
  rename("part.wav", "bounce.wav");
  char bytes[8192];
  for (size_t size; (size = fread(bytes, 1, sizeof bytes, whole)); uv_sleep(5)) {
    fwrite(bytes, 1, size, part);
    fflush(part);
    pause = fmax(pause, seconds_now() - written);
    written = seconds_now();
  }
  fclose(whole);
  fclose(part);
  assert_true(await_in_log("log", "reloaded in", 1));
  assert_int_equal(finish(player, SIGINT), 0);
  if (pause > 0.1) skip();  // on a busy machine the file did stop growing
  assert_int_equal(count_in_log("log", "reloaded in"), 1);
  assert_int_equal(count_in_log("log", "cut short"), 0);
}

TEST(a_full_disk_stops_the_recording_and_not_the_sound) {
  write_file("patch.lua", "return 0.1");
  const pid_t player =
      start("log", "sh -c 'ulimit -f 128 && exec " PLAY "--backend interpreter --record d.wav'");
  assert_true(await_in_log("log", "the patch plays on", 1));
  write_file("patch.lua", "return 0.2");
  assert_true(await_in_log("log", "reloaded in", 1));
  assert_int_equal(finish(player, SIGINT), 1);
  const Sound take = read_sound("d.wav");
  assert_true(take.frames > 0);
  free(take.samples);
}

TEST(mistakes_end_it_before_any_file_is_touched) {
  write_file("old.wav", "precious");
  write_file("patch.lua", "return (");
  assert_int_equal(play("--record old.wav"), 1);
  assert_int_equal(count_in_log("log", "patch.lua:1:"), 1);
  write_file("patch.lua", "return 0");
  assert_int_equal(play("--record old.wav --set nothing=1"), 1);
  assert_int_equal(play("--record old.wav --osc 65536"), 2);
  assert_int_equal(play("--record nowhere/new.wav"), 1);
  assert_string_equal(read_log("old.wav"), "precious");
}

typedef struct {
  int master;
  char text[1 << 16];
  size_t size;
} Terminal;

static bool shows(Terminal *terminal, const char *text) {
  AWAIT(strstr(terminal->text, text)) {
    const ssize_t size = read(terminal->master, terminal->text + terminal->size,
                              sizeof terminal->text - terminal->size - 1);
    if (size > 0) terminal->size += (size_t)size;
  }
  return strstr(terminal->text, text);
}

static void wait_on_terminal(const char *no_colour) {
  static Terminal terminal;
  terminal = (Terminal){.master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK)};
  require(terminal.master >= 0 && !grantpt(terminal.master) && !unlockpt(terminal.master),
          "open a terminal");
  write_file("patch.lua", "return (");
  const pid_t player =
      start("log", "env TERM=xterm NO_COLOR=%s " PLAY "2> %s", no_colour, ptsname(terminal.master));
  assert_true(shows(&terminal, "waiting for a save"));
  write_file("patch.lua", "return 0.5");
  assert_true(shows(&terminal, " -6 dB") && shows(&terminal, "unconverged 0"));
  write_file("patch.lua", "return )");
  assert_true(shows(&terminal, "edit failed"));
  assert_int_equal(finish(player, SIGINT), 0);
  assert_non_null(strstr(terminal.text, "\r\033[Kpatch.lua:1:"));  // not run into the status line
  assert_int_equal(strstr(terminal.text, "\033[0m") == NULL, *no_colour != 0);
  close(terminal.master);
}

TEST(on_a_terminal_a_broken_patch_waits_for_a_save) { wait_on_terminal(""); }
TEST(no_color_is_respected) { wait_on_terminal("1"); }

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_timed_recording_is_exact),
      cmocka_unit_test(with_no_device_it_says_so_and_plays),
      cmocka_unit_test(a_busy_device_is_called_busy),
      cmocka_unit_test(ctrl_c_fades_out),
      cmocka_unit_test(a_missing_compiler_is_mentioned_once),
      cmocka_unit_test(a_new_shape_does_not_wait_for_the_compiler),
      cmocka_unit_test(a_quantized_save_lands_on_the_beat),
      cmocka_unit_test(a_long_sample_is_loaded_when_it_is_whole),
      cmocka_unit_test(a_full_disk_stops_the_recording_and_not_the_sound),
      cmocka_unit_test(mistakes_end_it_before_any_file_is_touched),
      cmocka_unit_test(on_a_terminal_a_broken_patch_waits_for_a_save),
      cmocka_unit_test(no_color_is_respected),
  };
  workbench_open();
  return cmocka_run_group_tests(tests, NULL, NULL);
}
