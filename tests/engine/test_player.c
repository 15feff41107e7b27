// What an edit must leave alone, and what a runaway must not take with it.
#include "engine/equations/operations.h"
#include "tests/support/support.h"

enum { SECOND = TEST_RATE, EDIT = SECOND / 2 };

#define ECHO(source, time) "feedback(function(y) return " source " + 0.8 * delay(y, " time ") end)"
#define SWELL "sine(100.5) * rc(rc(1, 9), 9)"  // starts with no edge; EDIT falls on a crest

static Rendering edited(const char *before, const char *after, uint32_t block) {
  return RENDER(before, .frames = 3 * SECOND / 2, .block = block, .native = true,
                .changes = {{.frame = EDIT, .patch = after}});
}

// A sine of amplitude 1 at 100 Hz has second differences of 1.7e-4; a click has far larger ones.
static double roughness(Signal y) {
  double most = 0;
  for (uint32_t n = EDIT - 100; n < y.count; n++)
    most = fmax(most, fabs(y.samples[n] - 2 * y.samples[n - 1] + y.samples[n - 2]));
  return most;
}

static void an_unchanged_patch_plays_on_exactly(void **state) {
  (void)state;
  const char *patch =
      "local x = ladder(saw(55) + noise(), 900 + 700 * sine(3), 1.1, { model = 'circuit' })\n"
      "x = oversample(2, function(x) return flanger(x, 0.002 + 0.002 * sine(1), { feedback = 0.7 "
      "}) end, x)\n"
      "return " ECHO("x", "0.1");
  const Rendering out = edited(patch, text_of("-- a comment\n\n%s", patch), 100);
  assert_close(out.channels[0], RENDER(patch, .frames = 3 * SECOND / 2, .native = true).channels[0],
               1e-9);
  assert_true(out.kept > 10 && out.added == 0 && out.dropped == 0);
}

// The new voices turn a lone recursion into a lane, and a lone matrix into part of a larger one.
static void state_follows_its_node_into_another_schedule(void **state) {
  (void)state;
  const char *voice =
      "local function voice(f) return ladder(impulse(), f, 1.05, { model = 'circuit' }):svf(f, "
      "900) / 900 end\n";
  const char *before = text_of("%sreturn voice(300), 0", voice);
  const char *more = text_of(
      "%slocal new = voice(500) + voice(700) local old = voice(300) return old, new + rc(old, 90)",
      voice);
  assert_close(edited(before, more, 128).channels[0], edited(before, before, 128).channels[0],
               1e-8);
}

static void a_schmitt_trigger_remembers_its_side(void **state) {
  (void)state;
#define TRIGGER(gain) \
  "return feedback(function(y) return tanh(0.1 - 2 * impulse() + " gain " * y) end)"
  assert_true(tail(edited(TRIGGER("2"), TRIGGER("y + 1.5"), 128).channels[0], 1).samples[0] < -0.9);
}

static void no_edit_leaves_a_click_in_a_delay(void **state) {
  (void)state;
  const char *const edits[][2] = {
      {ECHO("0.2 * " SWELL, "0.1"), ECHO("-0.2 * " SWELL, "0.1")},
      {ECHO("0.2 * " SWELL, "0.1"), ECHO("0.2 * " SWELL, "0.033")},
      {ECHO("0.2 * " SWELL, "0.1"), ECHO("0.2 * " SWELL, "0.4037")},  // outgrows its memory
      {ECHO("0.2 * " SWELL, "0.001"), ECHO("-0.2 * " SWELL, "0.001")},
      {ECHO("0.2 * " SWELL, "0.001"), ECHO("0.2 * " SWELL, "0.2")},
      {"delay(" SWELL ", 0.002 + 0.001 * sine(1))", "delay(-" SWELL ", 0.002 + 0.001 * sine(1))"},
      {"0.2 * " SWELL, ECHO("0.2 * " SWELL, "0.1")}};
  for (size_t i = 0; i < COUNT_OF(edits); i++) {
    const char *before = text_of("return %s", edits[i][0]),
               *after = text_of("return %s", edits[i][1]);
    const Signal y = edited(before, after, 128).channels[0];
    assert_near(roughness(y), 0, 5e-4);
    assert_close(edited(before, after, 37).channels[0], y, 1e-10);
  }
}

