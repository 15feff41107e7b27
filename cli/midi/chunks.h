// The outside of a Standard MIDI File: where its header and its tracks are, whatever it says.
#pragma once

#include <stdbool.h>

#include "engine/base/arena.h"

typedef struct {
  const uint8_t *at, *end;
} MidiBytes;

// What was wrong with a file that can be played all the same, each with its first place.
typedef struct {
  struct {
    const char *text;
    const uint8_t *at;
  } items[16];
  uint32_t count;
} MidiFlaws;

void midi_flaw(MidiFlaws *flaws, const char *text, const uint8_t *at);

typedef struct {
  uint32_t format, division;
  LIST(MidiBytes) tracks;
} MidiChunks;

// Gives NULL, or why the file cannot be played.
const char *midi_chunks_find(MidiChunks *chunks, Arena *arena, MidiBytes file, MidiFlaws *flaws);
