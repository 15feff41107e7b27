// Each mistake gets the user's line, its cause, and the nearest valid name.
#include "tests/support/support.h"

typedef struct {
  const char *patch, *message;
} Mistake;

// Each patch is moved to line 3.
static void check(const Mistake *mistakes, size_t count) {
  for (size_t i = 0; i < count; i++)
    assert_mistake(text_of("local x = input()\n\n%s\n", mistakes[i].patch),
                   text_of("^patch.lua:3: [^\n]*%s[^\n]*\n$", mistakes[i].message));
}

static void unknown_names(void **state) {
  (void)state;
  static const Mistake mistakes[] = {
      {"return ladr(x, 500)", "'ladr'; did you mean 'ladder'"},
      {"return Sine(1)", "did you mean 'sine'"},
      {"local cutoff = 1 return rc(x, cutof)", "did you mean 'cutoff'"},
      {"return rat", "did you mean 'rate'"},
      {"return pi", "did you mean 'math.pi'"},
      {"return upsample(x)", "unknown name 'upsample'"},
      {"return x:ladr(500)", "did you mean 'ladder'"},
      {"return svf(x, 500).hpp", "'hpp'.*did you mean 'hp'"},
      {"return svf(x, 500).hp.lp", "no field or method 'lp'"},
      {"return svf(x, { cutof = 500 })", "did you mean 'cutoff'"},
      {"return ladder(x, 500, { resonance = 1 })", "did you mean 'res'"},
      {"return rc(x, 500, { colour = 1 })", "'colour'; it is called as rc\\(x, cutoff\\)"},
      {"return wire({ source = x })", "unknown option 'source'"},
      {"return ladder(x, 500, { model = 'circiut' })", "did you mean 'circuit'"},
      {"return x:oversample(2)", "not a method"},
  };
  check(mistakes, COUNT_OF(mistakes));
}

static void wrong_arguments(void **state) {
  (void)state;
  static const Mistake mistakes[] = {
      {"return rc(x)", "'cutoff' is missing"},
      {"return rc(nil, 500)", "'x' is missing"},
      {"return x.rc(500)", "colon"},
      {"return ladder(x, 500, 'circuit')", "did you mean . model = \"circuit\""},
      {"return pan(x, 0).right", "separate values"},
      {"return rc(x, 500, 1)", "too many arguments"},
      {"return rc(x, 500, { cutoff = 1 })", "'cutoff' is given both"},
      {"return rc(x, '500')", "'cutoff' must be a number or a signal, not the string '500'"},
      {"return rc({ x, nil, x }, 500)", "'x' .* holes"},
      {"return rc(x, setmetatable({}, {}))", "'cutoff' .* not a table"},
      {"return rc(sine, 500)", "not a function"},
      {"return rc(x, 0/0)", "'cutoff' .* not NaN"},
      {"return rc(x, sqrt(-1))", "not NaN"},
      {"return rc(1/0, 500)", "'x' must be finite"},
      {"return input(1.5)", "whole number, not 1.5"},
      {"return input(x)", "plain number, not a signal"},
      {"return ladder(x, 1, { compensate = 1 })", "true or false, not 1"},
      {"return ladder(x, 1, { model = 2 })", "\"linear\", \"saturating\" or \"circuit\", not 2"},
      {"return rc(x, 1, { name = 2 })", "'name' must be a string"},
      {"return rc(x, 1, { name = 'a\\0b' })", "zero byte"},
      {"return mix(x)", "must be a list"},
      {"return mix({ x, 'a' })", "item 2 of 'list'"},
      {"return mix({ x, nil, x })", "holes"},
      {"return mix({ [0] = x, x })", "from index 1"},
      {"return tf(x, { 1, x }, { 1 })", "item 2 of 'b' must be a plain number"},
      {"return sos(x, { { 1, 0, 0, 1, 0 } })", "row 1 of 'rows' must be 6 numbers, not 5"},
      {"return sos(x, { { 1, 0, 0, 1, 0, 1/0 } })", "item 6 of row 1 .* finite"},
      {"return feedback(x)", "'fn' must be a function"},
  };
  check(mistakes, COUNT_OF(mistakes));
}

