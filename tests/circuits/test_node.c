// `circuit` as a node: its options, its start, its reloads and its built-in parts.
#include <math.h>

#include "engine/compile.h"
#include "engine/solve/start.h"
#include "tests/circuits/spice.h"

#define LOWPASS "[[*\n.param r=1k\nVin in 0 0\nR1 in out {r}\nC1 out 0 100n\n]]"

// The bilinear transform of gain / (1 + s·seconds).
static Signal lowpass(Signal x, double gain, double seconds) {
  const double k = 2 * TEST_RATE * seconds;
  const Signal y = silence(x.count);
  for (uint32_t n = 0; n < x.count; n++) {
    const double past = n ? gain * x.samples[n - 1] - (1 - k) * y.samples[n - 1] : 0;
    y.samples[n] = (gain * x.samples[n] + past) / (1 + k);
  }
  return y;
}

static void a_linear_circuit_is_its_bilinear_transform(void **state) {
  (void)state;
  const Signal x = noise_signal(500, 1);
  assert_close(render_mono("return circuit(input(), " LOWPASS ")", x), lowpass(x, 1, 1e-4), 1e-9);
  assert_close(
      render_mono("return feedback(function(y) return circuit(input() - 3 * y, " LOWPASS ") end)",
                  x),
      lowpass(x, 0.25, 0.25e-4), 1e-9);
}

static void a_transfer_function_is_its_bilinear_transform_too(void **state) {
  (void)state;
  static const char *const forms[] = {
      "E1 out 0 LAPLACE {2 * v(in)} = {1 / (1 + s * 1m) / (1 + s / 10k)}",
      "G1 0 out LAPLACE {v(in)} {2m / (100n * s^2 + 1.1m * s + 1)}\nR1 out 0 1k",
      "E1 out 0 in 0 Laplace=2 * (s + 1k)**-1 * {w} * 1k / (s + w)\n.param w=10k",
      "B1 out 0 V=v(in) Laplace=(20 / (1 + s * 1m) - 2 / (1 + s * 100u)) / 9",
      "E1 out 0 in 0 Laplace=2 * (1 + -s * 1m / (1 + s * 1m)) / (1 + s / 10k)",
  };
  const Signal x = noise_signal(500, 1), expected = lowpass(lowpass(x, 2, 1e-3), 1, 1e-4);
  for (size_t i = 0; i < COUNT_OF(forms); i++)
    assert_close(render_mono(patch_around(forms[i]), x), expected, 1e-9);
}

static void set_takes_numbers_and_signals(void **state) {
  (void)state;
  static const char *const settings[] = {
      "R = 2000",
      "r1 = 2000",
      "C1 = 200e-9",
      "r = 2000 * input(2)",
      "C1 = 2e-7 * input(2)",
      "R1 = param('r', 2000)",
  };
  const Signal x = noise_signal(500, 1);
  for (size_t i = 0; i < COUNT_OF(settings); i++) {
    const char *patch =
        text_of("return circuit(input(), " LOWPASS ", { set = { %s } })", settings[i]);
    const Rendering out = RENDER(patch, .inputs = {x, constant_signal(500, 1)});
    assert_close(out.channels[0], lowpass(x, 1, 2e-4), 1e-9);
  }
}

static void a_pot_runs_from_end_to_end(void **state) {
  (void)state;
  const Signal turn = tone_signal(480, 100, TEST_RATE);
  const Signal y = render_mono(
      "return circuit(0, [[*\nV1 top 0 1\nARV1 0 out top p\n.model p potentiometer(r=10k)\n]], "
      "{ set = { RV1 = 0.5 + input() } })",
      turn);
  for (uint32_t n = 0; n < y.count; n++)
    assert_near(y.samples[n], fmin(fmax(0.5 + turn.samples[n], 0), 1), 1e-6);
}

static void lists_of_inputs_outputs_and_circuits(void **state) {
  (void)state;
  const Signal x = noise_signal(100, 1);
  const Rendering ports = RENDER(
      "return circuit({ input(), 3 * input() }, [[*\nVa a 0\nVb b 0\nR1 a 1 1k\nR2 1 b 1k\n]], "
      "{ input = { 'Va', 'vb' }, output = { 1, 'B' } })",
      .inputs = {x});
  assert_close(ports.channels[0], scaled(x, 2), 1e-12);
  assert_close(ports.channels[1], scaled(x, 3), 1e-12);
  const Rendering pair = RENDER(
      "return 2 * circuit(input(), " LOWPASS ", { set = { r = { 1000, 3000 } } })", .inputs = {x});
  assert_close(pair.channels[0], lowpass(x, 2, 1e-4), 1e-9);
  assert_close(pair.channels[1], lowpass(x, 2, 3e-4), 1e-9);
}

static void the_output_may_be_the_only_node_named_like_one(void **state) {
  (void)state;
  static const char divider[] =
      "return circuit(input(), [[*\nVin in 0\nR1 in outer 1k\n"
      "R2 outer %s 1k\nR3 %s 0 2k\n]])";
  static const char *const names[] = {"v_out", "/Output1", "OUT_L"};
  const Signal x = noise_signal(10, 1);
  for (size_t i = 0; i < COUNT_OF(names); i++)
    assert_close(render_mono(text_of(divider, names[i], names[i]), x), scaled(x, 0.5), 1e-12);
}

// The capacitor is so large that the output stays where it starts.
static void it_starts_with_params_at_their_values_and_signals_at_the_netlists(void **state) {
  (void)state;
  static const char patch[] =
      "return circuit(0, [[*\nV1 a 0 2\nR1 a out 1meg\nC1 out 0 1\n]], { set = { V1 = %s } })";
  const Signal five = constant_signal(10, 5);
  assert_near(render_mono(text_of(patch, "param('v', 5)"), five).samples[9], 5, 1e-6);
  assert_near(render_mono(text_of(patch, "input()"), five).samples[9], 2, 1e-6);
}

