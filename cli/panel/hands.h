// What a client may do. Each of its messages is one of these lines, and any other is passed over:
//
//   set VALUE NAME
//   note CHANNEL KEY VELOCITY    a channel from 1; a velocity of 0 lifts the key
#pragma once

#include <stdint.h>

#include "host/instanter.h"

enum { MIDI_CHANNELS = 16, MIDI_KEYS = 128 };

// Zeroed, they hold no key.
typedef struct {
  bool down[MIDI_CHANNELS][MIDI_KEYS];
} Hands;

void hands_move(Hands *hands, Instanter *engine, const char *message);

// For a client that has gone, so that no note hangs.
void hands_lift(Hands *hands, Instanter *engine);