static void signals_taken_for_numbers(void **state) {
  (void)state;
  static const Mistake mistakes[] = {
      {"return x < 1", "lt.*gt"},
      {"return 1 >= x", "lt.*gt"},
      {"return math.max(x, 1)", "max"},
      {"return math.sin(x)", "use the node 'sin'"},
      {"return x * '2'", "'\\*' takes numbers, signals .*, not the string"},
      {"return '2' * x", "not the string"},
      {"return x + nil", "not nil"},
      {"return x + 0/0", "not NaN"},
      {"return x * {}", "not a table"},
      {"return x[1]", "not a list"},
      {"return svf(x, 1):hp()", "cannot be called"},
      {"x.cutoff = 1", "cannot be changed"},
  };
  check(mistakes, COUNT_OF(mistakes));
}

static void wires_and_results(void **state) {
  (void)state;
  static const Mistake mistakes[] = {
      {"local w = wire()\nreturn x", "never connected"},
      {"return wire():from(1):from(2)", "connected already"},
      {"return wire():from(nil)", "not nil"},
      {"return wire().from(x)", "w:from"},
      {"return x:from(1)", "only a wire"},
      {"local y = x", "returns nothing"},
      {"return {}", "returns nothing"},
      {"do return x, nil end\nreturn x", "nil as channel 2"},
      {"return 'x'", "the string 'x' as channel 1"},
      {"return 0/0", "NaN"},
      {"return 1/0", "infinity"},
      {"return { left = x }", "a list"},
      {"return { x }, x", "a list as channel 1"},
      {"return table.pack(x)", "other keys"},
      {"local t = {} for i = 1, 257 do t[i] = x end return t", "limit of 256 channels"},
  };
  check(mistakes, COUNT_OF(mistakes));
}

static void never_a_line_of_the_library(void **state) {
  (void)state;
  static const Mistake mistakes[] = {
      {"return feedback(function()\nend)", "feedback: the function returns nothing"},
      {"return feedback(function(y) return pan(y, 0) end)", "returns 2 signals"},
      {"return feedback(rc)", "'cutoff' is missing"},
      {"return midi(0, sine)", "'voices' is 0, but its limits are 1 to"},
      {"return midi(1, sine, { channel = 17 })", "'channel' is 17"},
      {"return midi(1e9, sine)", "limit"},
      {"return midi(2, function() return true end)", "returns true"},
      {"local t = {} return midi(2, function(f) t[#t + 1] = f return t end)", "voice 2 has 2"},
      {"return oversample(3, tanh, x)", "2, 4, 8 or 16, not 3"},
      {"return oversample(2, min, x, 'a')", "not the string 'a'"},
      {"return oversample(2, min, nil, x)", "'x' is nil"},
      {"return oversample(8, function() return oversample(4, noise) end)", "limit of 16"},
  };
  check(mistakes, COUNT_OF(mistakes));
}

static void errors_of_lua_itself(void **state) {
  (void)state;
  static const Mistake mistakes[] = {
      {"return x +* 2", "unexpected symbol"},
      {"error('mine', 0)", "mine"},
      {"error({})", "table value"},
      {"error()", "nil value"},
      {"assert(false)", "assertion failed"},
      {"local function f(y) return rc(y) end\nreturn f(x)", "'cutoff'"},
      {"local _, e = pcall(function() return rc(x) end)\nerror(e)", "'cutoff'"},
      {"local f = coroutine.wrap(function() return rc(x) end)\nf()", "'cutoff'"},
      {"coroutine.yield()", "outside a coroutine"},
      {"local function f() return 1 + f() end return f()", "stack overflow"},
  };
  check(mistakes, COUNT_OF(mistakes));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(unknown_names),
      cmocka_unit_test(wrong_arguments),
      cmocka_unit_test(signals_taken_for_numbers),
      cmocka_unit_test(wires_and_results),
      cmocka_unit_test(never_a_line_of_the_library),
      cmocka_unit_test(errors_of_lua_itself),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
