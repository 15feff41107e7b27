// libFuzzer's entry to the MIDI file reader. What it accepts must be fit to play.
#include <assert.h>
#include <math.h>

#include "cli/midi/file.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static Report report;
  if (!report.stream) report.stream = fopen("/dev/null", "w");
  MidiFile file;
  if (!midi_file_parse(&file, bytes, size, "fuzz.mid", &report)) return 0;
  double seconds = 0;
  for (uint32_t i = 0; i < file.events.count; i++) {
    const MidiEvent *event = &file.events.items[i];
    assert(event->seconds >= seconds);
    assert(event->message.status >= MIDI_NOTE_OFF && event->message.status < MIDI_SYSTEM);
    assert(event->message.data[0] < 128 && event->message.data[1] < 128);
    seconds = event->seconds;
  }
  assert(isfinite(file.seconds) && file.seconds >= seconds);
  midi_file_free(&file);
  return 0;
}
