// The netlists of the examples against ngspice. It prints the table in docs/circuits.md.
#include <stdlib.h>

#include "tests/circuits/spice.h"

enum { LONGEST_FILE = 1 << 14, HZ = 220, FINEST = 16, FRAMES = TEST_RATE / 50 };

static char *source_text(const char *path) {
  const char *source = getenv("INSTANTER_SOURCE");
  FILE *file = fopen(text_of("%s/%s", source ? source : ".", path), "r");
  assert_non_null(file);
  char *text = NEW(test_arena(), char, LONGEST_FILE);
  assert_in_range(fread(text, 1, LONGEST_FILE, file), 1, LONGEST_FILE - 1);
  fclose(file);
  return text;
}

// Its Vin becomes a comment.
static const char *elements_of(const char *example) {
  char *start = strstr(source_text(text_of("patches/%s.lua", example)), "[[\n") + strlen("[[\n");
  *strstr(start, "]]") = 0;
  *strstr(start, "Vin ") = '*';
  return start;
}

static double error_at(uint32_t factor, const char *elements, double volts, Signal fine) {
  const double rate = (double)factor * TEST_RATE;
  const Signal x = scaled(tone_signal(factor * FRAMES, HZ, rate), volts);
  const Signal y = RENDER(patch_around(elements), .inputs = {x}, .rate = rate).channels[0];
  for (uint32_t n = 0; n < y.count; n++) y.samples[n] -= fine.samples[n * FINEST / factor];
  return decibels(rms_of(y) / rms_of(fine));
}

static void examples_agree_with_ngspice(void **state) {
  (void)state;
  static const struct {
    const char *name;
    double volts;
  } examples[] = {{"fuzz_face", 0.1},
                  {"tube_screamer", 0.2},
                  {"big_muff", 0.1},
                  {"valve_preamp", 0.3},
                  {"transistor_ladder", 1}};
  const char *parts = source_text("lua/circuit/parts.cir");
  for (size_t i = 0; i < COUNT_OF(examples); i++) {
    const char *elements = elements_of(examples[i].name);
    const double volts = examples[i].volts;
    const Signal fine = spice_transient(text_of("%s%s.param pi=3.141592653589793", elements, parts),
                                        volts, HZ, FINEST * TEST_RATE, FINEST * FRAMES);
    const double plain = error_at(1, elements, volts, fine),
                 fast = error_at(4, elements, volts, fine);
    print_message("| `%s` | %g V | %.0f dB | %.0f dB |\n", examples[i].name, volts, plain, fast);
    assert_true(plain < -25 && fast < -45);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(examples_agree_with_ngspice)};
  return cmocka_run_group_tests(tests, folder_enter, folder_leave);
}
