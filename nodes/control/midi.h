// What the `voice` node and the host that plays it agree on.
#pragma once

#include "engine/graph/node_type.h"

typedef enum { VOICE_FREQ, VOICE_GATE, VOICE_VELOCITY, VOICE_CONTROLS } VoiceControl;

enum { MOST_VOICES = 1024 };

typedef struct {
  char text[48];
} VoiceControlName;

// `pool` tells the patch's calls of `midi` apart, and `index` counts the voices of one from 1.
VoiceControlName voice_control_name(uint32_t pool, uint32_t index, VoiceControl control);

extern const NodeType voice_node;
