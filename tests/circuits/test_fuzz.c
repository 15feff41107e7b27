// A netlist with one of everything, damaged at random. Each version must load or be refused with a
// message of the reader's own: never one of Lua's, and never by running out of time.
// INSTANTER_FUZZ_RUNS makes it longer.
#include <stdlib.h>

#include "tests/circuits/spice.h"

enum { USUAL_RUNS = 200, MOST_EDITS = 3, LONGEST_CUT = 12 };

static const char original[] =
    "Title\n.param a=1k b={2*a} c='a>1?2:3'\n.func f(x,y) {x*pwr(y,2)}\n.global g\n.temp 30\n"
    "Vin in 0 DC 0 AC 1 SIN(0 1 1k) Rser=5\nV1 g 0 PULSE(0 9 1m 1u 1u 1m 2m 3)\n"
    "V2 p 0 PWL(0 0 1 1) r=0\nI1 0 out SINE(0 1m 50 1m 2 3 4)\nI2 0 out EXP(0 1m 0 1 2 3)\n"
    "R1 in out {f(a,c)} tc=1m,2u ; note\nC1 out 0 10n Rser=1\nC2 out 0 Q=1n*x\n"
    "L1 out l 1m\nL2 l 0 2m Rser=3\nL3 l p Flux=tanh(x)\nK1 L1 L2 0.9\n"
    "E1 e 0 POLY(2) (in,0) (out,0) 0 1\n+ 2 3\nF1 out 0 V1 2\nG1 out 0 TABLE {v(e)} = (0,0) "
    "(1,1m)\n"
    "H1 h 0 V1 2\nB1 b 0 V=ln(1+exp(v(in,out)))+i(V1)*time\nD1 out 0 d 2 off\nQ1 g out 0 0 q\n"
    "J1 g out 0 J201\nM1 g out 0 0 m L=1u W=2u\nM2 g out 0 2N7000\nS1 out 0 b 0 s ON\n"
    "A1 0 out g pot\nX1 out sub r={b}\nX2 g out 0 12AX7\n.subckt sub n params: r=1\n"
    ".if (r>1)\nR1 n g {r}\n.else\nR1 n 0 1\n.endif\n.ends\n.lib b.lib one\n"
    ".model d D(IS=1n BV=5 CJO=1p ISR=1n mfg=X)\n.model q ako:2N3904 NPN(RB=9 RBM=1 IRB=1u)\n"
    ".model m NMOS(VTO=1 TOX=1n GAMMA=1)\n.model s SW(VH=0.1)\n.model pot potentiometer(r=1k)\n"
    "E2 f 0 LAPLACE {v(e)} = {s/(1+s*1m)^2}\n.ic v(l)=1\n.model n NMOS(LEVEL=3 NSUB=1e15 VMAX=1k)\n"
    "M3 g out f 0 n\n.control\nrun\n.endc\n.end\n";

static const char *const pieces[] = {
    "(", ")", "{",  "}", "'", "\"",    "=",    ",",    " ",   "\n", "\n+", "%",    "%s",  "$",
    ";", "0", " 0", "-", "*", "1e999", "\xff", "\xc2", "µ",   "\\", "v(",  "i(",   " in", " {a}",
    "?", ":", ".",  "[", "^", "/0",    "()",   " x=",  " 0 ", "!",  "#",   "m=0 ",
};

static uint32_t below(uint64_t *seed, size_t bound) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (uint32_t)((*seed >> 33) % bound);
}

static const char *damaged(const char *text, uint64_t *seed) {
  const size_t length = strlen(text);
  const int at = (int)below(seed, length);
  const char *rest = text + at, *piece = pieces[below(seed, COUNT_OF(pieces))];
  switch (below(seed, 4)) {
    case 0: return text_of("%.*s%s%s", at, text, piece, rest);
    case 1: return text_of("%.*s%s", at, text, rest + strcspn(rest, "\n"));
    case 2: return text_of("%.*s%s%s", at, text, piece, rest + strcspn(rest, " \n"));
    default:
      return text_of("%.*s%.*s%s", at, text, (int)below(seed, LONGEST_CUT),
                     text + below(seed, length), rest + 1);
  }
}

static void damaged_netlists_load_or_are_refused(void **state) {
  (void)state;
  write_text("b.lib", ".lib one\n.param z=1\n.endl");
  write_text("a.cir", original);
  assert_true(load_file("a.cir").loaded);
  const char *wanted = getenv("INSTANTER_FUZZ_RUNS");
  const uint64_t runs = wanted ? strtoull(wanted, NULL, 10) : USUAL_RUNS;
  uint64_t loaded = 0;
  for (uint64_t run = 0, seed = 1; run < runs; run++) {
    const char *text = original;
    for (uint32_t edits = 1 + below(&seed, MOST_EDITS); edits > 0; edits--)
      text = damaged(text, &seed);
    write_text("a.cir", text);
    const Outcome outcome = load_file("a.cir");
    const char *said = outcome.messages;
    loaded += outcome.loaded;
    if (strstr(said, ".lua") || strstr(said, "attempt to") || strstr(said, "bad argument") ||
        strstr(said, "seconds") || (!outcome.loaded && !strstr(said, "a.cir")))
      fail_msg("%s\nfrom:\n%s", said, text);
  }
  assert_in_range(loaded, runs / 20, runs - runs / 20);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(damaged_netlists_load_or_are_refused)};
  return cmocka_run_group_tests(tests, folder_enter, folder_leave);
}
