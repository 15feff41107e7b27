#include "cli/panel/hands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NOTE_ON = 0x90, HARDEST = 127 };

// Each of these readers passes what it reads, and the one blank that may follow.
static bool read_word(const char **text, const char *word) {
  const size_t length = strlen(word);
  if (strncmp(*text, word, length) != 0 || (*text)[length] != ' ') return false;
  *text += length + 1;
  return true;
}

static bool read_number(const char **text, double *number) {
  char *end = NULL;
  *number = strtod(*text, &end);
  if (end == *text || (*end && *end != ' ')) return false;
  *text = *end ? end + 1 : end;
  return isfinite(*number);
}

static bool read_whole(const char **text, int low, int high, int *whole) {
  double number = 0;
  if (!read_number(text, &number) || number < low || number > high) return false;
  *whole = (int)number;
  return *whole == number;
}

// The engine would keep a value for a param that it does not have, and it has few such places.
static void set_param(Instanter *engine, const char *text) {
  double value = 0;
  if (!read_number(&text, &value)) return;
  const InstanterParam *param = NULL;
  for (size_t i = 0; (param = instanter_param(engine, i)); i++)
    if (strcmp(param->name, text) == 0) instanter_set(engine, text, value, 0);
}

// A key that is down is lifted before it is struck again, so that one lift always ends it.
static void strike(Hands *hands, Instanter *engine, int channel, int key, int velocity) {
  unsigned char message[] = {(unsigned char)(NOTE_ON | channel), (unsigned char)key, 0};
  bool *down = &hands->down[channel][key];
  if (*down) *down = !instanter_midi(engine, message, sizeof message, 0);
  message[2] = (unsigned char)velocity;
  if (velocity && !*down) *down = instanter_midi(engine, message, sizeof message, 0);
}

static void play_note(Hands *hands, Instanter *engine, const char *text) {
  int channel = 0, key = 0, velocity = 0;
  if (read_whole(&text, 1, MIDI_CHANNELS, &channel) && read_whole(&text, 0, MIDI_KEYS - 1, &key) &&
      read_whole(&text, 0, HARDEST, &velocity) && !*text)
    strike(hands, engine, channel - 1, key, velocity);
}

void hands_move(Hands *hands, Instanter *engine, const char *message) {
  if (read_word(&message, "set"))
    set_param(engine, message);
  else if (read_word(&message, "note"))
    play_note(hands, engine, message);
}

void hands_lift(Hands *hands, Instanter *engine) {
  for (int channel = 0; channel < MIDI_CHANNELS; channel++)
    for (int key = 0; key < MIDI_KEYS; key++) strike(hands, engine, channel, key, 0);
}
