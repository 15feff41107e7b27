/* The keyboard: turns MIDI messages into moves of a patch's controls. It remembers what the hands
 * and feet are doing, and each pool of voices shares out the notes by itself.
 *
 * Exported C embeds this text, so it is plain C99 that stands alone. It allocates nothing, and its
 * state, a KeyboardState and an array of KeyboardVoice, holds no pointer. */
#ifndef INSTANTER_KEYBOARD_H
#define INSTANTER_KEYBOARD_H

#include <math.h>
#include <stdint.h>
#include <string.h>

/* How many notes can be held at once. One more ends the oldest. */
#ifndef KEYBOARD_NOTES
#define KEYBOARD_NOTES 2048
#endif

/* In place of a control that the patch does not use. */
#define KEYBOARD_UNUSED UINT32_MAX

/* How a patch is wired to the keyboard. This is constant. */

typedef struct {
  uint32_t channel;      /* from 1, or 0 for all */
  uint32_t first, count; /* its voices; at least one */
} KeyboardPool;

typedef struct {
  uint32_t freq, gate, velocity;
} KeyboardControls;

typedef struct {
  uint32_t controller, control;
  double low, high;
  int logarithmic;
} KeyboardKnob;

typedef struct {
  const KeyboardPool *pools;
  const KeyboardControls *controls; /* for each voice */
  const KeyboardKnob *knobs;
  uint32_t pool_count, voice_count, knob_count;
} KeyboardWiring;

/* The state. */

enum { KEYBOARD_UP, KEYBOARD_PEDALLED, KEYBOARD_DOWN }; /* the lower is stolen first */

typedef struct {
  uint32_t struck; /* by the clock; it tells apart two notes on one key */
  uint8_t channel, key, velocity, held;
} KeyboardNote;

typedef struct {
  KeyboardNote note; /* it stays through the release; before the first, its velocity is 0 */
  uint32_t moved;    /* when the gate last did */
} KeyboardVoice;

/* The registered parameters that are followed. */
enum { KEYBOARD_BEND_RANGE, KEYBOARD_FINE_TUNING, KEYBOARD_COARSE_TUNING, KEYBOARD_PARAMETERS };

/* Its numbers have 14 bits, as in the messages. */
typedef struct {
  uint16_t bend, parameters[KEYBOARD_PARAMETERS];
  uint16_t chosen; /* the parameter that data entry sets */
  uint16_t pedal;
} KeyboardChannel;

typedef struct {
  KeyboardChannel channels[16];
  KeyboardNote notes[KEYBOARD_NOTES]; /* that are held, the oldest first */
  uint32_t note_count;
  uint32_t clock; /* counts events, and may wrap */
} KeyboardState;

/* All of the above, put together for a call. */
typedef struct {
  const KeyboardWiring *wiring;
  KeyboardState *state;
  KeyboardVoice *voices;
  /* A gate that is set to 0 and then to 1 must stay 0 for a sample. */
  void (*set)(void *context, uint32_t control, double value);
  void *context;
} Keyboard;

enum { KEYBOARD_CENTRE = 0x2000, KEYBOARD_NO_PARAMETER = 0x3FFF };

/* No key is down. It sets no control. */
static inline void keyboard_reset(const Keyboard *keyboard) {
  const KeyboardChannel untouched = {
      KEYBOARD_CENTRE, {2 << 7, KEYBOARD_CENTRE, KEYBOARD_CENTRE}, KEYBOARD_NO_PARAMETER, 0};
  memset(keyboard->state, 0, sizeof *keyboard->state);
  for (int i = 0; i < 16; i++) keyboard->state->channels[i] = untouched;
  for (uint32_t v = 0; v < keyboard->wiring->voice_count; v++)
    memset(&keyboard->voices[v], 0, sizeof keyboard->voices[v]);
}

/* Voices */

static inline void keyboard_set(const Keyboard *keyboard, uint32_t control, double value) {
  if (control != KEYBOARD_UNUSED) keyboard->set(keyboard->context, control, value);
}