// The outputs' crossfade alone would let these through: a step comes out after it has ended.
static void no_edit_sends_a_step_into_kept_state(void **state) {
  (void)state;
  const char *const rests[] = {"for _ = 1, 1100 do x = z1(x) end return x",
                               "return x + 10 * svf(x, 5000, 500).bp / 500"};
  for (size_t i = 0; i < COUNT_OF(rests); i++) {
    const char *before = text_of("local x = 0.1 * " SWELL " %s", rests[i]);
    const char *after = text_of("local x = 1 * " SWELL " %s", rests[i]);
    assert_near(roughness(edited(before, after, 128).channels[0]), 0, 5e-4);
  }
}

// Live, the copy into a longer line is spread over blocks while the old program plays on.
static void a_longer_delay_keeps_its_history(void **state) {
  (void)state;
  const Signal x = noise_signal(3 * SECOND, 1);
  for (int live = 0; live < 2; live++) {
    const Rendering out =
        RENDER("return delay(input(), 1.5)", .inputs = {x}, .live = live,
               .changes = {{.frame = 2 * SECOND,
                            .patch = "return delay(input(), 1.6 + 0 * input(), { max = 9 })"}});
    assert_close(tail(out.channels[0], SECOND / 2), slice(x, 9 * SECOND / 10, SECOND / 2), 1e-12);
  }
}

static void a_param_keeps_its_value_unless_its_default_is_edited(void **state) {
  (void)state;
  const Signal y =
      RENDER("return param('p', 1)", .frames = 4 * EDIT,
             .changes = {{100, NULL, "p", 3},
                         {.frame = EDIT, .patch = "return 2 * param('p', 1)"},
                         {.frame = 2 * EDIT, .patch = "return 2 * param('p', 1, { max = 2 })"},
                         {.frame = 3 * EDIT, .patch = "return 2 * param('p', 5)"}})
          .channels[0];
  const double expected[] = {3, 6, 4, 10};
  assert_true(y.samples[99] == 1 && y.samples[100] > 1 && y.samples[100] < 1.01);
  for (uint32_t i = 0; i < 4; i++) assert_true(y.samples[(i + 1) * EDIT - 1] == expected[i]);
}

static void a_fault_is_traced_to_its_line_and_time(void **state) {
  (void)state;
  const Signal x = constant_signal(SECOND, 1);
  x.samples[EDIT] = -1;
  const char *const cases[][2] = {
      {"local x = rc(input(), 900)\nlocal y = log(input())\nreturn svf(x + y, 900)",
       "patch.lua:2: .*not a number at 0.500 s"},
      {"local x = rc(input(), 900)\nx = onepole(x, 1, -1.01)\nreturn svf(x, 900)",
       "patch.lua:2: .*ran away"},
      {"local x = onepole(input(), 1, -3)\nreturn tanh(x)", "patch.lua:1: "},
      {"local y = feedback(function(y) return input() + 9 * delay(y, 0.01) end)\nreturn rc(y, 900)",
       "patch.lua:1: .*ran away"}};
  for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
    const Rendering out = RENDER(cases[i / 2][0], .inputs = {x}, .native = i % 2, .may_fail = true);
    assert_matches(out.messages, cases[i / 2][1]);
    assert_true(peak_of(out.channels[0]) < 1e9);
  }
}

