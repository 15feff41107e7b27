// Which kind of sound file a name asks for.
#pragma once

#include <stdbool.h>

#include "engine/base/report.h"

typedef enum { FORMAT_DEFAULT, FORMAT_S16, FORMAT_S24, FORMAT_F32, FORMAT_F64 } SampleFormat;

typedef struct {
  double rate;
  uint32_t channels;
  SampleFormat format;
  uint64_t most_frames;  // 0: not known
  // The file takes its place with the first frames and is readable from then on, even after a
  // crash.
  bool recording;
} SoundSpec;

// False after reporting that the extension names no type of sound file, or one without the format.
bool sound_format_check(const char *path, SampleFormat format, Report *report);

// libsndfile's code for the file. 0 after reporting that its type cannot hold such a sound.
int sound_format_choose(const char *path, const SoundSpec *spec, Report *report);

// The frames that a file of that code can hold.
uint64_t sound_format_capacity(int code, uint32_t channels);
