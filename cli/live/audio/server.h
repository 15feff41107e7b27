// What a desktop's sound server knows and ALSA's plugins hide from PortAudio. It is asked through
// its own tools, `pw-metadata` and `pactl`, so that neither server's library is needed to build.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { SERVER_NONE, SERVER_PIPEWIRE, SERVER_PULSEAUDIO } ServerKind;

typedef struct {
  ServerKind kind;    // SERVER_NONE if none answers, and then the rest is zero
  double rate;        // 0 if it is not known
  double quantum;     // seconds: the shortest cycle that the server will run
  bool hears_itself;  // its default input is what it plays, for want of a microphone
} Server;

// Whether this name of an ALSA device stands for a sound server's default, where one runs.
bool server_may_be_behind(const char *device);

// It takes some milliseconds, and up to two seconds if a server is frozen.
Server server_ask(void);
