// A beginner's slip gets advice at its line, and a patch that only looks like one gets none.
#include <string.h>

#include "lua/catalog.h"
#include "nodes/aliases.h"
#include "tests/support/support.h"

typedef struct {
  const char *patch, *message;
} Slip;

// Each patch starts at line 2. It is only loaded, since some of these have no solution.
static const char *messages_of(const char *patch, bool *loaded) {
  Capture capture;
  Graph *graph =
      sandbox_load_text(test_sandbox(), "patch.lua", text_of("local x = input()\n%s", patch),
                        TEST_RATE, capture_open(&capture));
  *loaded = graph != NULL;
  graph_destroy(graph);
  return capture_close(&capture);
}

static void check(const Slip *slips, size_t count, bool loads) {
  for (size_t i = 0; i < count; i++) {
    bool loaded;
    assert_matches(messages_of(slips[i].patch, &loaded),
                   text_of("^patch.lua:2: [^\n]*%s[^\n]*\n$", slips[i].message));
    assert_int_equal(loaded, loads);
  }
}

static void errors_say_what_was_meant(void **state) {
  (void)state;
  static const Slip slips[] = {
      {"return lpf(x, 500)", "did you mean 'lowpass'"},
      {"return x:LPF(500)", "did you mean 'lowpass'"},
      {"return svf(x, 1):hpf(500)", "did you mean 'highpass'"},
      {"return square(110)", "did you mean 'pulse'"},
      {"return SinOsc(110)", "did you mean 'sine'"},
      {"local y = x + delay(y, 0.1)\nreturn y", "'y' is used before.*wire.*y:from"},
      {"y = x + delay(y, 0.1)\nreturn y", "wire"},
      {"local y; y = x + delay(y, 0.1)\nreturn y", "wire"},
      {"local a = x + late\nlocal late = delay(a, 0.1)\nreturn a", "'late' is used before"},
      {"local t = { 1, 2 } return saw(t[x])", "lookup"},
      {"local t = { 1, 2 } return 2 * t[floor(2 * phasor(1)) + 1]", "lookup"},
      {"local t = { 1, 2 } return t[input()]", "lookup"},
      {"local t = { 1, 2 } return (function() return mtof(t[x]) + 1 end)()", "lookup"},
      {"return saw { 1, 2 }[x]", "lookup"},
      {"local delay = 0.3 return delay(x, delay)", "'delay' is hidden by a variable"},
      {"local saw = saw(110) return saw(220)", "'saw' is hidden by a variable"},
      {"local comb = x return 2 * comb(x, 1, 1)", "'comb' is hidden by a variable"},
      {"mix = 0.5 return mix { x }", "'mix' is hidden by a variable"},
      {"return pattern(120, 'x.')", "constant.*clock\\(120\\)"},
      {"return pattern(x, 'x.').trig", "did you mean 'trigger'"},
      {"return 0.5 * { x, x }", "list\\("},
      {"local t = { x, x } return t:lowpass(800)", "list\\("},
  };
  check(slips, COUNT_OF(slips), false);
}

static void other_errors_get_no_advice(void **state) {
  (void)state;
  static const Slip slips[] = {
      {"local t = { 1 } return saw(t[2])", "missing or nil"},
      {"return rc(x, cutoff, { cutoff = 1 })", "unknown name 'cutoff'"},
      {"return voice_of(x) -- local voice_of = 1", "unknown name 'voice_of'"},
      {"local y = 1 return y(x)", "attempt to call a number value"},
  };
  check(slips, COUNT_OF(slips), false);
  bool loaded;
  assert_null(strstr(messages_of(slips[0].patch, &loaded), "lookup"));
  assert_matches(messages_of("do local y = x end\nreturn y", &loaded), "unknown name 'y'");
}

static void warnings_leave_the_patch_playing(void **state) {
  (void)state;
  static const Slip slips[] = {
      {"return sin(440)", "constant"},
      {"return 0.3 * math.sin(440), 0", "constant"},
      {"return mtof(69)", "constant 440"},
      {"return seq(4, { 1, 2 })", "'trigger' is the constant 4.*metro\\(4\\)"},
      {"return sin(2 * math.pi * 440)", "constant"},
      {"return count(4)", "count: 'trigger' is the constant"},
      {"return chebyshev(800, x, 4)", "chebyshev: .*order"},
      {"return delay(0.3, saw(110))", "order"},
      {"return hold(noise(), 8)", "constant"},
      {"return decay(1, 0.5)", "constant"},
      {"return lowpass(800, saw(110))", "order"},
      {"return ladder(800, ladder(x, 100), 0.5)", "order"},
      {"return svf(900 + 700 * sine(1), 0.3 * x)", "order"},
      {"return rc(param('cutoff', 800), x)", "order"},
      {"return 0.5 * pan(x, 1)", "right side is lost"},
      {"return pan(x, 1), x", "right side is lost"},
      {"return delay(x, param('t', 0.5, { min = 0, max = 4 }))", "'t'.* 4 s.*max = 1"},
      {"return delay(x, 60 / param('bpm', 120, { min = 30, max = 200 }))", "max = 2 "},
      {"return comb(x, param('ms', 5, { max = 900 }) / 1000, 0.5, { max = 0.1 })",
       "comb: .*max = 0.9"},
      {"return flanger(x, smooth(param('t', 0.01, { cc = 1 }), 1))", "max = 1 "},
      {"return feedback(function(n) return hold((n + 1) % 4, metro(4)) end)", "z1"},
      {"local y = 0 y = x + delay(y, 0.1) return y", "wire"},
  };
  check(slips, COUNT_OF(slips), true);
}

static void sound_patches_draw_nothing(void **state) {
  (void)state;
  static const char *const patches[] = {
      "return 0",
      "return 0.25, -0.5",
      "return x, sin(440)",
      "return adsr(1, 1, 1, 1, 1) * decay(0, 1)",
      "return rc(1, 100 * x)",
      "return rc(440, param('speed', 5))",
      "return rc(mtof(60 + sine(1)), 5 + 4 * sine(1))",
      "return rc(param('pitch', 440), abs(x))",
      "return 0.5 * list(pan(x, 1))",
      "local _, right = pan(x, 1) return right",
      "return delay(x, param('t', 0.5, { max = 4 }), { max = 4 })",
      "return delay(x, param('ms', 5, { max = 1000 }) / 1000)",
      "return delay(x, param('t', 0.5))",
      "return delay(x, min(param('t', 0.5, { max = 4 }), 1))",
      "return feedback(function(n) return hold(z1(n) + 1, metro(4)) end)",
      "return feedback(function(n) return hold(hold(n + 1, x), -x) end)",
      "return smooth(1, 0.5 + 0.4 * sine(1)), 0.1 + 0.2",
      "return x + reverb(0, 1)",
  };
  for (size_t i = 0; i < COUNT_OF(patches); i++) {
    bool loaded;
    assert_string_equal(messages_of(patches[i], &loaded), "");
  }
}

static void no_node_is_another_s_alias(void **state) {
  (void)state;
  Arena arena = {0};
  const NodeTypes catalog = catalog_read(&arena);
  for (uint32_t i = 0; i < catalog.count; i++) assert_null(node_known_as(catalog.items[i]->name));
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(errors_say_what_was_meant),
      cmocka_unit_test(other_errors_get_no_advice),
      cmocka_unit_test(warnings_leave_the_patch_playing),
      cmocka_unit_test(sound_patches_draw_nothing),
      cmocka_unit_test(no_node_is_another_s_alias),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