/* In semitones: the bend and the tuning together. */
static inline double keyboard_detuning(const KeyboardChannel *channel) {
  const int bend = channel->bend - KEYBOARD_CENTRE;
  const int range = channel->parameters[KEYBOARD_BEND_RANGE];
  const int fine = channel->parameters[KEYBOARD_FINE_TUNING] - KEYBOARD_CENTRE;
  const int coarse = (channel->parameters[KEYBOARD_COARSE_TUNING] >> 7) - 64;
  const double reach = (range >> 7) + (range & 0x7F) / 100.0;
  return bend / (bend > 0 ? 8191.0 : 8192.0) * reach + coarse + fine / 8192.0;
}

static inline void keyboard_send_pitch(const Keyboard *keyboard, uint32_t v) {
  const KeyboardNote *note = &keyboard->voices[v].note;
  const double key = note->key + keyboard_detuning(&keyboard->state->channels[note->channel]);
  keyboard_set(keyboard, keyboard->wiring->controls[v].freq, 440 * pow(2, (key - 69) / 12));
}

static inline void keyboard_send_voice(const Keyboard *keyboard, uint32_t v) {
  const KeyboardNote *note = &keyboard->voices[v].note;
  const KeyboardControls *controls = &keyboard->wiring->controls[v];
  keyboard_send_pitch(keyboard, v);
  keyboard_set(keyboard, controls->velocity, note->velocity / 127.0);
  keyboard_set(keyboard, controls->gate, note->held != KEYBOARD_UP);
}

static inline void keyboard_give_note(const Keyboard *keyboard, uint32_t v, KeyboardNote note) {
  keyboard->voices[v].note = note;
  keyboard->voices[v].moved = ++keyboard->state->clock;
  keyboard_send_voice(keyboard, v);
}

static inline void keyboard_close_gate(const Keyboard *keyboard, uint32_t v) {
  keyboard->voices[v].note.held = KEYBOARD_UP;
  keyboard->voices[v].moved = ++keyboard->state->clock;
  keyboard_set(keyboard, keyboard->wiring->controls[v].gate, 0);
}

static inline int keyboard_hears(const KeyboardPool *pool, KeyboardNote note) {
  return !pool->channel || pool->channel == note.channel + 1U;
}

static inline int keyboard_same_key(KeyboardNote a, KeyboardNote b) {
  return a.velocity && a.channel == b.channel && a.key == b.key;
}

/* The voice that holds this very note, or KEYBOARD_UNUSED. */
static inline uint32_t keyboard_voice_of(const Keyboard *keyboard, const KeyboardPool *pool,
                                         KeyboardNote note) {
  for (uint32_t v = pool->first; v < pool->first + pool->count; v++)
    if (keyboard->voices[v].note.held && keyboard->voices[v].note.struck == note.struck) return v;
  return KEYBOARD_UNUSED;
}

/* A free voice that had this key last; else the oldest of the free, the pedalled or the held. */
static inline uint32_t keyboard_voice_for(const Keyboard *keyboard, const KeyboardPool *pool,
                                          KeyboardNote note) {
  const uint32_t now = keyboard->state->clock;
  uint32_t best = pool->first;
  for (uint32_t v = pool->first; v < pool->first + pool->count; v++) {
    const KeyboardVoice *voice = &keyboard->voices[v], *rival = &keyboard->voices[best];
    if (!voice->note.held && keyboard_same_key(voice->note, note)) return v;
    const int older = now - voice->moved > now - rival->moved;
    if (voice->note.held < rival->note.held || (voice->note.held == rival->note.held && older))
      best = v;
  }
  return best;
}

/* Notes */

/* A lone voice goes back, legato, to the newest key that is still down. */
static inline void keyboard_release(const Keyboard *keyboard, const KeyboardPool *pool,
                                    uint32_t v) {
  for (uint32_t n = pool->count == 1 ? keyboard->state->note_count : 0; n-- > 0;) {
    const KeyboardNote note = keyboard->state->notes[n];
    if (note.held != KEYBOARD_DOWN || !keyboard_hears(pool, note)) continue;
    keyboard_give_note(keyboard, v, note);
    return;
  }
  keyboard_close_gate(keyboard, v);
}

