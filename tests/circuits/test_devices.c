// Each device against ngspice. A model's values are chosen so that every one of them shows in the
// output, and the rate is so high that the rule of integration does not.
#include "tests/circuits/spice.h"

enum { RATE = 3072000, HZ = 5000, FRAMES = 5 * RATE / HZ / 4 };

#define agree(volts, elements) agree_within(2e-3, volts, elements)

static void agree_within(double tolerance, double volts, const char *elements) {
  const Signal x = scaled(tone_signal(FRAMES, HZ, RATE), volts);
  const Rendering out = RENDER(patch_around(elements), .inputs = {x}, .rate = RATE);
  const double error =
      error_of(out.channels[0], spice_transient(elements, volts, HZ, RATE, FRAMES));
  if (!(error < tolerance)) fail_msg("off by %g of the peak:\n%s", error, elements);
}

static void resistors_capacitors_and_inductors(void **state) {
  (void)state;
  agree(1, "R1 in a 1k\nL1 a out 47m\nC1 out 0 22n\nR2 out 0 10k m=2\nC2 a 0 1n m=3");
  agree(1, "R1 in out 1k tc1=4m tc2=20u\nR2 out 0 2k warm\n.model warm R(tc1=-2m)\n.temp 70");
  agree(1, "R1 in out 1k tce=2\nR2 out 0 2k warm\n.model warm R(tce=-1)\n.temp 70");
  agree(1, "R1 in out 1k\nR2 out 0 R='1k * (2 + v(in))'");
  agree(1, "R1 in out 1k\nR2 out 0 -3k");
}

static void transformers(void **state) {
  (void)state;
  agree(1, "E1 in a out 0 0.5\nV1 a 0 0\nF1 0 out V1 0.5\nR1 out 0 1k");
  agree(1, "R1 in a 100\nL1 a 0 10m\nL2 out 0 40m\nK1 L1 L2 0.9\nR2 out 0 1k");
  agree(1,
        "R1 in a 100\nL1 a 0 10m\nL2 0 out 40m\nL3 b 0 5m\nK1 L1 L2 1\nK2 L1 L3 1\nK3 L2 L3 1\n"
        "R2 out 0 1k\nR3 b 0 50");
}

static void independent_sources(void **state) {
  (void)state;
  static const char *const drives[] = {
      "DC 2",
      "SIN(1 2 7k 0 0 30)",
      "DC 0.5 AC 1 SIN(0.5 1 9k 50u 4k)",
      "PULSE(-1 2 20u 15u 30u 40u 120u)",
      "PWL(0 1 50u 2 100u -1 200u 0)",
      "PWL(0 0 50u 2 100u 0) r=0",
      "EXP(0 1 20u 30u 200u 50u)",
      "SFFM(0 1 10k 2 3k)",
  };
  for (size_t i = 0; i < COUNT_OF(drives); i++)
    agree(1, text_of("V1 a in %s\nR1 a out 1k\nC1 out 0 10n", drives[i]));
  agree(1, "I1 0 out SIN(1m 1m 8k)\nR1 in out 1k");
}

static void controlled_sources(void **state) {
  (void)state;
  static const char *const sources[] = {
      "E1 out 0 a b 3",
      "G1 out 0 a b 3m",
      "F1 out 0 Va 3",
      "H1 out 0 Va 3k",
      "E1 out 0 POLY(1) a 0 0.1 1 2 3",
      "G1 0 out POLY(2) (a,0) (b,in) 1m 2m 3m 4m 5m 6m 7m 8m 9m 10m",
      "F1 0 out POLY(2) Va Vb 0 1 2 1k 2k 3k",
      "H1 out 0 POLY(3) Va Vb Vin 0 0 0 1k 0 1meg 0 0 2meg",
      "E1 out 0 VALUE={v(a) * v(b) + 1k * i(Vb)}",
      "G1 out 0 VALUE={1m * tanh(3 * v(a, b))}",
      "B1 out 0 I=1m * v(a) + 10n * ddt(v(b))",
  };
  for (size_t i = 0; i < COUNT_OF(sources); i++)
    agree(1, text_of("R1 in a 1k\nVa a c 0\nR2 c b 1k\nC1 b 0 30n\nVb b d 0.2\nR3 d 0 2k\n"
                     "R4 out 0 1k\n%s",
                     sources[i]));
}

