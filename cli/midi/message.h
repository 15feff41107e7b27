// A MIDI channel message, from a port or from a file.
#pragma once

#include <stdint.h>

enum {
  MIDI_NOTE_OFF = 0x80,
  MIDI_NOTE_ON = 0x90,
  MIDI_CONTROLLER = 0xB0,
  MIDI_PROGRAM = 0xC0,
  MIDI_PRESSURE = 0xD0,
  MIDI_BEND = 0xE0,
  MIDI_SYSTEM = 0xF0,
};

typedef struct {
  uint8_t status;   // one of the above, plus the channel from 0
  uint8_t data[2];  // 0 to 127
} MidiMessage;
