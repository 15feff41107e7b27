// The shared library, through its public header alone.
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <uv.h>

#include "host/instanter.h"
#include "tests/live/testing.h"
#include "tests/live/workbench.h"

enum { RATE = 48000, FRAMES = 2400 };  // longer than a fade

static float sound[FRAMES];

static Instanter *engine_with(const char *text, unsigned flags) {
  Instanter *engine = instanter_create(RATE, flags);
  assert_non_null(engine);
  assert_true(instanter_load_text(engine, text, NULL));
  while (instanter_poll(engine)) continue;
  return engine;
}

// In place, and gives the last sample.
static float play(Instanter *engine, float *samples, size_t frames) {
  instanter_process(engine, (const float *[]){samples}, 1, &samples, 1, frames);
  return samples[frames - 1];
}

static void assert_event(Instanter *engine, InstanterEventKind kind, const char *text) {
  const InstanterEvent *event = instanter_poll(engine);
  assert_non_null(event);
  assert_int_equal(event->kind, kind);
  if (!strstr(event->text, text)) fail_msg("'%s' lacks '%s'", event->text, text);
}

TEST(a_patch_describes_itself) {
  Instanter *engine = engine_with(
      "local f = param('f', 50, { min = 20, max = 2000, unit = 'Hz', scale = 'log' })\n"
      "return f * input(2), 0, limiter(input(), 0, { lookahead = 0.002 })",
      0);
  assert_int_equal(instanter_inputs(engine), 2);
  assert_int_equal(instanter_outputs(engine), 3);
  assert_false(instanter_takes_midi(engine));
  assert_near(instanter_latency(engine), 0.002 * RATE, 0);
  const InstanterParam *param = instanter_param(engine, 0);
  assert_string_equal(param->name, "f");
  assert_string_equal(param->unit, "Hz");
  assert_true(param->initial == 50 && param->min == 20 && param->max == 2000 && param->logarithmic);
  assert_null(instanter_param(engine, 1));
  instanter_destroy(engine);
}

TEST(controls_land_on_their_frames_whatever_the_blocks) {
  static const size_t blocks[] = {1, 7, 1000, FRAMES};
  for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++) {
    Instanter *engine = engine_with(
        "return param('a', 0, { smooth = 0 }) + midi(1, function(f, gate) return gate * f / 440 "
        "end)",
        0);
    assert_true(instanter_set(engine, "a", 4, 1500));
    assert_true(instanter_midi(engine, (unsigned char[]){0x90, 81, 100}, 3, 333));
    assert_true(instanter_midi(engine, (unsigned char[]){0xF8}, 1, 0));
    for (size_t done = 0; done < FRAMES; done += blocks[b])
      play(engine, sound + done, FRAMES - done < blocks[b] ? FRAMES - done : blocks[b]);
    for (size_t i = 0; i < FRAMES; i++) assert_near(sound[i], 2 * (i >= 333) + 4 * (i >= 1500), 0);
    instanter_destroy(engine);
  }
}

TEST(a_value_waits_for_its_param_and_too_many_are_refused) {
  Instanter *engine = engine_with("return 0", 0);
  size_t sent = 0;
  while (instanter_set(engine, "late", 0.25, 0)) sent++;
  assert_int_equal(sent, 4096);
  play(engine, sound, FRAMES);
  assert_true(instanter_load_text(engine, "return param('late', 1)", NULL));
  assert_near(play(engine, sound, FRAMES), 0.25, 0);
  assert_true(instanter_set(engine, "late", NAN, 0));
  assert_near(play(engine, sound, FRAMES), 0.25, 0);
  instanter_destroy(engine);
}

