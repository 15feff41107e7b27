// The keyboard remembers what the hands and feet are doing, whatever the patch. Each call of `midi`
// is a pool of voices, and each pool shares out the notes by itself.
#include "cli/midi/keyboard.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "nodes/control/midi.h"

enum { CHANNELS = 16, KEYS = 128, NOTES = CHANNELS * KEYS };

enum {
  CC_DATA = 6,
  CC_DATA_FINE = 38,
  CC_PEDAL = 64,
  CC_UNREGISTERED_FINE = 98,
  CC_UNREGISTERED = 99,
  CC_REGISTERED_FINE = 100,
  CC_REGISTERED = 101,
  CC_SOUND_OFF = 120,
  CC_RESET = 121,
  CC_NOTES_OFF = 123,  // the mode changes above it end all notes too
};

enum { BEND_RANGE = 0, NO_PARAMETER = 0x3FFF };  // registered parameters

typedef enum { NOTE_UP, NOTE_PEDALLED, NOTE_DOWN } NoteState;  // the lower is stolen first

typedef struct {
  NoteState state;
  uint8_t velocity;
  uint64_t struck;
} Note;

typedef struct {
  double bend, bend_range;  // -1 to 1, and semitones
  int parameter;            // the registered one that CC_DATA sets
  bool pedal;
} Channel;

typedef struct {
  uint32_t note;  // channel * KEYS + key, or NONE before the first; it stays through the release
  bool gate;
  uint64_t moved;  // when the gate last did
} Voice;

typedef struct {
  uint32_t number, channel;  // as the `voice` node has them
  Voice *voices;
  uint32_t count;
} Pool;

typedef LIST(Pool) Pools;

struct Keyboard {
  Player *player;
  Arena arena;  // holds the next two, and is replaced with the program
  Pools pools;
  LIST(Control) mapped;  // those with a `cc`
  Channel channels[CHANNELS];
  Note notes[NOTES];
  uint64_t clock;  // counts events, to tell which came first
};

Keyboard *keyboard_create(Player *player) {
  Keyboard *keyboard = calloc(1, sizeof *keyboard);
  if (!keyboard) return NULL;
  keyboard->player = player;
  for (int i = 0; i < CHANNELS; i++)
    keyboard->channels[i] = (Channel){.bend_range = 2, .parameter = NO_PARAMETER};
  return keyboard;
}

void keyboard_destroy(Keyboard *keyboard) {
  if (keyboard) arena_free(&keyboard->arena);
  free(keyboard);
}

bool keyboard_is_wanted(const Keyboard *keyboard) {
  return keyboard->pools.count || keyboard->mapped.count;
}

// Voices

static void set(const Keyboard *keyboard, const Pool *pool, const Voice *voice,
                VoiceControl control, double value) {
  const uint32_t index = (uint32_t)(voice - pool->voices) + 1;
  const VoiceControlName name = voice_control_name(pool->number, index, control);
  player_set(keyboard->player, name.text, value);  // the patch need not use all three
}

static void send_pitch(const Keyboard *keyboard, const Pool *pool, const Voice *voice) {
  const Channel *channel = &keyboard->channels[voice->note / KEYS];
  const double key = voice->note % KEYS + channel->bend * channel->bend_range;
  set(keyboard, pool, voice, VOICE_FREQ, 440 * exp2((key - 69) / 12));
}

static void send_voice(const Keyboard *keyboard, const Pool *pool, const Voice *voice) {
  send_pitch(keyboard, pool, voice);
  set(keyboard, pool, voice, VOICE_VELOCITY, keyboard->notes[voice->note].velocity / 127.0);
  set(keyboard, pool, voice, VOICE_GATE, voice->gate);
}

static void close_gate(Keyboard *keyboard, const Pool *pool, Voice *voice) {
  *voice = (Voice){voice->note, false, ++keyboard->clock};
  set(keyboard, pool, voice, VOICE_GATE, 0);
}

static void give_note(Keyboard *keyboard, const Pool *pool, Voice *voice, uint32_t note) {
  *voice = (Voice){note, true, ++keyboard->clock};
  send_voice(keyboard, pool, voice);
}

static bool listens(const Pool *pool, uint32_t note) {
  return pool->count && (!pool->channel || pool->channel == note / KEYS + 1);
}

static Voice *voice_playing(const Pool *pool, uint32_t note) {
  for (uint32_t i = 0; i < pool->count; i++)
    if (pool->voices[i].note == note) return &pool->voices[i];
  return NULL;
}

static NoteState voice_state(const Keyboard *keyboard, const Voice *voice) {
  return voice->gate ? keyboard->notes[voice->note].state : NOTE_UP;
}