/* After keys or a pedal have come up: the voices follow, and notes that have ended are dropped. */
static inline void keyboard_settle(const Keyboard *keyboard) {
  KeyboardState *state = keyboard->state;
  for (uint32_t n = 0; n < state->note_count; n++) {
    const KeyboardNote note = state->notes[n];
    for (uint32_t p = 0; note.held != KEYBOARD_DOWN && p < keyboard->wiring->pool_count; p++) {
      const KeyboardPool *pool = &keyboard->wiring->pools[p];
      const uint32_t v = keyboard_voice_of(keyboard, pool, note);
      if (v == KEYBOARD_UNUSED) continue;
      keyboard->voices[v].note.held = note.held;
      if (note.held == KEYBOARD_UP) keyboard_release(keyboard, pool, v);
    }
  }
  uint32_t kept = 0;
  for (uint32_t n = 0; n < state->note_count; n++)
    if (state->notes[n].held) state->notes[kept++] = state->notes[n];
  state->note_count = kept;
}

/* The oldest note on that key that is held in that way, or NULL. */
static inline KeyboardNote *keyboard_find(KeyboardState *state, KeyboardNote key, int held) {
  for (uint32_t n = 0; n < state->note_count; n++)
    if (state->notes[n].held == held && keyboard_same_key(state->notes[n], key))
      return &state->notes[n];
  return NULL;
}

/* A note that is still down on the same key sounds on beside the new one; one that only the pedal
 * holds gives way to it, as on a piano. */
static inline void keyboard_strike(const Keyboard *keyboard, KeyboardNote note) {
  KeyboardState *state = keyboard->state;
  KeyboardNote *ousted = keyboard_find(state, note, KEYBOARD_PEDALLED);
  if (!ousted && state->note_count == KEYBOARD_NOTES) ousted = state->notes;
  if (ousted) {
    ousted->held = KEYBOARD_UP;
    keyboard_settle(keyboard);
  }
  note.struck = ++state->clock;
  state->notes[state->note_count++] = note;
  for (uint32_t p = 0; p < keyboard->wiring->pool_count; p++) {
    const KeyboardPool *pool = &keyboard->wiring->pools[p];
    if (!keyboard_hears(pool, note)) continue;
    const uint32_t v = keyboard_voice_for(keyboard, pool, note);
    if (keyboard->voices[v].note.held) keyboard_close_gate(keyboard, v); /* envelopes restart */
    keyboard_give_note(keyboard, v, note);
  }
}

static inline uint8_t keyboard_lifted(const KeyboardState *state, uint8_t channel) {
  return state->channels[channel].pedal ? KEYBOARD_PEDALLED : KEYBOARD_UP;
}

static inline void keyboard_lift(const Keyboard *keyboard, KeyboardNote key) {
  KeyboardNote *note = keyboard_find(keyboard->state, key, KEYBOARD_DOWN);
  if (!note) return;
  note->held = keyboard_lifted(keyboard->state, key.channel);
  keyboard_settle(keyboard);
}

/* Each of the channel's notes that is held no more than `most` becomes `held`. */
static inline void keyboard_lift_all(const Keyboard *keyboard, uint8_t channel, int most,
                                     uint8_t held) {
  for (uint32_t n = 0; n < keyboard->state->note_count; n++) {
    KeyboardNote *note = &keyboard->state->notes[n];
    if (note->channel == channel && note->held <= most) note->held = held;
  }
  keyboard_settle(keyboard);
}

/* Controllers */

static inline void keyboard_retune(const Keyboard *keyboard, uint8_t channel) {
  for (uint32_t v = 0; v < keyboard->wiring->voice_count; v++)
    if (keyboard->voices[v].note.velocity && keyboard->voices[v].note.channel == channel)
      keyboard_send_pitch(keyboard, v);
}

static inline void keyboard_pedal(const Keyboard *keyboard, uint8_t channel, int down) {
  keyboard->state->channels[channel].pedal = down != 0;
  if (!down) keyboard_lift_all(keyboard, channel, KEYBOARD_PEDALLED, KEYBOARD_UP);
}

