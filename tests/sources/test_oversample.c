// Oversampling: its filters, its latency, and loops in and around it.
#include "tests/support/support.h"

static const struct {
  int factor;
  uint32_t latency;
} factors[] = {{2, 81}, {4, 89}, {8, 92}, {16, 94}};

static Signal through(int factor, const char *body, Signal x) {
  return render_mono(
      text_of("return oversample(%d, function(x) return %s end, input())", factor, body), x);
}

static double declared_latency(const char *patch) {
  Graph *graph = graph_of(patch, TEST_RATE);
  const Equations *equations =
      equations_from_graph(&graph->arena, graph, &(Report){.stream = stderr});
  assert_non_null(equations);
  double sum = 0;
  for (uint32_t n = 0; n < graph->nodes.count; n++) sum += equations->latency[n];
  graph_destroy(graph);
  return sum;
}

static void the_round_trip_is_a_flat_delay(void **state) {
  (void)state;
  for (size_t i = 0; i < COUNT_OF(factors); i++) {
    const Signal h = through(factors[i].factor, "x", impulse_signal(256));
    double worst = 0;
    for (int hz = 0; hz <= 20160; hz += 60) {
      const double complex gain = spectrum_at(h, hz, TEST_RATE);
      worst = fmax(worst, fabs(decibels(cabs(gain))));
      assert_near(carg(gain * cexp(2 * PI * I * hz * factors[i].latency / TEST_RATE)), 0, 1e-9);
    }
    print_message("%d times: flat within %.3f dB\n", factors[i].factor, worst);
    assert_true(worst < 0.1);
    const char *patch =
        text_of("return oversample(%d, function(x) return x end, input())", factors[i].factor);
    assert_near(declared_latency(patch), factors[i].latency, 0);
  }
}

static void aliases_are_100_dB_down(void **state) {
  (void)state;
  for (size_t i = 0; i < COUNT_OF(factors); i++) {
    // A slow sweep from half the outer rate to half the inner, slowest where the lobes are narrow.
    const char *body = text_of("sine(24000 + %d * phasor(1) ^ 2)", 24000 * (factors[i].factor - 1));
    const Signal y = through(factors[i].factor, body, silence(TEST_RATE));
    const double worst = decibels(peak_of(tail(y, TEST_RATE - 200)));
    print_message("%d times: aliases at %.1f dB\n", factors[i].factor, worst);
    assert_true(worst < -100);
  }
}

// Times a carrier, an image moves to 1 kHz, where the way down passes it.
static void images_are_100_dB_down(void **state) {
  (void)state;
  static const int tones[] = {3100, 11000, 19000, 23600};
  for (size_t i = 0; i < COUNT_OF(factors); i++)
    for (int k = 1; k < factors[i].factor; k++)
      for (size_t t = 0; t < COUNT_OF(tones); t++) {
        const int image = (k + 1) / 2 * TEST_RATE + (k % 2 ? -tones[t] : tones[t]);
        const Signal y = through(factors[i].factor, text_of("2 * x * sine(%d)", image - 1000),
                                 tone_signal(1200, tones[t], TEST_RATE));
        assert_true(decibels(cabs(partial_at(tail(y, 960), 1000, TEST_RATE))) < -100);
      }
}

static void a_loop_inside_is_solved_at_the_higher_rate(void **state) {
  (void)state;
  const Signal h = through(4, "feedback(function(y) return rc(rc(x - 3 * y, 9000), 9000) end)",
                           impulse_signal(600));
  const Signal bare = through(4, "x", impulse_signal(600));
  for (int hz = 0; hz <= 20000; hz += 1000) {
    const double complex s = I * tan(PI * hz / 192000) / tan(PI * 9000 / 192000);
    const double complex gain = spectrum_at(h, hz, TEST_RATE) / spectrum_at(bare, hz, TEST_RATE);
    assert_near(cabs(gain - 1 / ((1 + s) * (1 + s) + 3)), 0, 1e-8);
  }
}

