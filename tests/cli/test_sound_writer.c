// What the writer leaves on the disk, as libsndfile alone reads it back.
#include <math.h>
#include <signal.h>
#include <sndfile.h>
#include <sys/resource.h>

#include "cli/files/sound_writer.h"
#include "engine/base/arena.h"
#include "tests/cli/fixture.h"

enum { RATE = 48000, FRAMES = 24000 };

static const struct {
  const char *path;
  int encoding;
  double error;  // RMS
} types[] = {{"a.wav", SF_FORMAT_FLOAT, 1e-7},  {"a.FLAC", SF_FORMAT_PCM_24, 1e-7},
             {"a.aiff", SF_FORMAT_FLOAT, 1e-7}, {"a.caf", SF_FORMAT_FLOAT, 1e-7},
             {"a.w64", SF_FORMAT_FLOAT, 1e-7},  {"a.rf64", SF_FORMAT_FLOAT, 1e-7},
             {"a.au", SF_FORMAT_FLOAT, 1e-7},   {"a.ogg", SF_FORMAT_VORBIS, 0.02},
             {"a.opus", SF_FORMAT_OPUS, 0.05}};

static bool write_tone(void **state, SoundWriter *writer) {
  static double tone[FRAMES];
  for (size_t i = 0; i < FRAMES; i++) tone[i] = tone_at(440, RATE, i);
  return sound_writer_write(writer, tone, FRAMES, report_of(state));
}

static SoundWriter *open_mono(void **state, const char *path, SoundSpec spec) {
  spec.rate = RATE;
  spec.channels = 1;
  return sound_writer_open(path, &spec, report_of(state));
}

static SF_INFO read_back(const char *path, double samples[FRAMES]) {
  SF_INFO info = {0};
  SNDFILE *file = sf_open(path, SFM_READ, &info);
  if (!file) fail_msg("%s: %s", path, sf_strerror(NULL));
  info.frames = sf_readf_double(file, samples, FRAMES);
  sf_close(file);
  return info;
}

static void each_type_holds_the_sound(void **state) {
  static double samples[FRAMES];
  for (size_t i = 0; i < 2 * COUNT_OF(types); i++) {
    const size_t type = i / 2;
    SoundWriter *writer = open_mono(state, types[type].path, (SoundSpec){.recording = i % 2});
    assert_true(writer && write_tone(state, writer));
    assert_true(sound_writer_finish(writer, report_of(state)));
    const SF_INFO info = read_back(types[type].path, samples);
    assert_int_equal(info.format & SF_FORMAT_SUBMASK, types[type].encoding);
    assert_int_equal(info.frames, FRAMES);
    double sum = 0;
    for (size_t n = 0; n < FRAMES; n++) sum += pow(samples[n] - tone_at(440, RATE, n), 2);
    const double error = sqrt(sum / FRAMES);
    if (error > types[type].error) fail_msg("%s is off by %g", types[type].path, error);
  }
  assert_reported(state, "");
}

static void integers_are_rounded_and_clipping_is_counted(void **state) {
  static double samples[FRAMES];
  const double given[] = {100.4 / 32768, -100.6 / 32768, 1, -1, 2, -1.5};
  const double expected[] = {100, -101, 32767, -32768, 32767, -32768};
  const char *const paths[] = {"a.wav", "a.flac"};
  for (size_t i = 0; i < COUNT_OF(paths); i++) {
    SoundWriter *writer = open_mono(state, paths[i], (SoundSpec){.format = FORMAT_S16});
    assert_true(sound_writer_write(writer, given, COUNT_OF(given), report_of(state)));
    assert_true(sound_writer_finish(writer, report_of(state)));
    assert_reported(state, "2 samples clipped; the peak was +6.0 dB");
    assert_int_equal(read_back(paths[i], samples).frames, COUNT_OF(given));
    for (size_t n = 0; n < COUNT_OF(given); n++) assert_true(samples[n] * 32768 == expected[n]);
  }
}

static void a_recording_is_readable_while_it_grows(void **state) {
  static double samples[FRAMES];
  put_text("a.wav", "old");
  SoundWriter *writer = open_mono(state, "a.wav", (SoundSpec){.recording = true});
  assert_text("a.wav", "old");
  assert_true(write_tone(state, writer));
  assert_int_equal(read_back("a.wav", samples).frames, FRAMES);
  sound_writer_discard(writer);
  assert_int_equal(read_back("a.wav", samples).frames, FRAMES);
}

static void a_full_disk_keeps_the_old_file(void **state) {
  struct rlimit before;
  getrlimit(RLIMIT_FSIZE, &before);
  signal(SIGXFSZ, SIG_IGN);
  for (size_t type = 0; type < COUNT_OF(types); type++) {
    put_text(types[type].path, "old");
    SoundWriter *writer = open_mono(state, types[type].path, (SoundSpec){0});
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
    const bool written = write_tone(state, writer);
    const bool finished = written && sound_writer_finish(writer, report_of(state));
    if (!written) sound_writer_discard(writer);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_false(finished);
    assert_reported(state, "File too large");
    assert_text(types[type].path, "old");
  }
  assert_int_equal(files_in_folder(), COUNT_OF(types));
}

static void wav_becomes_rf64_where_it_may_pass_4_gib(void **state) {
  const uint64_t lengths[] = {1 << 28, 1 << 29, 0};  // 2 GiB, 4 GiB and unknown
  for (size_t i = 0; i < COUNT_OF(lengths); i++) {
    const SoundSpec spec = {.rate = RATE, .channels = 2, .most_frames = lengths[i]};
    assert_int_equal(sound_format_choose("a.wav", &spec, report_of(state)),
                     (i ? SF_FORMAT_RF64 : SF_FORMAT_WAV) | SF_FORMAT_FLOAT);
  }
}

static void what_a_type_cannot_hold_is_refused(void **state) {
  assert_null(open_mono(state, "a.txt", (SoundSpec){0}));
  assert_reported(state, ".wav .flac");
  assert_null(open_mono(state, "a.flac", (SoundSpec){.format = FORMAT_F32}));
  assert_reported(state, "s16 or s24");
  assert_null(
      sound_writer_open("a.flac", &(SoundSpec){.rate = RATE, .channels = 9}, report_of(state)));
  assert_reported(state, "9 channels");
  assert_null(
      sound_writer_open("a.opus", &(SoundSpec){.rate = 44100, .channels = 1}, report_of(state)));
  assert_reported(state, "48000");
  assert_int_equal(files_in_folder(), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {FOLDER_TEST(each_type_holds_the_sound),
                                     FOLDER_TEST(integers_are_rounded_and_clipping_is_counted),
                                     FOLDER_TEST(a_recording_is_readable_while_it_grows),
                                     FOLDER_TEST(a_full_disk_keeps_the_old_file),
                                     FOLDER_TEST(wav_becomes_rf64_where_it_may_pass_4_gib),
                                     FOLDER_TEST(what_a_type_cannot_hold_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