static void an_edit_keeps_voltages_and_currents_by_name(void **state) {
  (void)state;
  static const char *const edits[][2] = {
      {"R1 in out 1k\nC1 out 0 1m", "C0 in 0 1n\nR1 in out 1G\nC1 out 0 5m"},
      {"L1 in out 1k\nR1 out 0 1k", "L0 in a 1m\nR0 a 0 1\nL1 in out 1G\nR1 out 0 1k"},
  };
  for (size_t i = 0; i < COUNT_OF(edits); i++) {
    const Rendering out = RENDER(patch_around(edits[i][0]), .inputs = {constant_signal(4800, 1)},
                                 .changes = {{.frame = 2400, .patch = patch_around(edits[i][1])}});
    assert_near(out.channels[0].samples[4799], 1 - exp(-0.05), 1e-4);
  }
}

static double resting(const char *elements) {
  return render_mono(patch_around(elements), silence(2)).samples[1];
}

// The figures are the data sheets' typical ones.
static void built_in_parts_meet_their_data_sheets(void **state) {
  (void)state;
  static const struct {
    const char *elements;
    double volts, tolerance;
  } rows[] = {
      {"I1 0 out 1m\nD1 out 0 1N4148", 0.6, 0.02},
      {"I1 0 out 100m\nD1 out 0 D1N914", 0.9, 0.03},
      {"I1 0 out 1\nD1 out 0 1N4001", 0.93, 0.03},
      {"I1 0 out 1m\nD1 out 0 1N34A", 0.27, 0.03},
      {"I1 0 out 20m\nD1 out 0 LED", 1.9, 0.05},
      {"I1 0 out 1m\nQ1 out out 0 2N3904", 0.65, 0.01},
      {"I1 out 0 1m\nQ1 out out 0 2N3906", -0.65, 0.01},
      {"V1 c 0 5\nI1 0 b 2u\nQ1 c b 0 2N5088\nH1 0 out V1 1k", 1.1, 0.1},
      {"V1 c 0 5\nI1 0 b 7u\nQ1 c b 0 BC547\nH1 0 out V1 1k", 2, 0.1},
      {"V1 d 0 15\nJ1 d 0 0 J201\nH1 0 out V1 1k", 0.6, 0.03},
      {"V1 d 0 15\nJ1 d 0 0 2N5457\nH1 0 out V1 1k", 3, 0.1},
      {"V1 g 0 10\nI1 0 out 0.5\nM1 out g 0 0 2N7000", 0.6, 0.03},
      {"V1 p 0 250\nV2 g 0 -2\nX1 p g 0 12AX7\nH1 0 out V1 1k", 1.2, 0.3},
      {"V1 p 0 250\nV2 g 0 -8.5\nX1 p g 0 12AU7\nH1 0 out V1 1k", 10.5, 1},
      {"V1 s 0 9\nV2 p 0 2\nX1 p n s 0 out opamp\nR1 out n 1k\nR2 n 0 1k", 4, 1e-3},
      {"V1 s 0 9\nV2 p 0 6\nX1 p n s 0 out opamp\nR1 out n 1meg\nR2 n 0 1meg", 7.5, 0.05},
      {"V1 s 0 9\nV2 p 0 2\nX1 p out s 0 out kicad_builtin_opamp VOFF=0.1", 1.9, 1e-3},
      {"V1 s 0 9\nV2 p 0 2\nX1 p out s 0 out level2 Avol=1Meg en=0", 2, 1e-3},
      {"V2 p 0 6\nX1 n p out opamp\nR1 out n 1k\nR2 n 0 1k", 12, 1e-3},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    if (!(fabs(resting(rows[i].elements) - rows[i].volts) <= rows[i].tolerance))
      fail_msg("%g, not %g, from:\n%s", resting(rows[i].elements), rows[i].volts, rows[i].elements);
}

static void the_operating_point_is_listed(void **state) {
  (void)state;
  Graph *graph =
      graph_of(patch_around("V1 top 0 9\nI1 0 b 10u\nQ1 out b 0 q\nR1 top out 2k\n"
                            ".model q NPN(BF=150)\nV2 p 0 250\nV3 g 0 -8.5\nX1 p g 0 12AU7"),
               TEST_RATE);
  Capture capture;
  Report *report = capture_open(&capture);
  Program *program =
      program_compile(graph, &(CompileOptions){.backend = BACKEND_INTERPRETER}, report);
  assert_non_null(program);
  solve_print_readings(program_equations(program), report->stream);
  program_destroy(program);
  const char *listing = capture_close(&capture);
  assert_matches(listing, "v\\(out\\) +6 V");
  assert_matches(listing, "ic\\(Q1\\) +0.0015 A");
  assert_matches(listing, "i\\(V1\\) +-0.0015 A");
  assert_matches(listing, "i\\(X1\\) +0.010[0-9]* A");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_linear_circuit_is_its_bilinear_transform),
      cmocka_unit_test(a_transfer_function_is_its_bilinear_transform_too),
      cmocka_unit_test(set_takes_numbers_and_signals),
      cmocka_unit_test(a_pot_runs_from_end_to_end),
      cmocka_unit_test(lists_of_inputs_outputs_and_circuits),
      cmocka_unit_test(the_output_may_be_the_only_node_named_like_one),
      cmocka_unit_test(it_starts_with_params_at_their_values_and_signals_at_the_netlists),
      cmocka_unit_test(an_edit_keeps_voltages_and_currents_by_name),
      cmocka_unit_test(built_in_parts_meet_their_data_sheets),
      cmocka_unit_test(the_operating_point_is_listed),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