static void a_runaway_is_muted_and_the_other_voices_play_on(void **state) {
  (void)state;
  const char *const runaways[] = {"onepole(noise(), 1, -1.01)",
                                  "svf(onepole(noise(), 1, -1e9), 900)", "sqrt(sine(1) - 2)",
                                  "feedback(function(y) return noise() + 3 * delay(y, 0.01) end)"};
  const Signal voice = tone_signal(SECOND, 440, TEST_RATE);
  for (size_t i = 0; i < COUNT_OF(runaways); i++) {
    const Rendering out =
        RENDER(text_of("local voice = sine(440)\nreturn voice +\n%s", runaways[i]),
               .frames = SECOND, .live = true, .native = true, .may_fail = true);
    assert_matches(out.messages, "^patch.lua:3: [^\n]*muted[^\n]*\n$");
    assert_true(peak_of(out.channels[0]) < 100);
    assert_close(tail(out.channels[0], 9 * SECOND / 10), tail(voice, 9 * SECOND / 10), 1e-9);
  }
}

static void an_echo_does_not_repeat_a_runaway(void **state) {
  (void)state;
  const char *patch = "local x = onepole(1e-3, 1, -1.002) return " ECHO("x", "0.25");
  const Rendering out = RENDER(patch, .frames = SECOND, .live = true, .may_fail = true);
  assert_matches(out.messages, "ran away");
  assert_true(peak_of(tail(out.channels[0], 9 * SECOND / 10)) == 0);
}

static void a_muted_part_returns_once_it_is_mended(void **state) {
  (void)state;
  const char *patch = "return onepole(1, 1, -param('pole', 2))";
  const Change mends[] = {{EDIT, NULL, "pole", 0.5}, {EDIT, "return onepole(1, 1, -0.5)", NULL, 0}};
  for (size_t i = 0; i < COUNT_OF(mends); i++) {
    const Rendering out =
        RENDER(patch, .frames = 3 * SECOND, .live = true, .may_fail = true, .changes = {mends[i]});
    assert_true(out.channels[0].samples[EDIT - 1] == 0);
    assert_near(tail(out.channels[0], 1).samples[0], 2, 1e-12);
  }
}

static void a_param_that_passes_through_a_bad_value_is_heard_again(void **state) {
  (void)state;
  const Rendering out =
      RENDER("return 1 + sqrt(param('p', 1))", .frames = 3 * SECOND, .live = true, .may_fail = true,
             .changes = {{100, NULL, "p", -1}, {EDIT, NULL, "p", 4}});
  assert_matches(out.messages, "^patch.lua:1: [^\n]*not a number[^\n]*\n$");
  assert_near(tail(out.channels[0], 1).samples[0], 3, 1e-12);
}

static void what_is_only_loud_is_left_to_the_limiter(void **state) {
  (void)state;
  const Signal y =
      RENDER("return rc(1e4 * sine(100), 9000)", .frames = EDIT, .live = true, .native = true)
          .channels[0];
  assert_near(peak_of(y), 1e4, 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_unchanged_patch_plays_on_exactly),
      cmocka_unit_test(state_follows_its_node_into_another_schedule),
      cmocka_unit_test(a_schmitt_trigger_remembers_its_side),
      cmocka_unit_test(no_edit_leaves_a_click_in_a_delay),
      cmocka_unit_test(no_edit_sends_a_step_into_kept_state),
      cmocka_unit_test(a_longer_delay_keeps_its_history),
      cmocka_unit_test(a_param_keeps_its_value_unless_its_default_is_edited),
      cmocka_unit_test(a_fault_is_traced_to_its_line_and_time),
      cmocka_unit_test(a_runaway_is_muted_and_the_other_voices_play_on),
      cmocka_unit_test(an_echo_does_not_repeat_a_runaway),
      cmocka_unit_test(a_muted_part_returns_once_it_is_mended),
      cmocka_unit_test(a_param_that_passes_through_a_bad_value_is_heard_again),
      cmocka_unit_test(what_is_only_loud_is_left_to_the_limiter)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
