// A live MIDI input, through RtMidi.
#pragma once

#include "cli/live/driver.h"
#include "host/instanter.h"

typedef struct MidiPort MidiPort;

// `name` is a port's whole name, a part of one, or "virtual" for a port that others connect to.
// NULL takes the first port there is, or else a virtual one, and then a failure is only a warning.
// Its messages go straight to the engine. NULL after reporting why.
MidiPort *midi_port_open(Driver *driver, const char *name, Instanter *engine);
void midi_port_close(MidiPort *port);  // takes NULL

// Prints the ports that `midi_port_open` can take. False after reporting an error.
bool midi_port_list(Driver *driver, FILE *stream);