// The voice that had this note last; else the oldest of the free, the pedalled or the held ones.
static Voice *voice_for(const Keyboard *keyboard, const Pool *pool, uint32_t note) {
  Voice *best = voice_playing(pool, note);
  if (best) return best;
  best = pool->voices;
  for (Voice *voice = best; voice < pool->voices + pool->count; voice++) {
    const NoteState state = voice_state(keyboard, voice), least = voice_state(keyboard, best);
    if (state < least || (state == least && voice->moved < best->moved)) best = voice;
  }
  return best;
}

// The newest note in at least this state that has no voice in the pool, or NONE.
static uint32_t newest_unheard(const Keyboard *keyboard, const Pool *pool, NoteState least) {
  uint32_t newest = NONE;
  for (uint32_t note = 0; note < NOTES; note++) {
    if (keyboard->notes[note].state < least || !listens(pool, note)) continue;
    if (newest != NONE && keyboard->notes[note].struck < keyboard->notes[newest].struck) continue;
    const Voice *voice = voice_playing(pool, note);
    if (!voice || !voice->gate) newest = note;
  }
  return newest;
}

// Notes

static void strike(Keyboard *keyboard, uint32_t note, uint8_t velocity) {
  keyboard->notes[note] = (Note){NOTE_DOWN, velocity, ++keyboard->clock};
  for (uint32_t i = 0; i < keyboard->pools.count; i++) {
    const Pool *pool = &keyboard->pools.items[i];
    if (!listens(pool, note)) continue;
    Voice *voice = voice_for(keyboard, pool, note);
    if (voice->gate) close_gate(keyboard, pool, voice);  // so that its envelopes start again
    give_note(keyboard, pool, voice, note);
  }
}

// Closes the gates of notes that have ended. A lone voice goes back, legato, to a key still down.
static void end_notes(Keyboard *keyboard) {
  for (uint32_t i = 0; i < keyboard->pools.count; i++) {
    const Pool *pool = &keyboard->pools.items[i];
    for (Voice *voice = pool->voices; voice < pool->voices + pool->count; voice++) {
      if (!voice->gate || voice_state(keyboard, voice) != NOTE_UP) continue;
      const uint32_t held = pool->count == 1 ? newest_unheard(keyboard, pool, NOTE_DOWN) : NONE;
      if (held == NONE)
        close_gate(keyboard, pool, voice);
      else
        give_note(keyboard, pool, voice, held);
    }
  }
}

static void lift_key(Keyboard *keyboard, uint32_t note) {
  if (keyboard->notes[note].state != NOTE_DOWN) return;
  keyboard->notes[note].state = keyboard->channels[note / KEYS].pedal ? NOTE_PEDALLED : NOTE_UP;
  end_notes(keyboard);
}

static void lift_all(Keyboard *keyboard, uint32_t channel, NoteState most) {
  for (uint32_t note = channel * KEYS; note < (channel + 1) * KEYS; note++)
    if (keyboard->notes[note].state <= most) keyboard->notes[note].state = NOTE_UP;
  end_notes(keyboard);
}

// Wheels, pedals and knobs

static void bend(Keyboard *keyboard, uint32_t channel, double amount) {
  keyboard->channels[channel].bend = amount;
  for (uint32_t i = 0; i < keyboard->pools.count; i++) {
    const Pool *pool = &keyboard->pools.items[i];
    for (const Voice *voice = pool->voices; voice < pool->voices + pool->count; voice++)
      if (voice->note / KEYS == channel) send_pitch(keyboard, pool, voice);
  }
}

static void set_pedal(Keyboard *keyboard, uint32_t channel, bool down) {
  keyboard->channels[channel].pedal = down;
  if (!down) lift_all(keyboard, channel, NOTE_PEDALLED);
}

static void move_params(const Keyboard *keyboard, int controller, double share) {
  for (uint32_t i = 0; i < keyboard->mapped.count; i++) {
    const Control *control = &keyboard->mapped.items[i];
    const double value = control->low + share * (control->high - control->low);
    if (control->cc == controller) player_set(keyboard->player, control->name, value);
  }
}

static void set_bend_range(Channel *channel, int controller, int value) {
  const bool chosen = channel->parameter == BEND_RANGE;
  switch (controller) {
    case CC_REGISTERED: channel->parameter = value << 7 | (channel->parameter & 0x7F); break;
    case CC_REGISTERED_FINE: channel->parameter = (channel->parameter & ~0x7F) | value; break;
    case CC_UNREGISTERED:
    case CC_UNREGISTERED_FINE: channel->parameter = NO_PARAMETER; break;
    case CC_DATA:
      if (chosen) channel->bend_range = value;
      break;
    case CC_DATA_FINE:
      if (chosen) channel->bend_range = floor(channel->bend_range) + value / 100.0;
      break;
    default: break;
  }
}

