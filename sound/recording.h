// The sound files that a patch names: finding one, and reading a channel of it into memory.
#pragma once

#include "engine/base/arena.h"
#include "sound/reader.h"

// Beside the patch, else beside the file that the patch is a link to, as with `require`. `other`
// gets the place that was looked at and not chosen, or NULL; a watcher wants both.
const char *sound_locate(Arena *arena, const char *patch, const char *name, const char **other);

typedef struct {
  const char *path;
  uint32_t channel;  // from 1
  double rate;       // 0: the file's own
  Location where;
} SoundRequest;

typedef struct {
  double *frames;  // from malloc
  size_t count;
  double rate;
  SoundLoop loop;  // in frames at the file's own rate
} Recording;

// Stops after `most` + 1 frames. False after reporting an error; free the frames either way.
bool recording_read(Recording *recording, const SoundRequest *request, size_t most, Report *report);

// The count that `recording_read` would give, found faster, and with no warning of damage. False
// after reporting an error.
bool sound_count_frames(const char *path, double rate, Location where, Report *report,
                        uint64_t *frames);
