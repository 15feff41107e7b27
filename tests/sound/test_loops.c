// A `sample` that loops or speeds up, from its file to the output.
#include <sndfile.h>

#include "cli/patch/loader.h"
#include "host/host.h"
#include "tests/cli/fixture.h"
#include "tests/support/measure.h"

enum { RATE = TEST_RATE, FRAMES = 9600, WAV = SF_FORMAT_WAV | SF_FORMAT_DOUBLE };

static Signal play(void **state, const char *options) {
  put_text("p.lua", text_of("return sample('a.wav', { %s })", options));
  Loader *loader = loader_create(BACKEND_INTERPRETER, report_of(state));
  Program *program = loader_load(loader, "p.lua", RATE, NULL, report_of(state));
  assert_non_null(program);
  Instanter *engine = host_create(loader, (PlayerOptions){.rate = RATE}, false);
  host_offer(engine, program);
  while (instanter_poll(engine)) continue;
  Signal y = silence(FRAMES);
  instanter_process_double(engine, NULL, 0, &y.samples, 1, FRAMES);
  instanter_destroy(engine);
  return y;
}

static void put_marked(Signal x, int rate, int mode, uint32_t start, uint32_t end) {
  SNDFILE *file = sf_open("a.wav", SFM_WRITE, &(SF_INFO){0, rate, 1, WAV, 0, 0});
  SF_INSTRUMENT marks = {.loop_count = 1, .loops = {{mode, start, end, 0}}};
  assert_true(sf_command(file, SFC_SET_INSTRUMENT, &marks, sizeof marks));
  assert_int_equal(sf_write_double(file, x.samples, x.count), x.count);
  assert_int_equal(sf_close(file), 0);
}

static Signal tone_of(double hz) { return scaled(tone_signal(FRAMES, hz, RATE), 0.5); }

// The file is one cycle, so any seam or rounding of its length shows against an endless sine.
static void a_loop_has_no_seam_and_its_true_pitch(void **state) {
  static const int files[][2] = {{44100, 100}, {8000, 7}, {96000, 37}, {48000, 11}, {22050, 4001}};
  static const double speeds[] = {1, 0.37, 2.5};
  for (size_t f = 0; f < COUNT_OF(files); f++) {
    const double hz = (double)files[f][0] / files[f][1];
    put_tones("a.wav", WAV, files[f][0], 1, files[f][1], hz);
    for (size_t s = 0; s < COUNT_OF(speeds); s++) {
      const Signal y = play(state, text_of("loop = true, speed = %g", speeds[s]));
      assert_close(y, tone_of(speeds[s] * hz), 1e-3);
    }
  }
}

static void marked_loops_run_in_their_direction(void **state) {
  static const struct {
    int mode;
    double frames[12];
  } cases[] = {{SF_LOOP_FORWARD, {0, 1, 2, 3, 4, 2, 3, 4, 2, 3, 4, 2}},
               {SF_LOOP_ALTERNATING, {0, 1, 2, 3, 4, 3, 2, 3, 4, 3, 2, 3}},
               {SF_LOOP_BACKWARD, {0, 1, 2, 3, 4, 4, 3, 2, 4, 3, 2, 4}}};
  for (size_t c = 0; c < COUNT_OF(cases); c++) {
    put_marked((Signal){(double[]){0, 1, 2, 3, 4, 5, 6}, 7}, RATE, cases[c].mode, 2, 5);
    const Signal y = play(state, "loop_points = true");
    for (size_t i = 0; i < COUNT_OF(cases[c].frames); i++)
      assert_near(y.samples[i], cases[c].frames[i], 1e-9);
  }
  assert_near(play(state, "loop = true").samples[6], 6, 1e-9);  // the marks only count when asked
  assert_reported(state, "");
  put_tones("a.wav", WAV, RATE, 1, 48, 1000);
  assert_close(play(state, "loop_points = true"), tone_of(1000), 1e-9);
  assert_reported(state, "marks no loop");
}

// The loop is three cycles in the middle of a tone. A resampler rings at the sudden start.
static void an_intro_runs_into_its_loop_at_any_rate(void **state) {
  put_marked(scaled(tone_signal(2000, 441, 44100), 0.5), 44100, SF_LOOP_FORWARD, 1234, 1534);
  for (int speed = 1; speed <= 3; speed++) {
    const Signal y = play(state, text_of("loop_points = true, speed = %d", speed));
    assert_close(tail(y, FRAMES - 200), tail(tone_of(441 * speed), FRAMES - 200), 1e-3);
  }
}

static void speed_does_not_alias(void **state) {
  static const char *const speeds[] = {"2.5", "param('speed', 2.5)", "2.5, loop = true"};
  for (size_t s = 0; s < COUNT_OF(speeds); s++) {
    const char *options = text_of("speed = %s", speeds[s]);
    put_tones("a.wav", WAV, RATE, 1, RATE, 10500);  // which would fold back to 21750 Hz
    assert_near(peak_of(tail(play(state, options), FRAMES / 2)), 0, 5e-4);
    put_tones("a.wav", WAV, RATE, 1, RATE, 6000);
    assert_close(tail(play(state, options), FRAMES / 2), tail(tone_of(15000), FRAMES / 2), 1e-2);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {FOLDER_TEST(a_loop_has_no_seam_and_its_true_pitch),
                                     FOLDER_TEST(marked_loops_run_in_their_direction),
                                     FOLDER_TEST(an_intro_runs_into_its_loop_at_any_rate),
                                     FOLDER_TEST(speed_does_not_alias)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
