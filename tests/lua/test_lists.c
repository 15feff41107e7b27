// A list must sound as the same patch does when it is written out item by item.
#include "tests/lua/folder.h"

static void assert_alike(const char *listed, const char *written_out) {
  const Signal x = noise_signal(600, 1);
  const Rendering a = RENDER(text_of("local x = input() %s", listed), .inputs = {x});
  const Rendering b = RENDER(text_of("local x = input() %s", written_out), .inputs = {x});
  assert_string_equal(a.messages, "");
  assert_int_equal(a.channel_count, b.channel_count);
  for (uint32_t i = 0; i < a.channel_count; i++) assert_close(a.channels[i], b.channels[i], 1e-14);
}

static void a_node_for_each_item(void **state) {
  (void)state;
  assert_alike("return saw { 110, 111 }", "return saw(110), saw(111)");
  assert_alike("return rc({ x, -x, 2 * x }, { 100, 900 })",
               "return rc(x, 100), rc(-x, 900), rc(2 * x, 100)");
  assert_alike("return sine(440, { phase = { 0, 1 } })",
               "return sine(440), sine(440, { phase = 1 })");
  assert_alike("return x:comb({ 0.001, 0.002 }, 0.5)",
               "return comb(x, 0.001, 0.5), comb(x, 0.002, 0.5)");
  assert_alike("return saw { { 1, 2 }, { 3, 4 } }[2]", "return saw(3), saw(4)");
  assert_alike("return oversample(2, min, x, { 0, -x })",
               "return oversample(2, min, x, 0), oversample(2, min, x, -x)");
}

static void arithmetic_methods_and_fields(void **state) {
  (void)state;
  assert_alike("return -(1 / (3 + list(x, 1)) ^ 2) % 0.1 - x // { 1, 0.1 }",
               "return -(1 / (3 + x) ^ 2) % 0.1 - x // 1, -(1 / 16) % 0.1 - x // 0.1");
  assert_alike("return 0.5 * saw { 110, 111 }:svf { 500, 900 }.hp + x",
               "return 0.5 * saw(110):svf(500).hp + x, 0.5 * saw(111):svf(900).hp + x");
  assert_alike("return hilbert { x, -x }.im", "return hilbert(x).im, hilbert(-x).im");
  assert_alike("return (mtof { 69, 81 } / 2):sine()", "return sine(220), sine(440)");
}

static void sums_and_pans(void **state) {
  (void)state;
  assert_alike("return saw { 110, 220 }:mix()", "return saw(110) + saw(220)");
  assert_alike("return mix { saw { 1, 2 }, x, { 3, 4 } }", "return saw(1) + x + 3, saw(2) + x + 4");
  assert_alike("local l, r = pan(x, { -1, 1 }) return list(l, r)", "return x, 0, 0, x");
}

static void loops_of_several_channels(void **state) {
  (void)state;
  const char *const solved = "return x / 1.5, x / 4";
  assert_alike("return feedback(function(y) return x - y * { 0.5, 3 } end, { channels = 2 })",
               solved);
  assert_alike("local y = list(wire(), wire()) return y:from(x - y * { 0.5, 3 })", solved);
}

static void it_is_still_a_lua_list(void **state) {
  (void)state;
  assert_string_equal(printed_by("local t, n = db { 0, 20, 40 }, 0\n"
                                 "for _, gain in ipairs(t) do n = n + gain end\n"
                                 "t[#t + 1] = 5 print(#t, n, t[2], t[9], type(t))"),
                      "4\t111.0\t10.0\tnil\ttable\n");
}

static void mistakes(void **state) {
  (void)state;
  assert_mistake("local t = {} t[1] = t return saw(t)", "^patch.lua:1: saw: lists are nested");
  assert_mistake("local t = {} t[1] = t return saw(1) * t", "^patch.lua:1: .* lists are nested");
  assert_mistake("return saw { 110, 'a' }", "^patch.lua:1: saw: 'freq' .* not the string");
  assert_mistake("return saw { 110, phase = 1 }", "^patch.lua:1: saw: 'freq' .* other keys");
  assert_mistake("return saw { 1, 2 }:lowpas(1)", "^patch.lua:1: .*did you mean 'lowpass'");
  assert_mistake("return butterworth(1, 1, { 2, 4 })", "'order' must be a number, not a list");
  assert_mistake("return pan(saw { 1, 2 }, 0)", "a list as channel 1.*'mix'");
  assert_mistake("return wire():from(saw { 1, 2 })", "one wire cannot take a list");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_node_for_each_item),   cmocka_unit_test(arithmetic_methods_and_fields),
      cmocka_unit_test(sums_and_pans),          cmocka_unit_test(loops_of_several_channels),
      cmocka_unit_test(it_is_still_a_lua_list), cmocka_unit_test(mistakes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
