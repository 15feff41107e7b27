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

const NodeType midi_node = {
    .name = "midi",
    .category = "Sources and control",
    .summary = "Voices played from a MIDI keyboard or file.",
    .help =
        "The sum of `fn(freq, gate, velocity)` over the voices. `freq` is in Hz and follows the "
        "pitch bend, `gate` is 1 while the key or the sustain pedal holds the note, and `velocity` "
        "runs from 0 to 1. With no voice free, a new note takes the oldest one's voice and its "
        "gate falls for one sample.",
    .example =
        "return midi(8, function(freq, gate, velocity)\n"
        "  return 0.2 * velocity * adsr(gate, 0.01, 0.2, 0.6, 0.3) * lowpass(saw(freq), 2000)\n"
        "end)",
    PARAMETERS(VOICES,
               {.name = "fn", .takes = TAKES_FUNCTION, .help = "gives the signal of one voice"},
               CHANNEL),
};