static void move_controller(Keyboard *keyboard, uint32_t channel, int controller, int value) {
  move_params(keyboard, controller, value / 127.0);
  set_bend_range(&keyboard->channels[channel], controller, value);
  if (controller == CC_PEDAL) set_pedal(keyboard, channel, value >= 64);
  if (controller == CC_SOUND_OFF || controller >= CC_NOTES_OFF)
    lift_all(keyboard, channel, NOTE_DOWN);
  if (controller == CC_RESET) {
    set_pedal(keyboard, channel, false);
    bend(keyboard, channel, 0);
  }
}

void keyboard_receive(Keyboard *keyboard, MidiMessage message) {
  const uint32_t kind = message.status & 0xF0U, channel = message.status & 0x0FU;
  const uint8_t first = message.data[0] & 0x7F, second = message.data[1] & 0x7F;
  if (kind == MIDI_NOTE_ON && second) {
    strike(keyboard, channel * KEYS + first, second);
  } else if (kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF) {
    lift_key(keyboard, channel * KEYS + first);
  } else if (kind == MIDI_CONTROLLER) {
    move_controller(keyboard, channel, first, second);
  } else if (kind == MIDI_BEND) {
    const int offset = (second << 7 | first) - 8192;
    bend(keyboard, channel, offset / (offset > 0 ? 8191.0 : 8192.0));
  }
}

// Reloads

static uint32_t integer_argument(const Node *node, const char *name, double most) {
  return (uint32_t)fmin(fmax(node_argument(node, name)->source.number, 0), most);
}

static Pool *find_pool(const Pools *pools, uint32_t number) {
  for (uint32_t i = 0; i < pools->count; i++)
    if (pools->items[i].number == number) return &pools->items[i];
  return NULL;
}

static bool same_shape(const Pool *a, const Pool *b) {
  return a && a->count == b->count && a->channel == b->channel;
}

// An edit may renumber the pools. Those of one shape share out the notes alike, so any will do.
static const Pool *forerunner(const Pools *before, const Pool *pool) {
  const Pool *best = NULL;
  int closest = 0;
  for (uint32_t i = 0; i < before->count; i++) {
    const Pool *old = &before->items[i];
    const int likeness = 4 * (old->channel == pool->channel) + 2 * (old->count == pool->count) +
                         (old->number == pool->number);
    if (likeness <= closest) continue;
    closest = likeness;
    best = old;
  }
  return best;
}

// Adds the pool of a `voice` node. Each voice keeps its place, and so its envelopes and filters.
static void add_pool(Keyboard *keyboard, const Node *node, const Pools *before) {
  Pool pool = {.number = integer_argument(node, "pool", UINT32_MAX),
               .channel = integer_argument(node, "channel", CHANNELS),
               .count = integer_argument(node, "voices", MOST_VOICES)};
  if (find_pool(&keyboard->pools, pool.number)) return;
  const Pool *old = forerunner(before, &pool);
  pool.voices = NEW(&keyboard->arena, Voice, pool.count);
  for (uint32_t i = 0; i < pool.count; i++) {
    Voice *voice = &pool.voices[i];
    *voice = old && i < old->count ? old->voices[i] : (Voice){.note = NONE};
    if (voice->note == NONE) {
      set(keyboard, &pool, voice, VOICE_GATE, 0);  // another pool may have had this number
      continue;
    }
    voice->gate = voice->gate && listens(&pool, voice->note);
    send_voice(keyboard, &pool, voice);  // the edit may use a control that was not there before
  }
  PUSH(&keyboard->arena, keyboard->pools, pool);
}

// Held notes that lost their voice, or had none, take those that are free.
static void fill_pool(Keyboard *keyboard, const Pool *pool) {
  for (uint32_t note; (note = newest_unheard(keyboard, pool, NOTE_PEDALLED)) != NONE;) {
    Voice *voice = voice_for(keyboard, pool, note);
    if (voice->gate) return;
    give_note(keyboard, pool, voice, note);
  }
}

void keyboard_follow_program(Keyboard *keyboard) {
  const Program *program = player_program(keyboard->player);
  Arena old_arena = keyboard->arena;
  const Pools before = keyboard->pools;
  keyboard->arena = (Arena){0};
  keyboard->pools = (Pools){0};
  memset(&keyboard->mapped, 0, sizeof keyboard->mapped);

  const Graph *graph = program_graph(program);
  for (uint32_t i = 0; i < graph->nodes.count; i++)
    if (graph->nodes.items[i].type == &voice_node)
      add_pool(keyboard, &graph->nodes.items[i], &before);
  for (uint32_t i = 0; i < keyboard->pools.count; i++) {
    const Pool *pool = &keyboard->pools.items[i];
    if (!same_shape(forerunner(&before, pool), pool)) fill_pool(keyboard, pool);
  }

  const Equations *equations = program_equations(program);
  for (uint32_t i = 0; i < equations->controls.count; i++)
    if (equations->controls.items[i].cc >= 0)
      PUSH(&keyboard->arena, keyboard->mapped, equations->controls.items[i]);
  arena_free(&old_arena);
}
