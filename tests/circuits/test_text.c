// The ways in which people and programs write a netlist. Each here is a divider, whose ratio is
// known.
#include <math.h>
#include <sys/stat.h>

#include "tests/circuits/spice.h"

static Rendering play_file(const char *netlist) {
  write_text("a.cir", netlist);
  return RENDER("return circuit(input(), 'a.cir')", .inputs = {constant_signal(2, 1)});
}

static void gives(double expected, const char *netlist) {
  const Rendering out = play_file(netlist);
  const double volts = out.channels[0].samples[1];
  if (out.warnings || !(fabs(volts - expected) <= 1e-9 * fabs(expected)))
    fail_msg("%.12g, not %.12g, from:\n%s\n%s", volts, expected, netlist, out.messages);
}

// The elements put 3k above the 1k that is there.
static void quarters(const char *elements) {
  gives(0.25, text_of("*\nVin in 0 0\nRload out 0 1k\n%s\n", elements));
}

static void is_worth(double expected, const char *value) {
  gives(expected, text_of("*\nVin in 0 0\nE1 out 0 in 0 %s\n.param two=2", value));
}

static void numbers(void **state) {
  (void)state;
  static const struct {
    const char *text;
    double value;
  } rows[] = {
      {"4.7k", 4700},   {"4k7", 4700},   {"4K7Ω", 4700},     {"4R7", 4.7},   {"1Meg", 1e6},
      {"2meg2", 2.2e6}, {"1M", 1e-3},    {"10uF", 1e-5},     {"10µ", 1e-5},  {"10μF", 1e-5},
      {"10\xb5", 1e-5}, {"2n2", 2.2e-9}, {"1F", 1e-15},      {"1.e3", 1e3},  {".5E-3k", 0.5},
      {"−9V", -9},      {"2A", 2},       {"10mil", 2.54e-4}, {"1G", 1e9},    {"+3ohm", 3},
      {"{two}k", 2e3},  {"two", 2},      {"two*3", 6},       {"-{two}", -2}, {"'two + 1'", 3},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++) is_worth(rows[i].value, rows[i].text);
}

static void expressions(void **state) {
  (void)state;
  is_worth(7, "{1 + 2 * 3}");
  is_worth(-4, "{-2 ** 2}");
  is_worth(64, "{2 ^ 3 ^ 2}");
  is_worth(0.5, "{2 ** -1}");
  is_worth(1, "{7 - 4 - 2}");
  is_worth(3, "{7 % 4}");
  is_worth(5, "{two > 1 && !(two == 3) ? 5 : 1 / 0}");
  is_worth(6, "{if(two <= 1 || two != 2, 5, {two * 3})}");
  is_worth(3, "{limit(7, 3, 1)}");
  is_worth(15, "{table(two, 1, 10, 3, 20)}");
  is_worth(2, "{int(2.7) + floor(-0.5) + ceil(0.5) + round(0.4)}");
  is_worth(10, "{agauss(10, 1, 3)}");
}

// LTspice and PSpice have `pwrs`, and their `pwr` drops the sign.
static void powers_follow_the_dialect(void **state) {
  (void)state;
  gives(-8, "*\nVin in 0 0\nB1 out 0 V=pwr(-2 * v(in), 3)");
  gives(8, "*\nVin in 0 0\nB1 out 0 V=pwr(-2 * v(in), 3)\n.backanno");
  gives(-8, "*\nVin in 0 0\nB1 out 0 V=(-2 * v(in)) ** 3\n.backanno");
  gives(4, "*\nVin in 0 0\nB1 out 0 V=2 * pwr(-2 * v(in), 2) + pwrs(-2 * v(in), 2)");
}

static void lines_and_comments(void **state) {
  (void)state;
  quarters("R1 in\n* between\n\n+ out ; why\n  + 3k $ because");
  quarters("r1\tIN\tOut\t3K // so\r\n");
  quarters("R1 in out \\\\\n3k");
  quarters("R1 (in, out) R = 2k + 1k");
  quarters(
      "R1 in out 3k\n.tran 1u 1\n.options reltol=1m\n.control\nshell false\nR2 out 0 1\n.endc");
  quarters("R1 in out {r}\n.end\nSome notes.\n.param r=3k");
  quarters(
      "R1 in Net-(R1-Pad2) 1k\nR2 Net-(R1-Pad2) /+9V 1k\nR3 /+9V $N_0001 1k\nV1 $N_0001 out 0");
  quarters("R1 in out 1.5k\nR2 out GND 1k");
}

static void the_first_line_is_a_title_unless_it_is_an_element(void **state) {
  (void)state;
  static const char *const titles[] = {
      "My divider",        "Diode clipper with 1N4148",
      "RC in out demo",    "Version 2 0",
      "Klon clone no 1",   ".title Mine",
      ".5 watt amplifier", "Big Muff Pi",
      "X in out",          "",
  };
  for (size_t i = 0; i < COUNT_OF(titles); i++)
    gives(0.25, text_of("%s\nVin in 0 0\nR1 in out 3k\nR2 out 0 1k", titles[i]));
  gives(0.25, "R1 in out 3k\nVin in 0 0\nR2 out 0 1k");
  gives(0.25, ".param r=3k\nR1 in out {r}\nVin in 0 0\nR2 out 0 1k");
}

