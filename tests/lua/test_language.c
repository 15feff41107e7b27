// What a patch can say, and the graph that it makes.
#include <string.h>

#include "tests/lua/folder.h"

static const Node *last_node(const Graph *graph) {
  return &graph->nodes.items[graph->nodes.count - 1];
}

static double number_in(const Node *node, const char *name) {
  return node_argument(node, name)->source.number;
}

static void every_way_to_pass_arguments(void **state) {
  (void)state;
  static const char *const calls[] = {
      "ladder(x, 800, 0.5, { model = 'circuit', name = 'a' })",
      "ladder(x, 800, { res = 0.5, model = 'circuit', name = 'a' })",
      "ladder(x, nil, 0.5, { cutoff = 800, model = 'circuit', name = 'a' }, nil)",
      "x:ladder{ cutoff = 800, res = 0.5, model = 'circuit', name = 'a' }",
      "ladder{ x = x, cutoff = 800, res = 0.5, model = 'circuit', name = 'a' }",
  };
  for (size_t i = 0; i < COUNT_OF(calls); i++) {
    Graph *graph = graph_of(text_of("local x = input() return %s", calls[i]), TEST_RATE);
    const Node *node = last_node(graph);
    assert_string_equal(node->name, "a");
    assert_int_equal(node_argument(node, "x")->source.node, 0);
    assert_near(number_in(node, "cutoff"), 800, 0);
    assert_near(number_in(node, "res"), 0.5, 0);
    assert_near(number_in(node, "model"), 2, 0);
    assert_false(node_argument(node, "highpass")->given);
    graph_destroy(graph);
  }
}

static void lists_and_text_outlive_their_lua_values(void **state) {
  (void)state;
  Graph *graph = graph_of(
      "local rows = { { 1, 2, 3, 4, 5, 6 }, { 7, 8, 9, 10, 11, 12 } }\n"
      "local y = sos(param{ name = ('p'):rep(50), default = 1 }, rows)\n"
      "rows[2][6] = 0 collectgarbage() return y",
      TEST_RATE);
  const Argument *rows = node_argument(last_node(graph), "rows");
  assert_int_equal(rows->count, 12);
  for (uint32_t i = 0; i < 12; i++) assert_near(rows->numbers[i], i + 1, 0);
  assert_int_equal(strspn(node_argument(graph->nodes.items, "name")->text, "p"), 50);
  graph_destroy(graph);
}

static void channels_as_values_or_a_list(void **state) {
  (void)state;
  static const char *const patches[] = {"local f = rc(1, 1) return f, f.hp, 0.25",
                                        "local f = rc(1, 1) return { f.lp, f.hp, 0.25 }"};
  for (size_t i = 0; i < COUNT_OF(patches); i++) {
    Graph *graph = graph_of(patches[i], TEST_RATE);
    const Source *outputs = graph->outputs.items;
    assert_int_equal(graph->outputs.count, 3);
    assert_true(outputs[0].node == 0 && outputs[0].output == 0);
    assert_true(outputs[1].node == 0 && outputs[1].output == 1);
    assert_true(outputs[2].node == NONE && outputs[2].number == 0.25);
    graph_destroy(graph);
  }
}

static void a_signal_is_one_value(void **state) {
  (void)state;
  assert_string_equal(printed_by("local f = rc(1, 1) local t = { [f.hp] = 'hp' } collectgarbage()\n"
                                 "print(f == f.lp, f == f.hp, f == 0, t[f.hp], f.hp)"),
                      "true\tfalse\tfalse\thp\tsignal: rc.hp (patch.lua:1)\n");
  assert_string_equal(printed_by("print(mtof(69):sine(), (-2):abs())"),
                      "signal: sine (patch.lua:1)\t2.0\n");
}

static void globals_are_the_patchs_own(void **state) {
  (void)state;
  assert_string_equal(printed_by("a = 1 a = nil b = nil print(a, b, rate)"), "nil\tnil\t48000.0\n");
  assert_string_equal(printed_by("wire, type, ipairs, table.unpack = 1, 2, 3, 4\n"
                                 "print(feedback(z1), oversample(2, tanh, 1))"),
                      "signal: wire (patch.lua:2)\tsignal: downsample (patch.lua:2)\n");
}

