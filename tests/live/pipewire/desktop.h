// A private PipeWire, which is ALSA's default device. Its default sink is "speakers". Its default
// source, the microphone, is a second sink, "room", in which a steady tone plays.
#pragma once

#include "tests/live/workbench.h"

#define ROOM_HZ 750.0
#define ROOM_LEVEL 0.5

// Call `workbench_open` first. Returns the server.
pid_t desktop_open(void);

void desktop_set(const char *setting, int value);  // such as "clock.force-quantum"
void desktop_set_source(const char *node);

// Waits until the speakers have played nothing but a sine of this amplitude, unbroken, for a
// quarter of a second. On a busy machine that may take several tries.
bool desktop_hears(double hz, double amplitude);
