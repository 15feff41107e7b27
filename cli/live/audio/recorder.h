// Writes what the master bus puts in a ring to a sound file. It has a thread of its own, so that a
// slow disk holds up neither the sound nor the controls.
#pragma once

#include "cli/files/sound_format.h"
#include "cli/live/ring.h"

typedef struct Recorder Recorder;

// NULL after reporting an error.
Recorder *recorder_create(const char *path, const SoundSpec *spec, Report *report);
void recorder_destroy(Recorder *recorder);  // once stopped, and once nothing writes to the ring

Ring *recorder_ring(Recorder *recorder);

// Whether it has met an error that `recorder_stop` has yet to report.
bool recorder_is_failing(const Recorder *recorder);

// Writes what is left and closes the file. False if the recording failed, now or before.
bool recorder_stop(Recorder *recorder, Report *report);
