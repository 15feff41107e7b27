// Buffers, and reading and writing them by index.
#include "tests/support/support.h"

#define CURVE "{ -1, -0.9, 0, 0.7, 0.8 }"
static const double curve[] = {-1, -0.9, 0, 0.7, 0.8};
enum { POINTS = COUNT_OF(curve) };

static double point(double whole, bool wraps) {
  return curve[(int)(wraps ? modulo(whole, POINTS) : fmin(fmax(whole, 0), POINTS - 1))];
}

static double line_at(double index, bool wraps) {
  const double whole = floor(index), low = point(whole, wraps);
  return low + (index - whole) * (point(whole + 1, wraps) - low);
}

static void it_follows_the_line_or_the_floor(void **state) {
  (void)state;
  const Signal x = scaled(noise_signal(500, 1), 12), line = silence(500), steps = silence(500);
  for (uint32_t n = 0; n < 25; n++) x.samples[n] = n - 12.0;
  for (int wraps = 0; wraps < 2; wraps++) {
    for (uint32_t n = 0; n < x.count; n++) {
      line.samples[n] = line_at(x.samples[n], wraps);
      steps.samples[n] = point(floor(x.samples[n]), wraps);
    }
    const char *patch = text_of("local b, wrap = buffer " CURVE
                                ", %s\n"
                                "return lookup(input(), b, { wrap = wrap }), "
                                "lookup(input(), " CURVE ", { wrap = wrap, interp = 'none' })",
                                wraps ? "true" : "false");
    for (int native = 0; native < 2; native++) {
      const Rendering out = RENDER(patch, .inputs = {x}, .native = native);
      assert_close(out.channels[0], line, 1e-14);
      assert_close(out.channels[1], steps, 0);
    }
  }
}

static void a_cubic_is_exact_and_its_ends_hold(void **state) {
  (void)state;
  const char *patch =
      "local t = {}; for i = 0, 9 do t[i + 1] = (i - 4) ^ 3 - i end\n"
      "return lookup(input(), t, { interp = 'cubic' })";
  const Signal x = noise_signal(200, 1), expected = silence(200);
  for (uint32_t n = 0; n < x.count; n++) {
    x.samples[n] = 4.5 + 3.5 * x.samples[n];
    expected.samples[n] = pow(x.samples[n] - 4, 3) - x.samples[n];
  }
  assert_close(render_mono(patch, x), expected, 1e-14);
  const Signal beyond = {(double[]){-1e300, -0.5, 9.5, 1e300}, 4};
  assert_close(render_mono(patch, beyond), ((Signal){(double[]){-64, -64, 116, 116}, 4}), 0);
}

static void a_curve_is_solved_in_a_loop(void **state) {
  (void)state;
  const Signal x = scaled(noise_signal(500, 1), 5), expected = silence(500);
  const Signal y = render_mono(
      "return feedback(function(y) return lookup(2 + input() - 30 * y, " CURVE ") end)", x);
  for (uint32_t n = 0; n < x.count; n++)
    expected.samples[n] = line_at(2 + x.samples[n] - 30 * y.samples[n], false);
  assert_close(y, expected, 1e-9);
}

static void its_length_is_in_frames(void **state) {
  (void)state;
  const Rendering out = RENDER(
      "return #buffer(0.1), #buffer { 1, 2, 3 }, #buffer(1e-9),"
      "oversample(2, function() return #buffer(1) + 0 * sine(1) end)",
      .rate = 44100);
  static const double lengths[] = {4410, 3, 1, 88200};
  for (size_t i = 0; i < COUNT_OF(lengths); i++)
    assert_near(out.channels[i].samples[999], lengths[i], 1e-4 * lengths[i]);
}

static void a_table_is_read_at_any_clock(void **state) {
  (void)state;
  const Signal x = tone_signal(1000, 500, TEST_RATE);
  const Rendering out = RENDER(
      "local b = buffer { -3, 0, 3 }\n"
      "return oversample(4, function(x) return lookup(1 + x / 2, b), 1.5 * x end, input())",
      .inputs = {x});
  assert_close(out.channels[0], out.channels[1], 1e-14);
}

