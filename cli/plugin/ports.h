// What a host sees of a patch. The order of the ports is that of plugin/plugin.h.
#pragma once

#include "engine/export/export.h"

// The symbols of the ports that are not params. A saved song finds its ports by these.
#define INPUT_SYMBOL "audio_in_%u"
#define OUTPUT_SYMBOL "audio_out_%u"
#define LATENCY_SYMBOL "latency_out"
#define MIDI_SYMBOL "midi_in"

typedef struct {
  const char *name, *unit;    // the unit may be NULL
  const char *setter;         // PARAM, of the exported NAME_set_PARAM
  const char *symbol;         // the same, unless that starts with a digit
  double initial, low, high;  // the ends are finite
  bool logarithmic;
} ParamPort;

typedef struct {
  uint32_t inputs, outputs;
  bool takes_midi, has_voices;
  LIST(ParamPort) params;
} Ports;

// Nothing in the result points into the program. False after reporting an error.
bool ports_find(Ports *ports, Arena *arena, const Edition *edition, Report *report);
