// Reads a Standard MIDI File into one list of timed messages. A flaw that other players put up with
// costs a warning.
#pragma once

#include <stdbool.h>

#include "cli/midi/message.h"
#include "engine/base/arena.h"
#include "engine/base/report.h"

typedef struct {
  double seconds;
  MidiMessage message;
} MidiEvent;

// Zeroed, it is empty.
typedef struct {
  Arena arena;
  LIST(MidiEvent) events;  // in order of time
  double seconds;          // where the longest track ends
} MidiFile;

// Both return false after reporting an error, and then leave nothing to free.
bool midi_file_read(MidiFile *file, const char *path, Report *report);
bool midi_file_parse(MidiFile *file, const uint8_t *bytes, size_t size, const char *path,
                     Report *report);

void midi_file_free(MidiFile *file);