TEST(mistakes_are_values_and_the_sound_goes_on) {
  assert_null(instanter_create(NAN, 0));
  assert_int_equal(errno, EINVAL);
  Instanter *engine = engine_with("return 0.5 + input()", 0);
  assert_false(instanter_load_text(engine, "print('hello')\nreturn sien(1)", "typo.lua"));
  assert_event(engine, INSTANTER_ERROR, "hello\ntypo.lua:2: ");
  assert_false(instanter_load(engine, "absent.lua"));
  assert_event(engine, INSTANTER_ERROR, "absent.lua: ");
  assert_near(play(engine, (float[]){NAN, INFINITY}, 2), 0.5, 0);

  assert_true(instanter_load_text(engine, "\nreturn 1 / input()", "wild.lua"));
  assert_event(engine, INSTANTER_LOADED, "wild.lua: reloaded");
  memset(sound, 0, sizeof sound);
  play(engine, sound, FRAMES);
  for (size_t i = 0; i < FRAMES; i++) assert_near(sound[i], 0, 0.5);
  assert_event(engine, INSTANTER_FAULT, "wild.lua:2: ");
  instanter_destroy(engine);
}

static void count_loads(void *loads, const InstanterEvent *event) {
  *(atomic_int *)loads += event->kind == INSTANTER_LOADED;
}

TEST(a_watched_patch_is_loaded_when_it_appears_and_keeps_its_state) {
  atomic_int loads = 0;
  Instanter *engine = instanter_create(RATE, INSTANTER_WATCH);
  assert_false(instanter_load(engine, "ramp.lua"));
  assert_true(instanter_attend(engine, count_loads, &loads));
  assert_near(play(engine, sound, FRAMES), 0, 0);
  for (int gain = 1; gain <= 2; gain++) {
    write_file("ramp.lua", "return %d * phasor(1)", gain);
    AWAIT(loads == gain) continue;
    assert_near(play(engine, sound, FRAMES), gain * (gain * FRAMES - 1.0) / RATE, 1e-7);
  }
  instanter_destroy(engine);
}

typedef struct {
  uv_thread_t thread;
  int number;
  float heard;
} Musician;

static void perform(void *context) {
  Musician *musician = context;
  Instanter *engine = instanter_create(RATE, 0);
  for (int gain = 1; engine && gain <= 3; gain++) {
    char text[80];
    snprintf(text, sizeof text, "return %d * sample('half.wav', { loop = true })",
             gain * musician->number);
    instanter_load_text(engine, text, NULL);
    musician->heard += play(engine, (float[FRAMES]){0}, FRAMES);
  }
  instanter_destroy(engine);
}

TEST(engines_run_side_by_side_and_leave_the_host_alone) {
  write_constant_sound("half.wav", 0.5);
  signal(SIGCHLD, SIG_IGN);
  struct sigaction before[NSIG] = {0}, after[NSIG] = {0};
  for (int i = 1; i < NSIG; i++) sigaction(i, NULL, &before[i]);
  const int errors = dup(STDERR_FILENO), log = creat("log", 0600);
  dup2(log, STDERR_FILENO);

  Musician band[] = {{.number = 1}, {.number = 2}, {.number = 3}};
  for (int i = 0; i < 3; i++) uv_thread_create(&band[i].thread, perform, &band[i]);
  for (int i = 0; i < 3; i++) uv_thread_join(&band[i].thread);

  dup2(errors, STDERR_FILENO);
  close(errors);
  close(log);
  for (int i = 1; i < NSIG; i++) sigaction(i, NULL, &after[i]);
  signal(SIGCHLD, SIG_DFL);
  assert_string_equal(read_log("log"), "");
  for (int i = 1; i < NSIG; i++) assert_true(after[i].sa_handler == before[i].sa_handler);
  for (int i = 0; i < 3; i++) assert_near(band[i].heard, 0.5 * (1 + 2 + 3) * band[i].number, 1e-5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_patch_describes_itself),
      cmocka_unit_test(controls_land_on_their_frames_whatever_the_blocks),
      cmocka_unit_test(a_value_waits_for_its_param_and_too_many_are_refused),
      cmocka_unit_test(mistakes_are_values_and_the_sound_goes_on),
      cmocka_unit_test(a_watched_patch_is_loaded_when_it_appears_and_keeps_its_state),
      cmocka_unit_test(engines_run_side_by_side_and_leave_the_host_alone),
  };
  workbench_open();
  return cmocka_run_group_tests(tests, NULL, NULL);
}
