#include "tests/analysis/study.h"

const Study *study_attempt(const char *patch, double rate) {
  Arena *arena = test_arena();
  Graph *graph = graph_of(text_of("local x = input()\n%s", patch), rate);
  static Study *latest;
  Study *result = NEW(arena, Study, 1);
  *result = (Study){.graph = graph, .earlier = latest};
  latest = result;
  Capture capture;
  Report *report = capture_open(&capture);
  const Probes probes = probes_attach(arena, graph, report);
  assert_non_null(probes.equations);
  double *controls = NEW(arena, double, probes.equations->controls.count);
  for (uint32_t i = 0; i < probes.equations->controls.count; i++)
    controls[i] = probes.equations->controls.items[i].initial;
  result->found = analyse(arena, &probes, controls, &result->analysis, report);
  result->rate = rate;
  result->messages = capture_close(&capture);
  return result;
}

const Study *study(const char *expression) {
  const Study *result = study_attempt(text_of("return %s", expression), TEST_RATE);
  assert_string_equal(result->messages, "");
  return result;
}

double complex study_gain(const Study *study, double hz) {
  const Reading reading =
      transfer_at(transfer_create(test_arena(), &study->analysis.system, study->rate), hz);
  return pow(10, reading.db / 20) * cexp(I * reading.degrees * PI / 180);
}

PolesAndZeros study_roots(const Study *study) {
  return system_roots(test_arena(), &study->analysis.system);
}

double complex analog_s(double hz, double cutoff, double rate) {
  return I * tan(PI * hz / rate) / tan(PI * cutoff / rate);
}
