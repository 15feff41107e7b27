// The lowered program: what its verifier refuses, and what its dump shows.
#include "engine/program.h"
#include "tests/support/support.h"

#define CALL(what, gives, ...) \
  { DO_##what, TYPE_##gives, LEVEL_CALL, __VA_ARGS__ }
#define STEP(what, gives, ...) \
  { DO_##what, TYPE_##gives, LEVEL_STEP, __VA_ARGS__ }

// Copies one buffer to another.
static const Instruction SOUND[] = {
    CALL(CELL, ONE, .index = 0), CALL(STEPS, VOID, .size = 0),
    STEP(LOAD, VEC, .index = 0), STEP(STORE, VOID, .in = {2}, .index = 1),
    CALL(END, VOID, .size = 0),
};

static const char *verdict(Ref at, Instruction change, Ref *culprit) {
  Instruction *code = arena_copy(test_arena(), SOUND, COUNT_OF(SOUND), sizeof *SOUND);
  code[at] = change;
  const Routine routine = {.code = {code, COUNT_OF(SOUND), COUNT_OF(SOUND)}};
  return routine_verify(&routine, (Bounds){.cells = 1, .places = 2}, test_arena(), culprit);
}

static void the_verifier_names_each_kind_of_fault(void **state) {
  (void)state;
  static const struct {
    Ref at;
    Instruction change;
    const char *fault;
  } cases[] = {
      {0, CALL(CELL, ONE, .index = 1), "reaches too far"},
      {2, STEP(LOAD, VEC, .index = 2), "reaches too far"},
      {2, STEP(LOAD, ONE, .index = 0), "gives the wrong type"},
      {2, CALL(LOAD, VEC, .index = 0), "wrong loop"},
      {3, STEP(STORE, VOID, .in = {0}), "operand has the wrong type"},
      {3, STEP(STORE, VOID, .in = {4}), "not defined"},
      {3, STEP(ASSIGN_VEC, VOID, .in = {2, 2}), "no variable"},
      {3, STEP(CONTINUE, VOID, .size = 0), "no loop"},
      {0, CALL(END, VOID, .size = 0), "ends nothing"},
  };
  Ref culprit;
  assert_null(verdict(0, SOUND[0], &culprit));
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    assert_matches(verdict(cases[i].at, cases[i].change, &culprit), cases[i].fault);
    assert_int_equal(culprit, cases[i].at);
  }
}

static const char *dump_of(const char *patch) {
  Capture capture;
  Report *report = capture_open(&capture);
  const CompileOptions options = {.backend = BACKEND_INTERPRETER};
  Program *program = program_compile(graph_of(patch, TEST_RATE), &options, report);
  program_dump(program, report->stream);
  program_destroy(program);
  return capture_close(&capture);
}

static void the_dump_shows_calls_and_their_routines(void **state) {
  (void)state;
  assert_matches(dump_of("\nreturn tanh(3 * input())"),
                 "^call 0, to line 2: routine 0.*\nroutine 0\n  steps\n    v. = load.* = mul.* = "
                 "tanh.*store.*\n  end\n$");
}

static void only_a_nonlinear_recursion_goes_frame_by_frame(void **state) {
  (void)state;
  const char *const in_vectors[] = {"rc(input(), 900 + input(2))", "decay(metro(2), 0.1)",
                                    "sine(440 + input())", "z1(input())"};
  for (size_t i = 0; i < COUNT_OF(in_vectors); i++)
    assert_null(strstr(dump_of(text_of("return %s", in_vectors[i])), "frames"));
  assert_matches(dump_of("return feedback(function(y) return tanh(input() - rc(y, 99)) end)"),
                 "frames.*loop.*break");
}

static void alike_voices_share_their_routines(void **state) {
  (void)state;
#define VOICES(count) \
  "local t = {} for i = 1, " #count " do t[i] = saw(50 * i):lowpass(900 + i) end return t"
  assert_string_equal(strstr(dump_of(VOICES(30)), "\nroutine 0\n"),
                      strstr(dump_of(VOICES(1)), "\nroutine 0\n"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_verifier_names_each_kind_of_fault),
      cmocka_unit_test(the_dump_shows_calls_and_their_routines),
      cmocka_unit_test(only_a_nonlinear_recursion_goes_frame_by_frame),
      cmocka_unit_test(alike_voices_share_their_routines)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