static inline void keyboard_turn_knobs(const Keyboard *keyboard, uint8_t controller, double share) {
  for (uint32_t k = 0; k < keyboard->wiring->knob_count; k++) {
    const KeyboardKnob *knob = &keyboard->wiring->knobs[k];
    if (knob->controller != controller) continue;
    keyboard_set(keyboard, knob->control,
                 knob->logarithmic ? pow(knob->low, 1 - share) * pow(knob->high, share)
                                   : knob->low + share * (knob->high - knob->low));
  }
}

static inline uint16_t keyboard_join(int coarse, int fine) {
  return (uint16_t)(coarse << 7 | (fine & 0x7F));
}

/* The coarse half of a value clears the fine half, which is optional. */
static inline void keyboard_enter(const Keyboard *keyboard, uint8_t channel, int fine, int value) {
  KeyboardChannel *settings = &keyboard->state->channels[channel];
  if (settings->chosen >= KEYBOARD_PARAMETERS) return;
  uint16_t *parameter = &settings->parameters[settings->chosen];
  *parameter = fine ? keyboard_join(*parameter >> 7, value) : keyboard_join(value, 0);
  keyboard_retune(keyboard, channel);
}

static inline void keyboard_control(const Keyboard *keyboard, uint8_t channel, uint8_t controller,
                                    uint8_t value) {
  enum { DATA = 6, DATA_FINE = 38, PEDAL = 64 };
  enum { UNREGISTERED_FINE = 98, UNREGISTERED, REGISTERED_FINE, REGISTERED };
  enum { SOUND_OFF = 120, RESET, NOTES_OFF = 123 }; /* the modes after it lift all keys too */
  KeyboardChannel *settings = &keyboard->state->channels[channel];
  keyboard_turn_knobs(keyboard, controller, value / 127.0);
  switch (controller) {
    case DATA:
    case DATA_FINE: keyboard_enter(keyboard, channel, controller == DATA_FINE, value); break;
    case PEDAL: keyboard_pedal(keyboard, channel, value >= 64); break;
    case UNREGISTERED_FINE:
    case UNREGISTERED: settings->chosen = KEYBOARD_NO_PARAMETER; break;
    case REGISTERED_FINE: settings->chosen = keyboard_join(settings->chosen >> 7, value); break;
    case REGISTERED: settings->chosen = keyboard_join(value, settings->chosen); break;
    case SOUND_OFF: keyboard_lift_all(keyboard, channel, KEYBOARD_DOWN, KEYBOARD_UP); break;
    case RESET:
      settings->bend = KEYBOARD_CENTRE;
      settings->chosen = KEYBOARD_NO_PARAMETER;
      keyboard_pedal(keyboard, channel, 0);
      keyboard_retune(keyboard, channel);
      break;
    default:
      if (controller < NOTES_OFF) break;
      keyboard_lift_all(keyboard, channel, KEYBOARD_DOWN,
                        keyboard_lifted(keyboard->state, channel));
  }
}

/* One message, with its status byte. Any that has no meaning here is passed over. */
static inline void keyboard_receive(const Keyboard *keyboard, const unsigned char *bytes,
                                    size_t count) {
  enum { NOTE_OFF = 0x80, NOTE_ON = 0x90, CONTROLLER = 0xB0, BEND = 0xE0 };
  if (count < 3) return;
  const int kind = bytes[0] & 0xF0;
  const uint8_t channel = bytes[0] & 0x0F, first = bytes[1] & 0x7F, second = bytes[2] & 0x7F;
  const KeyboardNote note = {0, channel, first, second, KEYBOARD_DOWN};
  if (kind == NOTE_ON && second) {
    keyboard_strike(keyboard, note);
  } else if (kind == NOTE_ON || kind == NOTE_OFF) {
    keyboard_lift(keyboard, note);
  } else if (kind == CONTROLLER) {
    keyboard_control(keyboard, channel, first, second);
  } else if (kind == BEND) {
    keyboard->state->channels[channel].bend = keyboard_join(second, first);
    keyboard_retune(keyboard, channel);
  }
}

#endif
