// Questions that PortAudio does not pass on to ALSA and JACK. Ask them inside a `driver_call`.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// PortAudio leaves a busy device out of its list. Is one busy that this name, or part of a name,
// would have picked?
bool alsa_is_busy(const char *name, bool input);

// What a JACK client's outputs are, by their names.
typedef struct {
  uint32_t before_monitors;  // a monitor repeats what is played into the client
  bool captures;             // the first is a microphone or a line input
} JackSources;

JackSources jack_sources(const char *client);

// Frames from a client's inputs to the listener. PortAudio's own figure can be less than nothing.
uint32_t jack_latency(const char *client);
