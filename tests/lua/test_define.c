// Nodes that are written in Lua, by a patch or by the library.
#include <string.h>

#include "lua/catalog.h"
#include "lua/embedded.h"
#include "tests/lua/folder.h"

#define SHOW                                                                                    \
  "define { name = 'show', build = print, parameters = { { 'x' },"                              \
  "{ 'n', takes = 'integer', default = 2, low = 1, high = 9 },"                                 \
  "{ 'gain', option = true, default = 1, low = 0, high = 2, unit = 'V' },"                      \
  "{ 'mode', option = true, choices = { 'a', 'b' } }, { 'on', option = true, takes = 'flag' }," \
  "{ 'raw', option = true, takes = 'any' } } }\n"

static void build_gets_checked_arguments(void **state) {
  (void)state;
  assert_string_equal(printed_by(SHOW "show(7)"), "7\t2\t1.0\ta\tfalse\tnil\n");
  assert_string_equal(printed_by(SHOW "db(0):show(3.0, { mode = 'b', on = true, raw = 'r' })"),
                      "1.0\t3\t1.0\tb\ttrue\tr\n");
  assert_matches(printed_by(SHOW "show(7, { gain = 5 })"),
                 "^patch.lua:2: warning: show: gain = 5 is outside 0 to 2 V; using 2\n7\t2\t2.0\t");
  assert_mistake(SHOW "show(7, 10)", "^patch.lua:2: show: 'n' is 10, but its limits are 1 to 9");
  assert_mistake(SHOW "show(7, { gian = 1 })", "^patch.lua:2: .*did you mean 'gain'");
  assert_mistake(SHOW "show()", "^patch.lua:2: show: 'x' is missing");
  assert_mistake(SHOW "shwo()", "did you mean 'show'");
}

static void a_signal_is_clamped_as_a_number_is(void **state) {
  (void)state;
  const Signal y = render_mono(
      "define { name = 'hz', parameters = { { 'x', low = 0, high = 0.25, per_rate = true } },"
      "build = function(x) return x end } return hz(1e6 * input())",
      impulse_signal(2));
  assert_near(y.samples[0], TEST_RATE / 4.0, 0);
  assert_near(y.samples[1], 0, 0);
}

static void outputs_are_fields(void **state) {
  (void)state;
  const char *const node =
      "define { name = 'both', parameters = { { 'x' } }, outputs = { { 'up' }, { 'down' } },"
      "build = function(x) return x + 1, x - 1 end }\n";
  const Rendering out = RENDER(
      text_of("%s local a, b = both(input()), both(5) return a, a.up, a.down, b, b.down", node),
      .inputs = {constant_signal(1, 2)});
  const double expected[] = {3, 3, 1, 6, 4};
  for (size_t i = 0; i < COUNT_OF(expected); i++)
    assert_near(out.channels[i].samples[0], expected[i], 0);
  assert_mistake(text_of("%s return both(1).dwon", node), "outputs are up, down.*mean 'down'");
}

static void wrong_definitions(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"define(3)", "must be a table"},
      {"define { name = 'a' }", "needs a 'name' and a function 'build'"},
      {"define { name = 'a', biuld = print }", "did you mean 'build'"},
      {"define { name = 1, build = print }", "'name' .* must be a string"},
      {"define { name = 'a', build = print, parameters = { 'x' } }", "a parameter must be a table"},
      {"define { name = 'a', build = print, parameters = { {} } }", "item 1 .* must be a string"},
      {"define { name = 'a', build = print, parameters = { { 'x', takes = 'numbr' } } }",
       "'number'"},
      {"define { name = 'a', build = print, parameters = { { 'x', choices = {} } } }", "choices"},
      {"define { name = 'a', build = print, parameters = { { 'x', low = 1, high = 0 } } }",
       "under"},
      {"define { name = 'a', build = print, parameters = { ('x'):rep(25):byte(1, -1) } }",
       "most 24"},
      {"define { name = 'a', build = tostring, parameters = { { 'x' } }, outputs = { { 'y' } } "
       "}(1)",
       "a signal for the output 'y'"},
      {"require 'instanter.host'", "private"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_mistake(cases[i][0], text_of("^patch.lua:1: [^\n]*%s", cases[i][1]));
}

static void a_pasted_copy_sounds_the_same(void **state) {
  (void)state;
  Arena arena = {0};
  const NodeTypes catalog = catalog_read(&arena);
  const Signal sound = scaled(noise_signal(2000, 1), 0.3);
  for (uint32_t i = 0; i < catalog.count; i++) {
    const NodeType *type = catalog.items[i];
    const EmbeddedFile *file = embedded_node(type->name);
    if (!file || strstr(file->text, "\"instanter.")) continue;
    const Rendering copy = RENDER(text_of("%s%s", file->text, type->example), .inputs = {sound});
    assert_close(copy.channels[0], render_mono(type->example, sound), 0);
  }
  arena_free(&arena);
}

static void a_patch_cannot_disturb_the_library(void **state) {
  (void)state;
  const Signal x = noise_signal(2000, 1);
  const Signal y = render_mono(
      "math.floor, ipairs, wire, max = nil define { name = 'follow', build = error }\n"
      "return limiter(input(), -6)",
      x);
  assert_close(y, render_mono("return limiter(input(), -6)", x), 0);
}

static void new_names_are_the_patch_s_to_take(void **state) {
  (void)state;
  assert_string_equal(printed_by("list = (rawget(_G, 'list') or 0) + 1 reverb = nil\n"
                                 "function define() return 2 end\n"
                                 "print(list, reverb, define(), rawget(_G, 'sine') == sine)"),
                      "1\tnil\t2\ttrue\n");
}

static void parts_have_the_call_s_line_and_name(void **state) {
  (void)state;
  Graph *graph =
      graph_of("local x = input()\nreturn comb(x, 0.1, 0.5, { name = 'echo' })", TEST_RATE);
  for (uint32_t n = 1; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    assert_int_equal(node->location.line, 2);
    if (!node->type->pure) assert_string_equal(node->name, "echo");
  }
  graph_destroy(graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(build_gets_checked_arguments),
      cmocka_unit_test(a_signal_is_clamped_as_a_number_is),
      cmocka_unit_test(outputs_are_fields),
      cmocka_unit_test(wrong_definitions),
      cmocka_unit_test(a_pasted_copy_sounds_the_same),
      cmocka_unit_test(a_patch_cannot_disturb_the_library),
      cmocka_unit_test(new_names_are_the_patch_s_to_take),
      cmocka_unit_test(parts_have_the_call_s_line_and_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
