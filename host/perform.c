// The audio thread's half of an engine. It ends a block wherever a gesture is due, so each lands on
// its very sample. Nothing here allocates, locks or does I/O.
#include "host/engine.h"

// Sending, from any thread

bool instanter_set(Instanter *engine, const char *name, double value, size_t frame) {
  return name && agenda_send(&engine->agenda, &(Gesture){frame, param_key(name), value, {0}}, 1);
}

bool host_set_together(Instanter *engine, const Setting *settings, size_t count) {
  Gesture gestures[MOST_TOGETHER];
  for (size_t i = 0; i < count; i++)
    gestures[i] = (Gesture){.param = param_key(settings[i].name), .value = settings[i].value};
  return agenda_send(&engine->agenda, gestures, count);
}

bool instanter_midi(Instanter *engine, const unsigned char *bytes, size_t count, size_t frame) {
  const bool of_use = count >= 3 && bytes[0] >= 0x80 && bytes[0] < 0xF0;
  if (!of_use) return true;
  return agenda_send(&engine->agenda, &(Gesture){frame, .midi = {bytes[0], bytes[1], bytes[2]}}, 1);
}

// Gestures

static void set_control(void *player, uint32_t control, double value) {
  player_set_now(player, control, value);
}

// With no program the keys are still followed, so that one finds them as they are.
static Keyboard keyboard_on(Instanter *engine, const PatchPorts *ports) {
  static const KeyboardWiring unwired;
  static KeyboardVoice unused;  // a wiring with no voices never touches it
  return (Keyboard){ports ? &ports->wiring : &unwired, &engine->performer.keys,
                    ports ? ports->voices : &unused, set_control, engine->player};
}

static bool move_param(Instanter *engine, const Gesture *gesture) {
  const PatchPorts *ports = engine->performer.ports;
  const uint32_t control = ports ? hash_find(&ports->controls, gesture->param) : NONE;
  if (control != NONE) player_set_now(engine->player, control, gesture->value);
  return control != NONE;
}

static void keep_unclaimed(Performer *performer, const Gesture *gesture) {
  uint32_t i = 0;
  while (i < performer->unclaimed_count && performer->unclaimed[i].param != gesture->param) i++;
  if (i == MOST_UNCLAIMED) return;
  performer->unclaimed[i] = *gesture;
  if (i == performer->unclaimed_count) performer->unclaimed_count++;
}

static void make_due_gestures(Instanter *engine) {
  Performer *performer = &engine->performer;
  if (agenda_next_frame(&engine->agenda) > performer->frame) return;
  player_process(engine->player, NULL, 0, NULL, 0, 0);  // a program that is due starts first
  const Keyboard keyboard = keyboard_on(engine, performer->ports);
  while (agenda_next_frame(&engine->agenda) <= performer->frame) {
    const Gesture gesture = agenda_take(&engine->agenda);
    if (gesture.midi[0])
      keyboard_receive(&keyboard, gesture.midi, sizeof gesture.midi);
    else if (!move_param(engine, &gesture))
      keep_unclaimed(performer, &gesture);
  }
}

void performer_prepare(Instanter *engine) {
  const Keyboard keyboard = keyboard_on(engine, NULL);
  keyboard_reset(&keyboard);
}

void performer_start(void *context, const Program *program, const Program *before) {
  Instanter *engine = context;
  Performer *performer = &engine->performer;
  performer->ports = ports_of(program);
  const Keyboard keyboard = keyboard_on(engine, performer->ports);
  const Keyboard old = keyboard_on(engine, before ? ports_of(before) : NULL);
  keyboard_take_over(&keyboard, &old);
  uint32_t left = 0;
  for (uint32_t i = 0; i < performer->unclaimed_count; i++)
    if (!move_param(engine, &performer->unclaimed[i]))
      performer->unclaimed[left++] = performer->unclaimed[i];
  performer->unclaimed_count = left;
}

// Sound

typedef struct {
  const double *inputs[MOST_CHANNELS];
  double *outputs[MOST_CHANNELS];
  uint32_t input_count, output_count;
} Buffers;

static void begin(Instanter *engine, Buffers *buffers, size_t input_count, size_t output_count) {
  Performer *performer = &engine->performer;
  buffers->input_count = input_count < MOST_CHANNELS ? (uint32_t)input_count : MOST_CHANNELS;
  buffers->output_count = output_count < MOST_CHANNELS ? (uint32_t)output_count : MOST_CHANNELS;
  for (uint32_t c = 0; c < buffers->input_count; c++) buffers->inputs[c] = performer->inputs[c];
  for (uint32_t c = 0; c < buffers->output_count; c++) buffers->outputs[c] = performer->outputs[c];
  agenda_collect(&engine->agenda, performer->frame);
  make_due_gestures(engine);
}

// Makes the gestures that are due, and gives the length of the block that follows.
static uint32_t next_block(Instanter *engine, size_t wanted) {
  make_due_gestures(engine);
  const uint64_t calm = agenda_next_frame(&engine->agenda) - engine->performer.frame;
  const uint64_t most = calm < BLOCK ? calm : BLOCK;
  return (uint32_t)(wanted < most ? wanted : most);
}

static void play_block(Instanter *engine, const Buffers *buffers, uint32_t frames) {
  player_process(engine->player, buffers->inputs, buffers->input_count, buffers->outputs,
                 buffers->output_count, frames);
  engine->performer.frame += frames;
}

// The same for either type of sample. All the inputs of a block are copied before any output is
// written, so the host's buffers may be shared; and what is not finite in them is taken as silence.
// NOLINTBEGIN(bugprone-macro-parentheses): Sample is a type
#define DEFINE_PROCESS(name, Sample)                                                         \
  void name(Instanter *engine, const Sample *const *inputs, size_t input_count,              \
            Sample *const *outputs, size_t output_count, size_t frames) {                    \
    Performer *performer = &engine->performer;                                               \
    Buffers buffers;                                                                         \
    begin(engine, &buffers, input_count, output_count);                                      \
    for (size_t done = 0, count; done < frames; done += count) {                             \
      count = next_block(engine, frames - done);                                             \
      for (size_t c = 0; c < buffers.input_count; c++)                                       \
        for (size_t i = 0; i < count; i++)                                                   \
          performer->inputs[c][i] = isfinite(inputs[c][done + i]) ? inputs[c][done + i] : 0; \
      play_block(engine, &buffers, (uint32_t)count);                                         \
      for (size_t c = 0; c < output_count; c++)                                              \
        for (size_t i = 0; i < count; i++)                                                   \
          outputs[c][done + i] = c < MOST_CHANNELS ? (Sample)performer->outputs[c][i] : 0;   \
    }                                                                                        \
  }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_PROCESS(instanter_process, float)
DEFINE_PROCESS(instanter_process_double, double)
