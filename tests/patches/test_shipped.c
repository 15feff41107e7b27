// Every patch that we ship plays: the examples, and each block of Lua in the README and the manual.
#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "nodes/control/midi.h"
#include "tests/support/support.h"

enum { LONGEST_FILE = 1 << 20, LEAST_EXAMPLES = 15, COMPARED_FRAMES = 9600 };

static glob_t files_matching(const char *pattern) {
  const char *source = getenv("INSTANTER_SOURCE");
  glob_t found = {0};
  assert_int_equal(chdir(source ? source : "."), 0);
  const int status = glob(pattern, 0, NULL, &found);
  assert_true(status == 0 || status == GLOB_NOMATCH);
  return found;
}

static char *contents_of(const char *path) {
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  char *text = NEW(test_arena(), char, LONGEST_FILE);
  assert_in_range(fread(text, 1, LONGEST_FILE, file), 1, LONGEST_FILE - 1);
  fclose(file);
  return text;
}

// What the patch prints is no fault. Any `sample` holds a tone.
static Rendering play(const char *where, RenderOptions options) {
  options.may_fail = true;
  options.sound = tone_signal(4800, 440, TEST_RATE);
  const Rendering out = render(&options);
  if (!out.channel_count || out.errors || out.warnings || out.unconverged)
    fail_msg("%s does not play cleanly:\n%s", where, out.messages);
  return out;
}

// One that waits for MIDI gets a key held down.
static Rendering play_example(const char *path, const char *patch, uint32_t frames, bool native) {
  const VoiceControlName gate = voice_control_name(1, 1, VOICE_GATE);
  const VoiceControlName velocity = voice_control_name(1, 1, VOICE_VELOCITY);
  RenderOptions options = {.patch = patch, .frames = frames, .native = native};
  if (strstr(patch, "= midi(") || strstr(patch, "return midi(")) {
    options.changes[0] = (Change){.control = velocity.text, .value = 1};
    options.changes[1] = (Change){.control = gate.text, .value = 1};
  }
  return play(path, options);
}

static void check_level(const char *path, Signal y) {
  const double offset = creal(spectrum_at(y, 0, TEST_RATE)) / y.count;
  if (peak_of(y) > 0.9 || rms_of(y) < 0.02 || rms_of(y) > 0.3 || fabs(offset) > 0.01)
    fail_msg("%s: peak %g, RMS %g, offset %g", path, peak_of(y), rms_of(y), offset);
}

static void examples_play_at_a_sane_level_on_both_back_ends(void **state) {
  (void)state;
  glob_t examples = files_matching("patches/*.lua");
  assert_true(examples.gl_pathc >= LEAST_EXAMPLES);
  for (size_t i = 0; i < examples.gl_pathc; i++) {
    const char *path = examples.gl_pathv[i], *patch = contents_of(path);
    assert_matches(patch, "^-- [A-Z][^\n]*\\.\n");  // the line that `instanter examples` shows
    const Rendering native = play_example(path, patch, 5 * TEST_RATE, true);
    const Rendering interpreted = play_example(path, patch, COMPARED_FRAMES, false);
    for (uint32_t c = 0; c < native.channel_count; c++) {
      check_level(path, native.channels[c]);
      const double error =
          error_of(slice(native.channels[c], 0, COMPARED_FRAMES), interpreted.channels[c]);
      if (!(error < 1e-6)) fail_msg("%s: the back ends differ by %g", path, error);
    }
  }
  globfree(&examples);
}

static uint32_t play_blocks_of(const char *path) {
  static const char opening[] = "```lua\n";
  uint32_t count = 0;
  for (char *at = strstr(contents_of(path), opening); at; at = strstr(at + 1, opening)) {
    const char *patch = at + strlen(opening);
    at = strstr(patch, "```");
    assert_non_null(at);
    *at = '\0';
    play(text_of("%s, block %u", path, ++count),
         (RenderOptions){.patch = patch, .inputs = {scaled(noise_signal(2400, 1), 0.1)}});
  }
  return count;
}

static void the_manuals_patches_play(void **state) {
  (void)state;
  static const char *const patterns[] = {"README.md", "docs/*.md"};
  uint32_t blocks = 0;
  for (size_t i = 0; i < COUNT_OF(patterns); i++) {
    glob_t pages = files_matching(patterns[i]);
    for (size_t k = 0; k < pages.gl_pathc; k++) blocks += play_blocks_of(pages.gl_pathv[k]);
    globfree(&pages);
  }
  assert_true(blocks > 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(examples_play_at_a_sane_level_on_both_back_ends),
      cmocka_unit_test(the_manuals_patches_play),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
