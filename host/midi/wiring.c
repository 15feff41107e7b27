#include "host/midi/wiring.h"

#include "nodes/control/midi.h"

static uint32_t integer_argument(const Node *node, const char *name, double most) {
  return (uint32_t)fmin(fmax(node_argument(node, name)->source.number, 0), most);
}

static uint32_t find_control(const HashTable *names, uint32_t pool, uint32_t index,
                             VoiceControl which) {
  return hash_find(names, hash_text(0, voice_control_name(pool, index, which).text));
}

static void wire_voices(KeyboardWiring *wiring, Arena *arena, const Graph *graph,
                        const HashTable *names) {
  _Static_assert(NONE == KEYBOARD_UNUSED, "a control that is not found is one that is not used");
  LIST(KeyboardPool) pools = {0};
  LIST(KeyboardControls) controls = {0};
  HashTable seen = {0};
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    if (node->type != &voice_node) continue;
    const uint32_t number = integer_argument(node, "pool", UINT32_MAX);
    const KeyboardPool pool = {integer_argument(node, "channel", 16), controls.count,
                               integer_argument(node, "voices", MOST_VOICES)};
    uint32_t *slot = hash_slot(arena, &seen, hash_mix(0, number));
    if (*slot != NONE || !pool.count) continue;
    *slot = pools.count;
    PUSH(arena, pools, pool);
    for (uint32_t index = 1; index <= pool.count; index++)
      PUSH(arena, controls,
           (KeyboardControls){find_control(names, number, index, VOICE_FREQ),
                              find_control(names, number, index, VOICE_GATE),
                              find_control(names, number, index, VOICE_VELOCITY)});
  }
  wiring->pools = pools.items;
  wiring->pool_count = pools.count;
  wiring->controls = controls.items;
  wiring->voice_count = controls.count;
}

KeyboardWiring wiring_create(Arena *arena, const Graph *graph, const Equations *equations) {
  HashTable names = {0};
  LIST(KeyboardKnob) knobs = {0};
  for (uint32_t i = 0; i < equations->controls.count; i++) {
    const Control *control = &equations->controls.items[i];
    *hash_slot(arena, &names, hash_text(0, control->name)) = i;
    if (control->cc >= 0)
      PUSH(arena, knobs,
           (KeyboardKnob){(uint32_t)control->cc, i, control->low, control->high,
                          control->logarithmic});
  }
  KeyboardWiring wiring = {.knobs = knobs.items, .knob_count = knobs.count};
  wire_voices(&wiring, arena, graph, &names);
  return wiring;
}

// An edit may reorder the pools. Those of one shape share out the notes alike, so any will do.
static const KeyboardPool *forerunner(const KeyboardWiring *before, const KeyboardPool *pool,
                                      uint32_t place) {
  const KeyboardPool *best = NULL;
  int closest = 0;
  for (uint32_t p = 0; p < before->pool_count; p++) {
    const KeyboardPool *old = &before->pools[p];
    const int likeness =
        4 * (old->channel == pool->channel) + 2 * (old->count == pool->count) + (p == place);
    if (likeness <= closest) continue;
    closest = likeness;
    best = old;
  }
  return best;
}

// Each voice keeps its place, and so its envelopes and filters. All is sent again, since the edit
// may use a control that was not there before, or one that belonged to another pool.
static void inherit_voices(const Keyboard *keyboard, const KeyboardPool *pool,
                           const KeyboardVoice *old, uint32_t old_count) {
  for (uint32_t i = 0, v = pool->first; i < pool->count; i++, v++) {
    KeyboardVoice *voice = &keyboard->voices[v];
    *voice = i < old_count ? old[i] : (KeyboardVoice){0};
    if (!keyboard_hears(pool, voice->note)) voice->note.held = KEYBOARD_UP;
    if (voice->note.velocity)
      keyboard_send_voice(keyboard, v);
    else
      keyboard_set(keyboard, keyboard->wiring->controls[v].gate, 0);
  }
}

// Held notes that lost their voice, or had none, take those that are free, the newest first.
static void fill_pool(const Keyboard *keyboard, const KeyboardPool *pool) {
  for (uint32_t n = keyboard->state->note_count; n-- > 0;) {
    const KeyboardNote note = keyboard->state->notes[n];
    if (!keyboard_hears(pool, note) || keyboard_voice_of(keyboard, pool, note) != NONE) continue;
    const uint32_t v = keyboard_voice_for(keyboard, pool, note);
    if (keyboard->voices[v].note.held) return;
    keyboard_give_note(keyboard, v, note);
  }
}

void keyboard_take_over(const Keyboard *keyboard, const Keyboard *before) {
  for (uint32_t p = 0; p < keyboard->wiring->pool_count; p++) {
    const KeyboardPool *pool = &keyboard->wiring->pools[p];
    const KeyboardPool *old = forerunner(before->wiring, pool, p);
    inherit_voices(keyboard, pool, old ? before->voices + old->first : NULL, old ? old->count : 0);
    if (!old || old->count != pool->count || old->channel != pool->channel)
      fill_pool(keyboard, pool);
  }
}