static void the_functions_of_formulas(void **state) {
  (void)state;
  static const char *const formulas[] = {
      "sqrt(2 + v(in)) + ln(2 + v(in)) + 2 * log(3 + v(in)) + log10(2 - v(in)) + exp(v(in))",
      "sin(v(in)) + 2 * cos(v(in)) + tan(v(in)) + atan(3 * v(in))",
      "asin(0.9 * v(in)) + 3 * acos(0.8 * v(in)) + atanh(0.9 * v(in)) + acosh(3 + v(in))",
      "sinh(v(in)) + 2 * cosh(v(in)) + 3 * tanh(v(in)) + 4 * asinh(v(in))",
      "pow(v(in), 1.5) + 2 * pwr(v(in), 2) + 3 * v(in) ** 2.5 - v(in) ^ 2 + 2 ** 3 ** 0.5",
      "abs(v(in)) + min(v(in), 0.3) + 2 * max(v(in), -0.2) + uramp(v(in) - 0.5) + u2(2 * v(in))",
      "v(in) * (u(v(in)) + 2 * sgn(v(in))) + (v(in) > 0 && time > 0 ? v(in) : 3 * v(in))",
      "pwl(v(in), -0.5, 1, 0, 0, 0.5, 2) + 1k * time + temper / 27 + pi",
      "ln(1 + exp(50 * v(in)))",
  };
  for (size_t i = 0; i < COUNT_OF(formulas); i++)
    agree(1, text_of("B1 a 0 V=%s\nR1 a out 1k\nC1 out 0 10n", formulas[i]));
}

static void diodes(void **state) {
  (void)state;
  static const char *const models[] = {
      "IS=1n N=1.7 RS=200",
      "IS=5u N=1.3",
      "BV=3.3 IBV=2m",
      "BV=2 IBV=1u NBV=3 N=2",
      "IS=1n IKF=20u IKR=10u BV=1",
      "CJO=3n VJ=9 M=1.2",
      "IS=1f ISR=10n NR=2 M=0.3 VJ=0.9",
      "CJO=3n VJ=0.7 M=0.4 FC=0.3",
      "CJO=3n TT=5u",
      "IS=1n N=2 EG=0.7 XTI=2 CJO=3n RS=900 TRS=5m BV=3 TCV=4m TNOM=10",
  };
  for (size_t i = 0; i < COUNT_OF(models); i++)
    agree(5, text_of("R1 in out 10k\nC1 out 0 1n\nD1 out 0 d\n.model d D(%s)", models[i]));
  agree(5, "R1 in out 1k\nD1 out 0 d 3 m=2\nD2 0 out d temp=90\n.model d D(RS=300)\n.temp -10");
}

static const char *transistor_stage(const char *kind, const char *element, const char *model) {
  const bool turned = kind[0] == 'P' || strstr(model, "pchan");
  return text_of(
      "Vs s 0 %d\nR1 in b 10k\nR2 s out 4.7k\nR3 e 0 100\nC1 out 0 2n\n%s\n"
      ".model t %s(%s)",
      turned ? -9 : 9, element, kind, model);
}

static void bipolar_transistors(void **state) {
  (void)state;
  static const char *const models[] = {
      "IS=10f BF=80 BR=3 NF=1.1 NR=1.2",
      "IS=2u BF=40 VAF=20 VAR=8",
      "IKF=1m IKR=0.1m ISE=1p NE=1.6 ISC=10p NC=1.7",
      "IKF=0.5m NKF=0.7 RB=5k RE=50 RC=300",
      "IKF=0.5m RB=20k RBM=1k",
      "RB=20k RBM=1k IRB=10u",
      "CJE=1n VJE=0.8 MJE=0.4 CJC=300p VJC=0.6 MJC=0.5 FC=0.6 RB=3k XCJC=0.4",
      "TF=100n XTF=3 VTF=4 ITF=2m TR=2u IKF=5m CJE=100p",
      "CJS=2n VJS=0.6 MJS=0.4",
      "TNOM=60 XTB=1.5 XTI=2 EG=1.2 ISE=1p ISC=1p CJE=1n CJC=200p",
  };
  for (size_t i = 0; i < COUNT_OF(models); i++) {
    agree(2, transistor_stage("NPN", "Q1 out b e t", models[i]));
    agree(2, transistor_stage("PNP", "Q1 out b e 0 t m=2", models[i]));
  }
}

