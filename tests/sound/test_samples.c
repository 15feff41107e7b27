// Sound files reach a graph at the right pitch and channel, and are decoded once.
#include <math.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/samples.h"
#include "nodes/registry.h"
#include "tests/cli/fixture.h"

enum { RATE = 48000, WAV = SF_FORMAT_WAV | SF_FORMAT_DOUBLE };

static const Argument *add_sample(Graph *graph, const char *path, double channel, uint8_t clock) {
  const uint32_t index = graph_add(graph, node_type_find("sample"), (Location){"p.lua", 3});
  Node *node = &graph->nodes.items[index];
  node->clock = clock;
  node_argument(node, "channel")->source.number = channel;
  node_argument(node, "path")->text = path;
  return node_argument(node, "path");
}

// The ends are left out: a resampler rings at the file's sudden start and stop.
static void assert_tone(const Argument *sound, double hz, double rate) {
  assert_int_equal(sound->count, rate / 2);
  for (size_t i = sound->count / 4; i < sound->count * 3 / 4; i++)
    assert_true(fabs(sound->numbers[i] - tone_at(hz, rate, i)) < 1e-6);
}

// The frames of the sample, or 0 if it is refused.
static uint32_t load(void **state, SampleCache *cache, const char *path, double channel) {
  Graph *graph = graph_create("p.lua", RATE);
  const Argument *sound = add_sample(graph, path, channel, 0);
  FileList files = {0};
  const uint32_t count = samples_fill(cache, graph, &files, report_of(state)) ? sound->count : 0;
  assert_string_equal(files.paths.items[0], path);
  arena_free(&files.arena);
  graph_destroy(graph);
  return count;
}

static void pitch_and_channel_are_kept(void **state) {
  put_tones("low.wav", WAV, 22050, 3, 11025, 1000);
  put_tones("high.wav", WAV, 192000, 1, 96000, 15000);
  SampleCache cache = {0};
  Graph *graph = graph_create("./p.lua", RATE);
  const Argument *third = add_sample(graph, "low.wav", 3, 0);
  const Argument *again = add_sample(graph, "low.wav", 3, 0);
  const Argument *oversampled = add_sample(graph, "low.wav", 1, 2);
  const Argument *mono = add_sample(graph, "high.wav", 2, 0);
  assert_true(samples_fill(&cache, graph, NULL, report_of(state)));
  samples_free(&cache);
  assert_tone(third, 3000, RATE);
  assert_ptr_equal(again->numbers, third->numbers);
  assert_tone(oversampled, 1000, 4 * RATE);
  assert_tone(mono, 15000, RATE);
  graph_destroy(graph);
}

static void only_a_changed_file_is_decoded_again(void **state) {
  SampleCache cache = {0};
  put_tones("a.wav", WAV, RATE, 1, 4096, 440);
  assert_int_equal(load(state, &cache, "a.wav", 1), 4096);
  assert_int_equal(load(state, &cache, "a.wav", 1), 4096);
  assert_int_equal(cache.decodings, 1);
  put_tones("a.wav", WAV, RATE, 1, 100, 440);
  assert_int_equal(load(state, &cache, "a.wav", 1), 100);
  samples_free(&cache);
}

static void a_truncated_file_gives_what_it_has(void **state) {
  SampleCache cache = {0};
  put_tones("a.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, RATE, 1, RATE, 440);
  struct stat status;
  assert_int_equal(stat("a.flac", &status), 0);
  assert_int_equal(truncate("a.flac", status.st_size / 2), 0);
  assert_in_range(load(state, &cache, "a.flac", 1), RATE / 3, RATE / 2);
  assert_reported(state, "p.lua:3: warning: 'a.flac' is damaged or cut short");
  samples_free(&cache);
}

static void bad_files_are_named_with_the_line(void **state) {
  put_text("text.wav", "this is not a sound at all");
  put_text("empty.wav", "");
  put_tones("silent.wav", WAV, RATE, 1, 0, 440);
  put_tones("stereo.wav", WAV, RATE, 2, 10, 440);
  put_tones("nan.wav", WAV, RATE, 1, 10, NAN);
  put_tones("slow.wav", WAV, 1, 1, 10, 440);
  assert_int_equal(mkfifo("pipe.wav", 0600), 0);
  static const char *const cases[][2] = {
      {"missing.wav", "p.lua:3: cannot read 'missing.wav': No such file"},
      {"text.wav", "p.lua:3: cannot read 'text.wav'"},
      {"empty.wav", "is empty"},
      {"silent.wav", "holds no sound"},
      {"stereo.wav", "p.lua:3: there is no channel 3: 'stereo.wav' has 2 channels"},
      {"nan.wav", "not finite"},
      {"slow.wav", "rate of 1 Hz"},
      {"pipe.wav", "not a regular file"}};
  SampleCache cache = {0};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    assert_int_equal(load(state, &cache, cases[i][0], 3), 0);
    assert_reported(state, cases[i][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {FOLDER_TEST(pitch_and_channel_are_kept),
                                     FOLDER_TEST(only_a_changed_file_is_decoded_again),
                                     FOLDER_TEST(a_truncated_file_gives_what_it_has),
                                     FOLDER_TEST(bad_files_are_named_with_the_line)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
