// Standard MIDI Files, written out byte by byte from the specification.
#include <stdlib.h>
#include <string.h>

#include "cli/midi/file.h"
#include "tests/live/testing.h"

#define HEADER(format, tracks, division) "MThd\0\0\0\6\0" format "\0" tracks division
#define TRACK(size) "MTrk\0\0\0" size
#define END "\xff\x2f\0"
#define PARSE(bytes) parse(bytes, sizeof(bytes) - 1)
#define assert_says(text, reason) assert_non_null(strstr(text, reason))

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
                            TRACK("\x0c") "\x60\x90\1\1" "\x60\x90\3\1" "\0" END
                            "XFIH\0\0\0\2??"
                            TRACK("\x12") "\0\xff\x51\3\x0f\x42\x40"     // 1 s a beat
                                          "\x60\xff\x51\3\x03\xd0\x90"   // then 0.25 s
                                          "\0" END
                            TRACK("\x0c") "\x60\x91\2\1" "\x30\xe1\0\x40" "\0" END),
                      "1: 90 1 1, 1: 91 2 1, 1.125: e1 0 64, 1.25: 90 3 1, 1.25");
}

TEST(timecode_ignores_the_tempo) {
  assert_string_equal(PARSE(HEADER("\0", "\1", "\xe7\x28")  // 25 frames of 40 ticks
                            TRACK("\x0f") "\0\xff\x51\3\x0f\x42\x40" "\x64\x90\1\1" "\0" END),
                      "0.1: 90 1 1, 0.1");
  assert_string_equal(PARSE(HEADER("\0", "\1", "\xe3\x04")  // 29.97 frames of 4
                            TRACK("\x08") "\x78\x90\1\1" "\0" END),
                      "1.001: 90 1 1, 1.001");
}

#define SONG(tracks) HEADER("\1", tracks, "\0\x60")
#define NOTE(key) "\x60\x90" key "\1" "\0" END
#define ONE TRACK("\x08") NOTE("\1")
#define TWO TRACK("\x08") NOTE("\2")
#define WARNING(text, byte) "song.mid: warning: " text " (at byte " #byte ")\n"
#define HEARD_ONE "0.5: 90 1 1, 0.5"
#define HEARD_BOTH "0.5: 90 1 1, 0.5: 90 2 1, 0.5"

TEST(the_tracks_of_format_2_follow_each_other) {
  assert_string_equal(PARSE(HEADER("\2", "\2", "\0\x60") ONE TWO), "0.5: 90 1 1, 1: 90 2 1, 1");
}

TEST(tracks_are_found_whatever_the_file_says) {
#define MISCOUNTED WARNING("the track count in its header is wrong", 10)
  assert_string_equal(PARSE(SONG("\1") ONE TWO), MISCOUNTED HEARD_BOTH);
  assert_string_equal(PARSE(SONG("\3") ONE TWO), MISCOUNTED HEARD_BOTH);
  assert_string_equal(PARSE(SONG("\2") ONE "\0\0\0" TWO),
                      WARNING("there is junk between its tracks", 30) HEARD_BOTH);
  assert_string_equal(PARSE("\0Mac" SONG("\1") ONE),
                      WARNING("there is junk before its header", 0) HEARD_ONE);
#define MISMEASURED WARNING("a track's length is wrong", 14)
  assert_string_equal(PARSE(SONG("\2") TRACK("\0") NOTE("\1") TWO), MISMEASURED HEARD_BOTH);
  assert_string_equal(PARSE(SONG("\2") TRACK("\x0b") NOTE("\1") TWO), MISMEASURED HEARD_BOTH);
  assert_string_equal(PARSE(SONG("\2") TRACK("\xff") NOTE("\1") TWO), MISMEASURED HEARD_BOTH);
  assert_string_equal(PARSE("RIFF\x50\0\0\0RMID" "LIST\5\0\0\0MThd?\0" "data\x1e\0\0\0" SONG("\1") ONE
                            "DISP\x08\0\0\0" TRACK("\0")),
                      WARNING("the song is not its first RMID chunk", 26) HEARD_ONE);
}

TEST(a_flawed_event_costs_no_more_than_it_must) {
  assert_string_equal(PARSE(SONG("\1") TRACK("\x0c") "\0\xb0\7\xff" NOTE("\1")),
                      WARNING("a data byte is over 127, and counts as 127", 25)
                      "0: b0 7 127, " HEARD_ONE);
  assert_string_equal(PARSE(SONG("\2") TRACK("\4") "\x60\x90\1\1" TWO),
                      WARNING("a track's end is missing", 26) HEARD_BOTH);
  assert_string_equal(PARSE(SONG("\1") TRACK("\x0e") "\0\xf8" "\0\xf2\1\2" NOTE("\1")),
                      WARNING("it holds messages that belong on a cable", 23) HEARD_ONE);
  assert_says(PARSE(SONG("\2") TRACK("\3") "\0\x3c\x64" ONE), "left out (at byte 23)\n" HEARD_ONE);
  assert_says(PARSE(SONG("\2") TRACK("\5") "\x80\x80\x80\x80\0" ONE), "too long");
}

TEST(a_note_with_no_end_is_ended_by_the_next_on_its_key) {
  assert_string_equal(PARSE(SONG("\1") TRACK("\x0e") "\0\x90\1\7" "\x60\1\7" "\x60\1\0" "\0" END),
                      "0: 90 1 7, 0.5: 90 1 0, 0.5: 90 1 7, 1: 90 1 0, 1");
  assert_string_equal(PARSE(SONG("\1") TRACK("\x11") "\0\x90\1\7" "\x60\1\7" "\x60\1\0" "\0\1\0" "\0" END),
                      "0: 90 1 7, 0.5: 90 1 7, 1: 90 1 0, 1: 90 1 0, 1");
}
// clang-format on

TEST(a_file_cut_anywhere_gives_its_whole_events) {
  enum { FIRST_EVENT = 22, AFTER_FIRST_NOTE = 29 };
  for (size_t size = 0; size < sizeof ONE_TRACK - 1; size++) {
    const char *text = parse(ONE_TRACK, size);
    assert_int_equal(strstr(text, "warning: it is cut short") != NULL, size >= FIRST_EVENT);
    assert_int_equal(strstr(text, "90 60 100") != NULL, size >= AFTER_FIRST_NOTE);
  }
}

TEST(faults_are_named) {
  assert_says(PARSE(""), "not a Standard MIDI File");
  assert_says(PARSE("RIFF\x24\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0"), "not a Standard MIDI File");
  assert_says(PARSE(HEADER("\3", "\0", "\0\x60")), "format 0, 1 or 2");
  assert_says(PARSE(HEADER("\0", "\0", "\0\0")), "division is zero");
  assert_says(PARSE(HEADER("\0", "\0", "\xe7\0")), "division is zero");
  assert_says(PARSE(SONG("\1")), "holds no track");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(format_0_with_running_status),
      cmocka_unit_test(a_tempo_change_in_any_track_holds_for_all),
      cmocka_unit_test(timecode_ignores_the_tempo),
      cmocka_unit_test(the_tracks_of_format_2_follow_each_other),
      cmocka_unit_test(tracks_are_found_whatever_the_file_says),
      cmocka_unit_test(a_flawed_event_costs_no_more_than_it_must),
      cmocka_unit_test(a_note_with_no_end_is_ended_by_the_next_on_its_key),
      cmocka_unit_test(a_file_cut_anywhere_gives_its_whole_events),

      cmocka_unit_test(faults_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