static void loads_repeat_exactly(void **state) {
  (void)state;
  assert_string_equal(
      printed_by(
          "local s, a, b = sine(1), {}, {}\n"
          "local t = { zeta = 7, al = 5, alpha = 6, [b] = 11, [a] = 10, [s] = 9, [true] = 8,\n"
          "  [2.5] = 4, [-1] = 1, 2, 3 }\n"
          "local seen = {} for _, v in pairs(t) do seen[#seen + 1] = v end\n"
          "print(table.concat(seen, ' '), next(t))"),
      "1 2 3 4 5 6 7 8 9 10 11\t-1\t1\n");
  const char *dice = "print(math.random(1 << 40), math.random())";
  assert_string_equal(printed_by(dice), printed_by(dice));
}

static void traversal_keeps_luas_rules(void **state) {
  (void)state;
  assert_string_equal(
      printed_by(
          "local t, s = { a = 1, b = 2, c = 3, d = 4 }, ''\n"
          "for k in pairs(t) do t[k], t.c = nil, nil s = s .. k\n"
          "  for inner in next, t do s = s .. inner:upper() end end\n"
          "t.e = 5 print(s, next(t, 'e'), next({}), next(t))\n"
          "for k in pairs(setmetatable({}, { __pairs = function() return next, t end })) do\n"
          "  print(k) end"),
      "aBDbDd\tnil\tnil\te\t5\ne\n");
}

static void feedback_is_a_wire(void **state) {
  (void)state;
  Graph *graph = graph_of("return feedback(z1, { solve = 'cheap', name = 'loop' })", TEST_RATE);
  const Node *wire = graph->nodes.items;
  assert_string_equal(wire->name, "loop");
  assert_near(number_in(wire, "solve"), 1, 0);
  assert_int_equal(node_argument(wire, "source")->source.node, 1);
  assert_int_equal(graph->outputs.items[0].node, 0);
  graph_destroy(graph);
}

static void midi_sums_each_channel_over_the_voices(void **state) {
  (void)state;
  Graph *graph = graph_of(
      "midi(1, function(f) return f end)\n"
      "return midi(3, function(f, g, v) return f, v end, { name = 'keys', channel = 2 })",
      TEST_RATE);
  assert_int_equal(graph->outputs.count, 2);
  for (uint32_t channel = 0; channel < 2; channel++) {
    const Argument *list = graph->nodes.items[graph->outputs.items[channel].node].arguments;
    assert_int_equal(list->count, 3);
    for (uint32_t i = 0; i < 3; i++) {
      const Node *voice = &graph->nodes.items[list->sources[i].node];
      assert_string_equal(voice->type->outputs[list->sources[i].output].name,
                          channel ? "velocity" : "freq");
      assert_string_equal(voice->name, text_of("keys/voice%u", i + 1));
      assert_near(number_in(voice, "index"), i + 1, 0);
      assert_near(number_in(voice, "pool"), 20001, 0);  // the first on channel 2
      assert_near(number_in(voice, "channel"), 2, 0);
    }
  }
  graph_destroy(graph);
}

static void oversample_moves_the_clock(void **state) {
  (void)state;
  Graph *graph = graph_of(
      "return oversample(2, function(x, n) assert(n == 3 and rate == 96000)\n"
      "  return oversample(4, tanh, x), sine(n) end, input(), 3)",
      TEST_RATE);
  const char *order = "";
  for (uint32_t n = 0; n < graph->nodes.count; n++)
    order =
        text_of("%s%s%u ", order, graph->nodes.items[n].type->name, graph->nodes.items[n].clock);
  assert_string_equal(
      order, "input0 upsample1 upsample3 tanh3 downsample1 sine1 downsample0 downsample0 ");
  graph_destroy(graph);
  assert_string_equal(printed_by("pcall(oversample, 4, error) print(rate)"), "48000.0\n");
  assert_string_equal(printed_by("print(#oversample(2, function() return { 1, 2, 3 } end))"),
                      "3\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_way_to_pass_arguments),
      cmocka_unit_test(lists_and_text_outlive_their_lua_values),
      cmocka_unit_test(channels_as_values_or_a_list),
      cmocka_unit_test(a_signal_is_one_value),
      cmocka_unit_test(globals_are_the_patchs_own),
      cmocka_unit_test(loads_repeat_exactly),
      cmocka_unit_test(traversal_keeps_luas_rules),
      cmocka_unit_test(feedback_is_a_wire),
      cmocka_unit_test(midi_sums_each_channel_over_the_voices),
      cmocka_unit_test(oversample_moves_the_clock),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