static void params_and_functions(void **state) {
  (void)state;
  quarters("R1 in out {b}\n.param b = 2 * a + 1k, a=1k");
  quarters("R1 in out {par(6k, both(3k))}\n.func par(a, b) {a * b / (a + b)}\n.param both(x)=2*x");
  quarters(
      ".param k=2\n.if (k == 1)\nR1 in out 1\n.elseif (k == 2)\nR1 in out 3k\n.else\n"
      "R1 in out 2\n.endif");
}

static void subcircuits(void **state) {
  (void)state;
  quarters("X1 in m r\nX2 m out r params: ohms=2k\n.subckt r a b ohms=1k\nR1 a b {ohms}\n.ends r");
  quarters(
      ".param r=1k\nX1 in out outer r={r / 2}\n"
      ".subckt outer a b r=1\nX1 a m inner\nX2 m b inner\n"
      ".subckt inner a b\n.param own={3 * r}\nR1 a b {own}\n.ends\n.ends");
  quarters(
      "X1 in out s k=2\n.subckt s a b\n.param k=1\n.if (k > 1)\nR1 a b {k * 1.5k}\n.endif\n.ends");
  quarters("X1 out top\n.global in\n.subckt top a\nR1 in a 3k\n.ends");
  quarters("X1 in out s\n.model m R(r=1)\n.subckt s a b\nR1 a b m\n.model m R(r=3k)\n.ends");
  quarters("R1 in out 3k\n.subckt unused a\nT1 a 0 b 0 Z0=50\n.model odd D(IS=)\n.ends");
}

static void includes(void **state) {
  (void)state;
  assert_int_equal(mkdir("models", 0700), 0);
  write_text("models/Top Part.LIB", ".subckt top a b\n.inc value.inc\nR1 a b {r}\n.ends\n.end");
  write_text("models/value.inc", ".param r=3k");
  write_text("corners.lib", ".lib low\n.param r=1k\n.endl\n.lib high\n.param r=3k\n.endl high");
  quarters("X1 in out top\n.include \"models/Top Part.LIB\"");
  quarters("X1 in out top\n.lib C:\\Users\\someone\\models\\top part.lib");
  quarters("R1 in out {r}\n.lib 'corners.lib' high");
  quarters("R1 in out 3k\n.model D D\n.lib C:\\LTspice\\lib\\cmp\\standard.dio");
  write_text("a.cir", "*\nVin out 0 0\n.include models/value.inc");
  write_text("patch.lua", "return circuit(input(), 'a.cir')");
  assert_matches(load_file("patch.lua").files, "a\\.cir .*models/value\\.inc ");
}

static void the_input_and_the_output_are_found(void **state) {
  (void)state;
  static const char *const drives[] = {
      "V1 a 0 SINE(0 1 1k)",
      "V1 a 0 DC 3 AC 1",
      "V1 a 0 SINE() AC",
      "V1 a 0 wavefile=\"C:\\my riff.wav\" chan=0",
      "V1 a 0 wavefile=my riff.wav",
      "V1 a 0 file(riff.wav) snd(0 0 1 0 0 32)",
      "A1 %v([a]) riff\n.model riff filesource(file=\"riff.txt\" amplscale=[1])",
  };
  for (size_t i = 0; i < COUNT_OF(drives); i++)
    gives(0.25, text_of("*\n%s\nV2 b 0 DC 0 AC 0\nR1 a /Vout 3k\nR2 /Vout b 1k", drives[i]));
}

static void what_ltspice_and_pspice_add(void **state) {
  (void)state;
  gives(0.25, "*\nVin out 0 0 Rser=3k\nR1 out 0 1k");
  quarters("L1 in out 1p Rser=6k Rpar=6k");
  quarters("C1 in out 0 Rpar=3k");
  quarters("B1 in out R=3k");
  quarters("R1 in out {r}\n.step param r list 3k 4k");
  quarters("R1 in out {r}\n.param r=3k\n.step dec param r 1 10 5\n.step temp 0 9 1");
  quarters("R1 in out quiet 3k\n.model quiet RES(T_ABS=-273.15 KF={if(1 == 2, 3, 4)})");
  quarters("R1 in a 2k\nS1 a out in 0 s\n.model s VSWITCH(Ron=1k Roff=1G Von=0.9 Voff=0.1)");
  quarters("D1 in out d\n.model d D(Ron=1k Roff=1e15 Vfwd=0.5)");
  gives(1.5, "*\nVin in 0 0\nE1 out 0 TABLE {v(in)} = (0, 1) (2, 2)");
  gives(1.5, "*\nVin in 0 0\nE1 out 0 in 0 table=(0, 1, 2, 2)");
  gives(1.5, "*\nVin in 0 0\nR1 in 0 1k\nB1 out 0 V=1.5k * i(R1)");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(numbers),
      cmocka_unit_test(expressions),
      cmocka_unit_test(powers_follow_the_dialect),
      cmocka_unit_test(lines_and_comments),
      cmocka_unit_test(the_first_line_is_a_title_unless_it_is_an_element),
      cmocka_unit_test(params_and_functions),
      cmocka_unit_test(subcircuits),
      cmocka_unit_test(includes),
      cmocka_unit_test(the_input_and_the_output_are_found),
      cmocka_unit_test(what_ltspice_and_pspice_add),
  };
  return cmocka_run_group_tests(tests, folder_enter, folder_leave);
}
