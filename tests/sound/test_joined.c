// Files whose headers count less than they hold: joined end to end, with no length, or in a pipe.
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sound/recording.h"
#include "tests/cli/fixture.h"

enum { RATE = 48000, FRAMES = 24000, WAV = SF_FORMAT_WAV | SF_FORMAT_PCM_16, WAV_HEADER = 44 };

static void append(const char *to, const char *from, long skipped) {
  FILE *in = fopen(from, "rb"), *out = fopen(to, "ab");
  assert_true(in && out && fseek(in, skipped, SEEK_SET) == 0);
  for (int byte; (byte = getc(in)) != EOF;) putc(byte, out);
  fclose(in);
  assert_int_equal(fclose(out), 0);
}

static void write_at(const char *path, long at, int whence, const char *bytes, size_t size) {
  FILE *file = fopen(path, "r+b");
  assert_true(file && fseek(file, at, whence) == 0);
  fwrite(bytes, 1, size, file);
  assert_int_equal(fclose(file), 0);
}

static double frames[8 * FRAMES];

static size_t read_sound(void **state, const char *path) {
  SoundReader *reader = sound_reader_open(path, (Location){0}, report_of(state));
  size_t count = 0;
  assert_true(reader && sound_reader_select(reader, 0, 1, RATE) &&
              sound_reader_read(reader, (double *[]){frames}, COUNT_OF(frames), &count));
  sound_reader_close(reader);
  return count;
}

static size_t read_piped(void **state, const char *path) {
  assert_int_equal(mkfifo("pipe", 0600), 0);
  const pid_t writer = fork();
  if (writer == 0) {
    append("pipe", path, 0);
    _exit(0);
  }
  const size_t count = read_sound(state, "pipe");
  waitpid(writer, NULL, 0);
  unlink("pipe");
  return count;
}

static uint64_t counted(void **state, const char *path) {
  uint64_t count = 0;
  assert_true(sound_count_frames(path, RATE, (Location){0}, report_of(state), &count));
  return count;
}

// The ends are left out: a codec or a resampler rings there.
static void assert_tone(size_t start, double hz, double tolerance) {
  for (size_t i = FRAMES / 4; i < FRAMES * 3 / 4; i++)
    assert_true(fabs(frames[start + i] - tone_at(hz, RATE, i)) < tolerance);
}

static bool can_write(int format) {
  SF_INFO info = {.samplerate = RATE, .channels = 1, .format = format};
  SNDFILE *file = sf_open("trial", SFM_WRITE, &info);
  return file && sf_close(file) == 0;
}

enum { MP3 = 0x230000 | 0x82 };  // libsndfile has had the names, and an encoder, since 1.1

static void joined_files_play_one_after_another(void **state) {
  static const int formats[] = {WAV,
                                SF_FORMAT_RF64 | SF_FORMAT_FLOAT,
                                SF_FORMAT_AIFF | SF_FORMAT_PCM_24,
                                SF_FORMAT_AU | SF_FORMAT_PCM_16,
                                SF_FORMAT_CAF | SF_FORMAT_PCM_16,
                                SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
                                SF_FORMAT_OGG | SF_FORMAT_VORBIS,
                                MP3};
  for (size_t i = 0; i < COUNT_OF(formats); i++) {
    if (!can_write(formats[i])) continue;
    put_tones("all", formats[i], RATE, 1, FRAMES, 440);
    put_tones("other rate", formats[i], RATE / 2, 2, FRAMES / 2, 1000);
    put_tones("other type", WAV, RATE, 1, FRAMES, 2000);
    append("all", "other rate", 0);
    append("all", "other type", 0);
    assert_int_equal(counted(state, "all"), 3 * FRAMES);
    for (int piped = 0; piped < 2; piped++) {
      assert_int_equal((piped ? read_piped : read_sound)(state, "all"), 3 * FRAMES);
      assert_tone(0, 440, 0.05);
      assert_tone(FRAMES, 1000, 0.05);
      assert_tone(2 * FRAMES, 2000, 1e-4);
    }
    assert_reported(state, "");
  }
}

// A length that is guessed from its first, loud frames would be far too short.
static void an_mp3_needs_no_length(void **state) {
  if (!can_write(MP3)) skip();
  SF_INFO info = {.samplerate = RATE, .channels = 1, .format = MP3};
  SNDFILE *file = sf_open("a.mp3", SFM_WRITE, &info);
  for (size_t i = 0; i < 6 * FRAMES; i++) frames[i] = i < FRAMES ? sin((double)(i * i)) / 2 : 0;
  sf_writef_double(file, frames, 6 * FRAMES);
  sf_close(file);
  append("b.mp3", "a.mp3", 40);  // into the frame that has the length
  assert_in_range(read_sound(state, "b.mp3"), 6 * FRAMES, 6 * FRAMES + 3 * 1152);
  assert_reported(state, "");
}

static void a_pipe_plays_past_its_count(void **state) {
  put_tones("a.wav", WAV, RATE, 3, FRAMES, 440);
  write_at("a.wav", 4, SEEK_SET, "\x24\x10\0\0", 4);
  write_at("a.wav", WAV_HEADER - 4, SEEK_SET, "\0\x10\0\0", 4);  // no whole number of frames
  assert_int_equal(read_piped(state, "a.wav"), FRAMES);
  assert_tone(0, 440, 1e-4);
  assert_reported(state, "");
  assert_int_equal(read_sound(state, "a.wav"), 0x1000 / 6);
  assert_reported(state, "holds more than its header counts; what follows 0.014 s is left out");
}

static void chunks_after_the_sound_are_no_sound(void **state) {
  put_tones("a.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_U8, RATE, 1, 1001, 440);
  write_at("a.wav", 0, SEEK_END, "LIST\5\0\0\0INFO?\0id3 \2\0\0\0??", 24);
  assert_int_equal(read_piped(state, "a.wav"), 1001);
  assert_int_equal(read_sound(state, "a.wav"), 1001);
  assert_reported(state, "");
}

static void a_part_that_is_lost_is_told(void **state) {
  put_tones("a.wav", WAV, RATE, 1, FRAMES, 440);
  write_at("a.wav", 0, SEEK_END, "RIFF\4\0\0\0WAVE", 12);
  assert_int_equal(read_sound(state, "a.wav"), FRAMES);
  assert_reported(state, "warning: what follows 0.500 s in 'a.wav' is left out");
  assert_int_equal(truncate("a.wav", WAV_HEADER + FRAMES), 0);
  assert_int_equal(read_piped(state, "a.wav"), FRAMES / 2);
  assert_reported(state, "cut short; it ends at 0.250 s");
}

static void the_count_is_what_reading_gives(void **state) {
  for (int count = 1; count < 3000; count = count * 3 / 2 + 1) {
    put_tones("a.wav", WAV, count % 2 ? 44100 : 96000, 1, count, 440);
    assert_int_equal(counted(state, "a.wav"), read_sound(state, "a.wav"));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {FOLDER_TEST(joined_files_play_one_after_another),
                                     FOLDER_TEST(an_mp3_needs_no_length),
                                     FOLDER_TEST(a_pipe_plays_past_its_count),
                                     FOLDER_TEST(chunks_after_the_sound_are_no_sound),
                                     FOLDER_TEST(a_part_that_is_lost_is_told),
                                     FOLDER_TEST(the_count_is_what_reading_gives)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
