// A private JACK server, and on it a client that PortAudio takes for a device called "studio". The
// client keeps all that is played into it, and offers a steady tone as its input. The server waits
// for late clients, so on a busy machine the capture falls behind but has no gaps.
#pragma once

#include "tests/live/workbench.h"

enum { STUDIO_RATE = 48000, STUDIO_PERIOD = 256, STUDIO_CHANNELS = 3 };

#define STUDIO_TONE_HZ 750.0
#define STUDIO_TONE_LEVEL 0.5
#define PLAY "\"$INSTANTER\" play --device studio "

// Call `workbench_open` first.
void studio_open(void);
void studio_close(void);

// Before `studio_open`. Without the right to that priority, nothing changes.
void studio_ask_for_real_time(void);

// After `studio_close`: the server without the client, for tests that kill it. Stopping cleans up
// after a dead one too.
pid_t studio_start_server(void);
void studio_stop_server(pid_t server);

bool studio_has_port(const char *pattern);
bool studio_connect(const char *from, const char *to);

size_t studio_frames(void);  // captured so far
const float *studio_channel(int channel);
double studio_time_of(size_t frame);  // when its period arrived, by `seconds_now`

// Waits until the latest capture holds a sine of this amplitude, within 0.002; 0 Hz is a constant.
bool studio_hears(int channel, double hz, double amplitude);

void studio_wait(double seconds);  // of capture

// Starts `PLAY arguments` with the log "log", and waits until it plays.
pid_t studio_play(const char *arguments);
