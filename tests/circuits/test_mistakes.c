// A mistake in a netlist is told with its line.
#include "tests/circuits/spice.h"

static const char patch[] = "return circuit(input(), 'a.cir')";

// The elements start at line 4.
static void write_netlist(const char *elements) {
  write_text("a.cir", text_of("*\nVin in 0 0\nR0 in out 1k\n%s\n", elements));
}

static void errors_have_their_line(void **state) {
  (void)state;
  static const char *const rows[][2] = {
      {"R1 out 0 lots", "a.cir:4: .*R1: expected a resistance, not 'lots'"},
      {"R1 out 0", "a.cir:4: .*a resistance is missing"},
      {"R1 out 0 4,7k", "a.cir:4: .*not '7k'"},
      {"R1 out 0 {1k * (2}", "a.cir:4: .*expected '\\)'"},
      {"R1 out 0 {r}\n.param r={2 * q}", "a.cir:5: .*'q' is neither"},
      {"R1 out 0 {r}\n.param r={q} q={r}", "a.cir:5: .*defined by itself"},
      {"R1 out 0 {1 / 0}", "a.cir:4: .*not finite"},
      {"R1 out 0 {sqrt(-1)}", "a.cir:4: .*not finite"},
      {"r0 out 0 1k", "a.cir:4: .*line 3 has this name"},
      {"B1 out 0 I=v(nowhere)", "a.cir:4: .*no node 'nowhere'"},
      {"B1 out 0 I=os.exit(1)", "a.cir:4: .*no function 'os.exit'"},
      {"F1 out 0 V9 2", "a.cir:4: .*no element 'V9'"},
      {"D1 out 0 BAT41", "a.cir:4: .*no .model 'BAT41'"},
      {"D1 out 0 2N3904", "a.cir:4: .*kind NPN, but this needs D"},
      {"M1 out in 0 0 m\n.model m NMOS(LEVEL=49)", "a.cir:5: .*level 49"},
      {"X1 out 0 12AX7", "a.cir:4: .*3 pins, but 2"},
      {"K1 R0 L2 1", "a.cir:4: .*R0 is not a plain inductor"},
      {"T1 out 0 b 0 Z0=50", "a.cir:4: .*transmission line"},
      {"E1 b 0 LAPLACE {v(in)} {exp(-s)}", "a.cir:4: .*ratio of polynomials"},
      {"E1 b 0 in 0 Laplace=(1 + s)^20 * s^20", "a.cir:4: .*limit of order 32"},
      {"V1 b 0 1\nE1 b in out 0 2", "a.cir:5: .*E1: .*loop of voltage sources with Vin, V1"},
      {".subckt s a\nR1 a 0 1", "a.cir:4: .*.ends is missing"},
      {".include gone.lib", "a.cir:4: .*gone.lib"},
      {".include .", "a.cir:4: .*not a regular file"},
      {"42 is no element", "a.cir:4: .*no element or directive"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    write_netlist(rows[i][0]);
    assert_mistake(patch, rows[i][1]);
  }
  write_text("b.lib", "* a library\n.subckt s a\nR1 a 0 lots\n.ends");
  write_netlist(".include b.lib\nX1 out s");
  assert_mistake(patch, "b.lib:3: .*X1.R1");
  assert_mistake("\nreturn circuit(0, '*\\nR1 out 0 lots')",
                 "patch.lua:2: .*line 2 of the netlist");
  write_text("a.cir", "(export (version D)\n(design))");
  assert_mistake(patch, "a.cir:1: .*export one for SPICE");
}

static void mistakes_in_the_call(void **state) {
  (void)state;
  write_netlist("");
  assert_mistake("return circuit(0, 'b.cir')", "patch.lua:1: .*b.cir");
  assert_mistake("return circuit(0, 'a.cir', { output = 'o' })", "no node 'o'.* in, out");
  assert_mistake("return circuit(0, 'a.cir', { input = 'R0' })", "no source 'R0'.* Vin");
  assert_mistake("return circuit(0, 'a.cir', { input = { 'Vin', 'V2' } })", "2 names");
  assert_mistake("return circuit(0, 'a.cir', { set = { R9 = 1 } })", "is 'R9'.*R0");
  assert_mistake("return circuit(0, 'a.cir', { set = { R0 = '1k' } })", "set.R0 must be");
  write_text("a.cir", "*\nV1 a 0 AC 1\nV2 out a SIN(0 1 50)");
  assert_mistake(patch, "V1, V2 could each be the input");
}

static void what_is_left_out_draws_a_warning(void **state) {
  (void)state;
  static const char *const rows[][2] = {
      {"Q1 out in 0 q\n.model q NPN(RCO=5 KF=1f Vceo=40 mfg=Some One PTF=0)",
       "^a.cir:5: warning: q: RCO is not modelled\n$"},
      {"R1 a b 1k\nC1 a b 1n", "^a.cir:4: warning: R1, C1: node a has no path[^\n]*\n$"},
      {"R1 out 0 1k*2", "^a.cir:4: warning: .*read as 1k"},
      {".include C:\\parts\\mine.lib", "^a.cir:4: warning: .*not on this machine"},
      {"J1 __J1", "^a.cir:4: warning: J1: .*no model"},
      {"M1 out in 0 tj tc m thermal\n.model m VDMOS", "^a.cir:4: warning: M1: self-heating"},
      {".ic i(R1)=1", "^a.cir:4: warning: .*only a node's voltage"},
      {".ic v(far)=1", "^a.cir:4: warning: .*no node 'far'"},
      {"B1 b 0 V=v(in)^3", "^a.cir:4: warning: .*keeps the sign"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    write_netlist(rows[i][0]);
    assert_matches(RENDER(patch, .frames = 2).messages, rows[i][1]);
  }
}

static const char *repeated(const char *text, uint32_t count) {
  const size_t length = strlen(text);
  char *all = NEW(test_arena(), char, length *count + 1);
  for (size_t at = 0; at < length * count; at++) all[at] = text[at % length];
  return all;
}

static void limits_are_stated(void **state) {
  (void)state;
  write_text("b.lib", ".include ./b.lib");
  write_text("empty.lib", "*");
  const char *wide = ".subckt s0 a\nR1 a 0 1\n.ends\nX1 out s20";
  for (int n = 1; n <= 20; n++)
    wide = text_of("%s\n.subckt s%d a\nX1 a s%d\nX2 a s%d\n.ends", wide, n, n - 1, n - 1);
  const char *const rows[][2] = {
      {".include a.cir", "including itself"},
      {".include b.lib", "limit of 16 levels"},
      {repeated(".include empty.lib\n", 300), "limit of 256 files"},
      {"X1 out s\n.subckt s a\nX1 a s\n.ends", "limit of 32 levels"},
      {wide, "limit of 20000 elements"},
      {text_of("R1 out 0 {%s", repeated("(", 300)), "limit of 200 levels"},
      {text_of("R1 out 0 {1%s}", repeated("+1", 11000)), "limit of 20000 characters"},
      {"R1 out 0 {f(1)}\n.func f(x) {f(x)}", "limit of 200 levels"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    write_netlist(rows[i][0]);
    assert_mistake(patch, rows[i][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(errors_have_their_line),
      cmocka_unit_test(mistakes_in_the_call),
      cmocka_unit_test(what_is_left_out_draws_a_warning),
      cmocka_unit_test(limits_are_stated),
  };
  return cmocka_run_group_tests(tests, folder_enter, folder_leave);
}