static uint32_t buffers_in(const char *patch) {
  Graph *graph = graph_of(patch, TEST_RATE);
  uint32_t count = 0;
  for (uint32_t n = 0; n < graph->nodes.count; n++)
    count += strcmp(graph->nodes.items[n].type->name, "buffer") == 0;
  graph_destroy(graph);
  return count;
}

static void equal_tables_are_shared_and_buffers_are_not(void **state) {
  (void)state;
  assert_int_equal(buffers_in("return lookup(sine { 1, 2 }, { 1, 2 }) + saw(1):convolve { 1, 2 }"),
                   1);
  assert_int_equal(buffers_in("return lookup(0, 'a.wav'), convolve(1, 'a.wav')"), 1);
  assert_int_equal(buffers_in("return lookup(0, buffer { 1 }), lookup(0, buffer { 1 })"), 2);
  const Rendering out = RENDER(
      "local t = { 1 }; local a = lookup(0, t); t[1] = 2\n"
      "collectgarbage(); return a, lookup(0, t)");
  assert_true(out.channels[0].samples[0] == 1 && out.channels[1].samples[0] == 2);
}

// It is not connected, its index has a fraction and goes round, and its gate is shut at times.
static void what_is_recorded_is_read_from_the_next_sample(void **state) {
  (void)state;
  const Signal x = noise_signal(600, 1), to = scaled(noise_signal(600, 2), 9);
  const Signal from = scaled(noise_signal(600, 3), 9), gate = noise_signal(600, 4);
  const Signal expected = silence(600);
  double tape[POINTS];
  memcpy(tape, curve, sizeof tape);
  for (uint32_t n = 0; n < x.count; n++) {
    expected.samples[n] = tape[(int)modulo(floor(from.samples[n]), POINTS)];
    if (gate.samples[n] > 0)
      tape[(int)modulo(floor(to.samples[n]), POINTS)] = x.samples[n] + expected.samples[n] / 2;
  }
  for (int native = 0; native < 2; native++) {
    const Rendering out =
        RENDER("local b = buffer " CURVE
               "\nlocal y = lookup(input(3), b, { wrap = true, interp = 'none' })\n"
               "record(input(1) + y / 2, b, input(2), input(4)); return y",
               .inputs = {x, to, from, gate}, .native = native, .block = 37);
    assert_close(out.channels[0], expected, 1e-15);
  }
}

static void a_head_that_a_phasor_moves_skips_no_frame(void **state) {
  (void)state;
  const uint32_t length = 4 * TEST_RATE;
  const Signal x = noise_signal(2 * length, 1);
  const Rendering out = RENDER(
      "local b = buffer(4); local head = #b * phasor(1 / 4); record(input(), b, head)\n"
      "return lookup(head, b, { wrap = true, interp = 'none' }), lookup(head, b, { wrap = true })",
      .inputs = {x});
  for (int c = 0; c < 2; c++)
    assert_close(slice(out.channels[c], length, length), slice(x, 0, length), 1e-5);
}

static void a_list_of_tables_makes_a_node_for_each(void **state) {
  (void)state;
  const Signal x = noise_signal(200, 1);
  const Rendering out = RENDER(
      "local tapes = { buffer { 0 }, buffer { 0 } }; record({ input(), -input() }, tapes, 0)\n"
      "return lookup(0, tapes) + convolve(input(), { { 0, 2 }, { 0, 5 } })",
      .inputs = {x});
  assert_close(slice(out.channels[0], 1, 199), scaled(slice(x, 0, 199), 3), 1e-15);
  assert_close(slice(out.channels[1], 1, 199), scaled(slice(x, 0, 199), 4), 1e-15);
}

#define LOOPER(seconds, recording, reading)                                            \
  "local b, n = buffer(" #seconds "), input(2)\n" recording "\nreturn lookup(" reading \
  ", b, { wrap = true })"