static void junction_fets(void **state) {
  (void)state;
  static const char *const models[] = {
      "VTO=-1.5 BETA=1m LAMBDA=30m RD=200 RS=100 IS=1p",
      "VTO=-1 BETA=2m B=0.7 PB=0.8",
      "BETA=0.5m CGS=1n CGD=300p PB=0.7 FC=0.4",
      "BETA=0.5m TNOM=70 VTOTC=-3m BETATCE=-0.5 CGS=1n",
      "BETA=0.5m TNOM=70 TCV=2m BEX=-1.5 XTI=3",
  };
  for (size_t i = 0; i < COUNT_OF(models); i++) {
    agree(3, transistor_stage("NJF", "J1 out b e t", models[i]));
    agree(3, transistor_stage("PJF", "J1 e b out t 2", models[i]));
  }
}

static void mosfets(void **state) {
  (void)state;
  static const char *const models[] = {
      "KP=0.2m LAMBDA=30m RD=200 RS=100 LD=1u",
      "KP=0.2m GAMMA=1.5 PHI=0.7 RSH=80",
      "KP=0.2m CGSO=10u CGDO=3u CGBO=50u CBD=1n CBS=5n MJ=0.4",
      "KP=0.2m CJ=1 CJSW=10u MJSW=0.3 PB=0.9",
      "KP=0.2m GAMMA=1 TNOM=80",
      "KP=0.2m TOX=4p GAMMA=0.3",
  };
  for (size_t i = 0; i < COUNT_OF(models); i++) {
    agree(5, transistor_stage("NMOS", "M1 out b e 0 t L=10u W=100u AD=1n PD=100u",
                              text_of("VTO=1 %s", models[i])));
    agree(5, transistor_stage("PMOS", "M1 out b e 0 t L=10u W=50u m=2",
                              text_of("VTO=-1 %s", models[i])));
  }
  agree(5, transistor_stage("NMOS", "M1 out b e 0 t W=2m", "TOX=100n NSUB=1e16 NSS=1e11 UO=400"));
  agree(5, transistor_stage("PMOS", "M1 out b e 0 t W=2m", "TOX=100n NSUB=2e15 TPG=0"));
  agree(5, transistor_stage("NMOS", "M1 e b out 0 t", "VTO=1 KP=2m LAMBDA=30m GAMMA=1 RD=200"));
}

static void mosfets_of_levels_2_and_3(void **state) {
  (void)state;
  static const char *const models[] = {
      "LEVEL=2 VTO=1 KP=0.2m LAMBDA=30m",
      "LEVEL=2 VTO=1 KP=0.2m GAMMA=1.5 PHI=0.7 DELTA=40 UCRIT=5k UEXP=0.3",
      "LEVEL=2 VTO=1 KP=0.2m NSUB=1e15 XJ=5u NFS=3e12",
      "LEVEL=3 VTO=1 KP=0.2m THETA=0.3 ETA=40 DELTA=40 GAMMA=1",
      "LEVEL=3 VTO=1 KP=0.2m NSUB=1e14 XJ=3u LD=1u KAPPA=0.5 NFS=3e12",
      "LEVEL=3 VTO=1 KP=0.2m NSUB=1e14 VMAX=10k THETA=0.1 KAPPA=1",
      "LEVEL=3 VTO=1 KP=0.2m TOX=4p TNOM=80 VMAX=20k",
  };
  for (size_t i = 0; i < COUNT_OF(models); i++)
    agree(5, transistor_stage("NMOS", "M1 out b e 0 t L=10u W=100u", models[i]));
  agree(5, transistor_stage("PMOS", "M1 e b out 0 t", "LEVEL=2 VTO=-1 KP=2m GAMMA=1 LAMBDA=20m"));
  agree(5, transistor_stage("PMOS", "M1 e b out 0 t", "LEVEL=3 VTO=-1 KP=2m NSUB=1e15"));
}

