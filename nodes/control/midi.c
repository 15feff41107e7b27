// MIDI voices. A voice is three hidden controls; the host decides which note each voice plays.
#include "nodes/control/midi.h"

#include "nodes/common.h"

#define VOICES                                                               \
  {                                                                          \
    .name = "voices", .takes = TAKES_INTEGER, .low = 1, .high = MOST_VOICES, \
    .help = "how many notes can sound at once"                               \
  }

#define CHANNEL                                                                \
  {                                                                            \
    .name = "channel", .takes = TAKES_INTEGER, .presence = OPTION, .high = 16, \
    .help = "the MIDI channel that plays these voices, or 0 for all"           \
  }

VoiceControlName voice_control_name(uint32_t pool, uint32_t index, VoiceControl control) {
  VoiceControlName name;
  snprintf(name.text, sizeof name.text, "midi %u, voice %u, %s", pool, index,
           voice_node.outputs[control].name);
  return name;
}

static void emit_voice(Expansion *node) {
  const uint32_t pool = (uint32_t)number_of(node, "pool");
  const uint32_t index = (uint32_t)number_of(node, "index");
  for (VoiceControl which = 0; which < VOICE_CONTROLS; which++) {
    const VoiceControlName name = voice_control_name(pool, index, which);
    const Control settings = {.name = arena_string(node->equations->arena, name.text),
                              .initial = which == VOICE_FREQ ? 440 : 0,
                              .high = which == VOICE_FREQ ? 1e6 : 1,
                              .cc = -1,
                              .hidden = true,
                              .pulses = which == VOICE_GATE};
    output(node, voice_node.outputs[which].name, control(node, settings));
  }
}

const NodeType voice_node = {
    .name = "voice",
    .hidden = true,
    PARAMETERS(
        {.name = "pool", .takes = TAKES_INTEGER, .low = 1, .high = UINT32_MAX, .ordinal = true},
        VOICES, {.name = "index", .takes = TAKES_INTEGER, .low = 1, .high = MOST_VOICES}, CHANNEL),
    OUTPUTS({"freq", "in Hz, with the pitch bend"}, {"gate", "1 while the note is held"},
            {"velocity", "0 to 1"}),
    .emit = emit_voice,
};