static void a_take_outlives_its_recorder_but_not_its_length(void **state) {
  (void)state;
  const Signal x = noise_signal(6000, 1), count = silence(6000);
  for (uint32_t n = 0; n < count.count; n++) count.samples[n] = n;
  const Rendering out =
      RENDER(LOOPER(0.01, "record(input(), b, n, lt(n, #b))", "n - 1"), .inputs = {x, count},
             .fade = 0.005,
             .changes = {{200, LOOPER(0.01, "record(input(), b, n, lt(n, 480))", "n - 2")},
                         {1000, LOOPER(0.01, "", "n")},
                         {2000, LOOPER(0.01, "record(0, b, 0, 0)", "-n")},
                         {4000, LOOPER(0.02, "", "n")}});
  for (uint32_t n = 1500; n < 2000; n++)
    assert_true(out.channels[0].samples[n] == x.samples[n % 480]);
  for (uint32_t n = 2500; n < 4000; n++)
    assert_true(out.channels[0].samples[n] == x.samples[(4800 - n) % 480]);
  assert_true(peak_of(tail(out.channels[0], 1500)) == 0);
}

// Also where the tape is in a loop, as in an overdub.
static void an_edit_leaves_no_step_on_the_tape(void **state) {
  (void)state;
#define TAPE(level, again)                                                                \
  "local b = buffer(0.1); local head = #b * phasor(10)\n"                                 \
  "local y = lookup(head - 960, b, { wrap = true }); record(" #level " * sine(100)" again \
  ", b, head)\nreturn y"
  static const char *const edits[][2] = {{TAPE(0.1, ""), TAPE(1, "")},
                                         {TAPE(0.1, " + y / 5"), TAPE(0.8, " + y / 5")}};
  for (size_t i = 0; i < 2 * COUNT_OF(edits); i++) {
    const Signal y = RENDER(edits[i / 2][0], .frames = 12000, .native = i % 2,
                            .changes = {{2520, edits[i / 2][1]}})
                         .channels[0];
    for (uint32_t n = 1; n < y.count; n++) assert_near(y.samples[n], y.samples[n - 1], 0.02);
    assert_near(peak_of(tail(y, 1000)), 1, 1e-3);
  }
}

static void mistakes_are_named(void **state) {
  (void)state;
  assert_mistake("\nreturn lookup(0, {})", "patch.lua:2: lookup: 'table' .*at least one");
  assert_mistake("return lookup({ 1, 2 }, input())", "'table' must be a buffer, .*not a signal");
  assert_mistake("return lookup(0, { 1, input() })", "item 2 of 'table'");
  assert_mistake("return lookup(0, buffer(-1))", "seconds above 0, not .*-1");
  assert_mistake("return buffer(1)", "returns a buffer");
  assert_mistake("return 2 * buffer(1)", "patch.lua:1: .*buffer");
  assert_mistake("return buffer(1)[3]", "lookup");
  assert_mistake("local a = buffer(2000)\nlocal b = buffer(2000)", "patch.lua:2: .*limit");
  assert_mistake("return lookup(0, buffer(math.huge))", "limit");
  assert_mistake("return record(input(), { 0, 0 }, 0)", "'buffer' must be made by buffer");
  assert_mistake(
      "local b = buffer(1); record(input(), b, 0)\n"
      "return oversample(2, function(x) return lookup(x, b) end, input())",
      "inside oversample and outside");
  assert_matches(RENDER("local b = buffer { 1 }; return convolve(record(1, b, 0), b)").messages,
                 "do not hear what record");
  assert_mistake("return #buffer('missing.wav')", "patch.lua:1: .*missing.wav");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(it_follows_the_line_or_the_floor),
      cmocka_unit_test(a_cubic_is_exact_and_its_ends_hold),
      cmocka_unit_test(a_curve_is_solved_in_a_loop),
      cmocka_unit_test(its_length_is_in_frames),
      cmocka_unit_test(a_table_is_read_at_any_clock),
      cmocka_unit_test(equal_tables_are_shared_and_buffers_are_not),
      cmocka_unit_test(what_is_recorded_is_read_from_the_next_sample),
      cmocka_unit_test(a_head_that_a_phasor_moves_skips_no_frame),
      cmocka_unit_test(a_list_of_tables_makes_a_node_for_each),
      cmocka_unit_test(a_take_outlives_its_recorder_but_not_its_length),
      cmocka_unit_test(an_edit_leaves_no_step_on_the_tape),
      cmocka_unit_test(mistakes_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