static void initial_conditions(void **state) {
  (void)state;
  agree(1,
        "R1 in a 1k\nC1 a 0 100n\nR2 a out 1k\nC2 out 0 50n\nD1 0 out d\n.model d D\n.ic v(a)=2");
  agree(1, "X1 in out s\n.subckt s a b\nR1 a b 1k\nC1 b 0 100n\n.ic v(b)={-3}\n.ends");
}

// Newton's method alone swings between the rails, and smoothers on its nodes make it oscillate.
static void a_power_amplifier_starts_at_rest(void **state) {
  (void)state;
  agree(0,
        "Vp p 0 55\nVn n 0 -40\nIt p tail 0.3m\nQ1 a in tail pnp\nQ2 b minus tail pnp\n"
        "Q3 a b n npn\nQ4 b b n npn\nQ5 p a d npn\nRd d n 10k\nQ6 low d n npn\n"
        "Ic p high 5m\nRs high low 470\nM1 p high out nch\nM2 n low out pch\n"
        "R2 out minus 10k\nR3 minus leg 1k\nC1 leg 0 47u\nC2 a low 47p\nRL out 0 8\n"
        ".model npn NPN(IS=20f BF=200 VAF=100)\n"
        ".model pnp PNP(IS=20f BF=200 VAF=100 RB=50 RE=1 RC=5)\n"
        ".model nch VDMOS(VTO=4 KP=8 RS=20m RD=50m RG=3)\n.model pch VDMOS(pchan VTO=-4 KP=8)");
}

static void vertical_mosfets(void **state) {
  (void)state;
  static const char *const models[] = {
      "KP=3m LAMBDA=20m THETA=0.1 MTRIODE=1.5 KSUBTHRES=0.3 RD=100 RS=50 RDS=50k",
      "KP=3m RG=1k CGS=1n CGDMIN=100p CGDMAX=600p A=0.5 CJO=1n M=0.4",
  };
  for (size_t i = 0; i < COUNT_OF(models); i++) {
    agree(5, transistor_stage("VDMOS", "M1 out b e t", text_of("VTO=2 %s", models[i])));
    agree(5, transistor_stage("VDMOS", "M1 out b e t", text_of("pchan VTO=-2 %s", models[i])));
  }
}

// They change state at a sample, and ngspice between two.
static void switches(void **state) {
  (void)state;
  static const char *const elements[] = {
      "S1 a out in 0 s\n.model s SW(VT=0.3 RON=500 ROFF=10k)",
      "S1 a out in 0 s ON\n.model s SW(VT=0.1 VH=0.5 RON=500)",
      "S1 a out out 0 s\nR3 in out 2k\n.model s SW(VT=0.05 VH=0.1 RON=10k)",
      "R3 in b 1k\nVb b 0 0\nW1 a out Vb s\n.model s CSW(IT=0.2m IH=0.4m RON=500)",
  };
  for (size_t i = 0; i < COUNT_OF(elements); i++)
    agree_within(2e-2, 1, text_of("Va a 0 1\nR1 out 0 1k\nC1 out 0 50n\n%s", elements[i]));
}

static void potentiometers(void **state) {
  (void)state;
  static const char *const settings[] = {"position=0.3", "position=1", "position=0.4 log=true"};
  for (size_t i = 0; i < COUNT_OF(settings); i++)
    agree(1, text_of("A1 0 out in p\nR1 out 0 10k\n.model p potentiometer(r=10k %s)", settings[i]));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(resistors_capacitors_and_inductors),
      cmocka_unit_test(transformers),
      cmocka_unit_test(independent_sources),
      cmocka_unit_test(controlled_sources),
      cmocka_unit_test(the_functions_of_formulas),
      cmocka_unit_test(diodes),
      cmocka_unit_test(bipolar_transistors),
      cmocka_unit_test(junction_fets),
      cmocka_unit_test(mosfets),
      cmocka_unit_test(mosfets_of_levels_2_and_3),
      cmocka_unit_test(initial_conditions),
      cmocka_unit_test(a_power_amplifier_starts_at_rest),
      cmocka_unit_test(vertical_mosfets),
      cmocka_unit_test(switches),
      cmocka_unit_test(potentiometers),
  };
  return cmocka_run_group_tests(tests, folder_enter, folder_leave);
}