static void a_nonlinear_loop_inside_holds(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "return oversample(8, function(x)\n"
      "  local y = feedback(function(y) return tanh(x - 2 * y) end)\n"
      "  return y, tanh(x - 2 * y)\n"
      "end, 5 * sine(1000))");
  assert_true(peak_of(out.channels[0]) > 0.9);
  assert_close(out.channels[0], out.channels[1], 1e-7);
}

static void time_and_pitch_keep_their_units_inside(void **state) {
  (void)state;
  const Signal x = tone_signal(1000, 1000, TEST_RATE);
  assert_close(tail(through(4, "delay(x, 0.00025)", x), 500),
               slice(through(4, "x", x), 500 - 12, 500), 1e-12);
  assert_near(pitch_of(tail(through(16, "sine(1000)", x), 500), TEST_RATE), 1000, 1e-3);
  assert_near(through(2, "rate + 0 * x", x).samples[999], 96000, 1e-6);
}

static void one_may_hold_another(void **state) {
  (void)state;
  const Signal x = tone_signal(1000, 1000, TEST_RATE);
  const Signal y = through(2, "oversample(2, function(v) return v end, x)", x);
  const double complex gain =
      partial_at(tail(y, 500), 1000, TEST_RATE) / partial_at(tail(x, 500), 1000, TEST_RATE);
  assert_near(cabs(gain - cexp(-2 * PI * I * 1000 * (81 + 40.5) / TEST_RATE)), 0, 1e-4);
}

static void a_loop_across_the_border_needs_a_long_delay(void **state) {
  (void)state;
  const Signal y = render_mono(
      "local y = wire()\n"
      "return y:from(input() + 0.5 * oversample(2, function(x) return x end, delay(y, 0.01)))",
      impulse_signal(20000));
  const double complex turn = cexp(-2 * PI * I * 1000 * (480 + 81) / TEST_RATE);
  assert_near(cabs(spectrum_at(y, 1000, TEST_RATE) - 1 / (1 - 0.5 * turn)), 0, 1e-4);
  assert_mistake(
      "local y = wire()\n"
      "return y:from(input() + 0.5 * oversample(2, function(x) return x end, y))",
      "patch.lua:[12]: .*oversample");
}

static void a_trigger_that_would_ring_draws_a_warning(void **state) {
  (void)state;
  static const char *const readers[] = {"seq(t, { 1, 2 })", "adsr(0.5 * t, 0, 0, 1, 0)", "count(t)",
                                        "saw(100, { reset = t })"};
  for (size_t i = 0; i < COUNT_OF(readers); i++) {
    const Rendering passed =
        RENDER(text_of("return oversample(4, function(t)\nreturn %s end, metro(100))", readers[i]));
    assert_matches(passed.messages, "patch.lua:2: .*passed into oversample");
  }
  const Rendering held = RENDER(
      "local t = metro(100)\n"
      "return oversample(4, function(x) return count(t), count(gt(x, 0.5)) end, t)",
      .frames = 1300);
  assert_string_equal(held.messages, "");
  for (uint32_t c = 0; c < 2; c++) assert_near(held.channels[c].samples[1299], 3, 1e-4);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_round_trip_is_a_flat_delay),
      cmocka_unit_test(aliases_are_100_dB_down),
      cmocka_unit_test(images_are_100_dB_down),
      cmocka_unit_test(a_loop_inside_is_solved_at_the_higher_rate),
      cmocka_unit_test(a_nonlinear_loop_inside_holds),
      cmocka_unit_test(time_and_pitch_keep_their_units_inside),
      cmocka_unit_test(one_may_hold_another),
      cmocka_unit_test(a_loop_across_the_border_needs_a_long_delay),
      cmocka_unit_test(a_trigger_that_would_ring_draws_a_warning),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
