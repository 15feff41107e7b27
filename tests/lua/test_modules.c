// `require`, and the files that a load reports for watching.
#include <sys/stat.h>
#include <unistd.h>

#include "tests/lua/folder.h"

static void modules_lie_beside_the_patch(void **state) {
  (void)state;
  mkdir("set", 0700);
  mkdir("set/parts", 0700);
  write_text("two.lua", "return 200");
  write_text("set/two.lua", "print('once') return 2");
  write_text("set/parts/init.lua", "return 30");
  write_text("set/parts/more.lua", "return 400 + require('two')");
  write_text("set/patch.lua",
             "return (require('two') + require('parts') + require('parts.more')) / 1000");
  const Outcome outcome = load_file("set/patch.lua");
  assert_near(outcome.number, 0.434, 0);
  assert_string_equal(outcome.messages, "once\n");
  assert_string_equal(
      outcome.files,
      "set/patch.lua set/two.lua set/parts.lua set/parts/init.lua set/parts/more.lua ");

  write_text("set/patch.lua", "return require('../two')");
  assert_near(load_file("set/patch.lua").number, 2, 0);
  write_text("set/patch.lua", "return require('parts')");
  assert_int_equal(symlink("set/patch.lua", "link.lua"), 0);
  assert_near(load_file("link.lua").number, 30, 0);
}

static void a_missing_module_is_watched(void **state) {
  (void)state;
  write_text("patch.lua", "\nreturn require('later')");
  const Outcome outcome = load_file("patch.lua");
  assert_matches(outcome.messages, "^patch.lua:2: .*no module 'later'");
  assert_matches(outcome.files, "^patch.lua later.lua ");
  assert_mistake("require('voice.lua')", "leave out the '.lua'");
  assert_mistake("require('io')", "no module 'io'");
}

static void mistakes_have_the_line_in_the_module(void **state) {
  (void)state;
  write_text("patch.lua", "local voice = require('voice')\nreturn voice(1)");
  static const char *const cases[][2] = {
      {"return function(x)\n\n  return rc(x)\nend", "^voice.lua:3: rc: 'cutoff'"},
      {"\nreturn +", "^voice.lua:2: unexpected symbol"},
      {"return function()\n  return wire()\nend", "^voice.lua:2: this wire"},
      {"return function() error('yours', 1) end", "^voice.lua:1: yours\n$"},
      {"\nrequire('voice')", "^voice.lua:2: .*requiring itself"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    write_text("voice.lua", cases[i][0]);
    assert_matches(load_file("patch.lua").messages, cases[i][1]);
  }
}

static void a_failed_module_can_be_tried_again(void **state) {
  (void)state;
  write_text("moody.lua", "assert(ready) return 5");
  write_text("patch.lua",
             "ready = false pcall(require, 'moody') ready = true return require('moody')");
  assert_near(load_file("patch.lua").number, 5, 0);
}

static void nodes_know_their_file(void **state) {
  (void)state;
  write_text("osc.lua", "return function()\nreturn sine(1) end");
  Graph *graph = graph_of("local osc = require('osc')\n\nreturn osc() + 1, osc()", TEST_RATE);
  const Node *nodes = graph->nodes.items;
  assert_string_equal(nodes[0].location.file, "osc.lua");
  assert_int_equal(nodes[0].location.line, 2);
  assert_ptr_equal(nodes[1].location.file, graph->path);
  assert_int_equal(nodes[1].location.line, 3);
  assert_ptr_equal(nodes[2].location.file, nodes[0].location.file);
  graph_destroy(graph);
}

// Lua itself keeps only 60 bytes of a file's name.
static void a_long_path_is_shown_whole(void **state) {
  (void)state;
  const char *path = text_of("%0100d %%s:1: é.lua", 7);
  write_text(path, "\nreturn nil + 1");
  assert_string_equal(load_file(path).messages,
                      text_of("%s:2: attempt to perform arithmetic on a nil value\n", path));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(modules_lie_beside_the_patch),
      cmocka_unit_test(a_missing_module_is_watched),
      cmocka_unit_test(mistakes_have_the_line_in_the_module),
      cmocka_unit_test(a_failed_module_can_be_tried_again),
      cmocka_unit_test(nodes_know_their_file),
      cmocka_unit_test(a_long_path_is_shown_whole),
  };
  return cmocka_run_group_tests(tests, folder_enter, folder_leave);
}
