// Turns MIDI messages into moves of a player's controls: notes go to the voices of each `midi` in
// the patch, and controllers to each `param` with a `cc`. It belongs to the control thread.
#pragma once

#include "cli/midi/message.h"
#include "engine/run/player.h"

typedef struct Keyboard Keyboard;

Keyboard *keyboard_create(Player *player);  // NULL if there is no memory
void keyboard_destroy(Keyboard *keyboard);

// Call it after each PLAYER_LOADED. Held notes go on sounding, as far as there are voices.
void keyboard_follow_program(Keyboard *keyboard);

void keyboard_receive(Keyboard *keyboard, MidiMessage message);

// Whether the program has a voice, or a `param` with a `cc`.
bool keyboard_is_wanted(const Keyboard *keyboard);
