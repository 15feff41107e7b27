// Standard MIDI Files, written out byte by byte from the specification.
#include <stdlib.h>
#include <string.h>

#include "cli/midi/file.h"
#include "tests/live/testing.h"

#define HEADER(format, tracks, division) "MThd\0\0\0\6\0" format "\0" tracks division
#define TRACK(size) "MTrk\0\0\0" size
#define END "\xff\x2f\0"
#define PARSE(bytes) parse(bytes, sizeof(bytes) - 1)
#define assert_refused(text, reason) assert_non_null(strstr(text, reason))

// The events and the length, or the error. The copy lets a sanitizer see any read past the end.
static const char *parse(const char *bytes, size_t size) {
  static char text[400];
  Report report = {.stream = fmemopen(text, sizeof text, "w")};
  uint8_t *copy = malloc(size ? size : 1);
  MidiFile file;
  if (midi_file_parse(&file, memcpy(copy, bytes, size), size, "song.mid", &report)) {
    for (uint32_t i = 0; i < file.events.count; i++) {
      const MidiMessage message = file.events.items[i].message;
      fprintf(report.stream, "%g: %x %d %d, ", file.events.items[i].seconds, message.status,
              message.data[0], message.data[1]);
    }
    fprintf(report.stream, "%g", file.seconds);
    midi_file_free(&file);
  }
  free(copy);
  fclose(report.stream);
  return text;
}

// 96 ticks a beat, at the default of half a second a beat.
#define ONE_TRACK                           \
  HEADER("\0", "\1", "\0\x60")              \
  TRACK("\x20")                             \
  "\0\xc0\5"         /* a program */        \
  "\0\x90\x3c\x64"   /* a note */           \
  "\x60\x3c\0"       /* running status */   \
  "\0\xf0\2\x7e\xf7" /* system exclusive */ \
  "\0\xff\1\4text"                          \
  "\x81\x40\x3e\x01" /* 192 ticks on */     \
  "\x81\x40" END

TEST(format_0_with_running_status) {
  const char *expected = "0: c0 5 0, 0: 90 60 100, 0.5: 90 60 0, 1.5: 90 62 1, 2.5";
  assert_string_equal(PARSE(ONE_TRACK), expected);
  assert_string_equal(PARSE(ONE_TRACK "\0\0padding"), expected);
  assert_string_equal(PARSE("RIFF\x42\0\0\0RMIDdata\x36\0\0\0" ONE_TRACK), expected);
}

// clang-format off
TEST(a_tempo_change_in_any_track_holds_for_all) {
  assert_string_equal(PARSE(HEADER("\1", "\3", "\0\x60")
                            TRACK("\x08") "\x60\x90\1\1" "\x60\x90\3\1"
                            "XFIH\0\0\0\2??"
                            TRACK("\x0e") "\0\xff\x51\3\x0f\x42\x40"     // 1 s a beat
                                          "\x60\xff\x51\3\x03\xd0\x90"   // then 0.25 s
                            TRACK("\x08") "\x60\x91\2\1" "\x30\xe1\0\x40"),
                      "1: 90 1 1, 1: 91 2 1, 1.125: e1 0 64, 1.25: 90 3 1, 1.25");
}

TEST(timecode_ignores_the_tempo) {
  assert_string_equal(PARSE(HEADER("\0", "\1", "\xe7\x28")  // 25 frames of 40 ticks
                            TRACK("\x0b") "\0\xff\x51\3\x0f\x42\x40" "\x64\x90\1\1"),
                      "0.1: 90 1 1, 0.1");
  assert_string_equal(PARSE(HEADER("\0", "\1", "\xe3\x04")  // 29.97 frames of 4
                            TRACK("\4") "\x78\x90\1\1"),
                      "1.001: 90 1 1, 1.001");
}
// clang-format on

TEST(a_file_cut_anywhere_is_refused) {
  for (size_t size = 4; size < sizeof ONE_TRACK - 1; size++)
    assert_refused(parse(ONE_TRACK, size), "song.mid: the MIDI file is cut short");
}

TEST(faults_are_named) {
  assert_refused(PARSE(""), "not a Standard MIDI File");
  assert_refused(PARSE("RIFF\x24\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0"), "not a Standard MIDI File");
  assert_refused(PARSE(HEADER("\2", "\0", "\0\x60")), "format 0 or 1");
  assert_refused(PARSE(HEADER("\0", "\0", "\0\0")), "division is zero");
  assert_refused(PARSE(HEADER("\0", "\0", "\xe7\0")), "division is zero");
#define WITH_TRACK(size, ...) PARSE(HEADER("\0", "\1", "\0\x60") TRACK(size) __VA_ARGS__)
  assert_refused(WITH_TRACK("\3", "\0\x3c\x64"), "no valid status byte (at byte 23)");
  assert_refused(WITH_TRACK("\4", "\0\x90\x3c\x80"), "above 127");
  assert_refused(WITH_TRACK("\5", "\x80\x80\x80\x80\0"), "too long");
  assert_refused(WITH_TRACK("\7", "\0\xff\1\xff\xff\xff\x7f"), "cut short");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(format_0_with_running_status),
      cmocka_unit_test(a_tempo_change_in_any_track_holds_for_all),
      cmocka_unit_test(timecode_ignores_the_tempo),
      cmocka_unit_test(a_file_cut_anywhere_is_refused),
      cmocka_unit_test(faults_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
