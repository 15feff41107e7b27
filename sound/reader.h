// Streams the channels of a sound file or a pipe, at any rate.
#pragma once

#include <stdbool.h>

#include "engine/base/report.h"

enum { MOST_RESAMPLING = 4096 };  // the ratio of two rates

typedef struct SoundReader SoundReader;

// The frames that a sampler repeats, from `start` up to `end`. Zeroed, there are none.
typedef struct {
  uint32_t start, end;
  bool backward, alternating;
} SoundLoop;

// Of files that were joined, the first one's.
typedef struct {
  double rate;
  uint32_t channels;
  uint64_t most_frames;  // what the header claims, which may be far too many; 0 if it does not say
  SoundLoop loop;
} SoundInfo;

// "-" is standard input. The reader's messages go to `report`, from `where`. NULL after an error.
SoundReader *sound_reader_open(const char *path, Location where, Report *report);
void sound_reader_close(SoundReader *reader);  // takes NULL

SoundInfo sound_reader_info(const SoundReader *reader);

// Whether the file has that channel, counted from 1; mono stands for all. If not, it is reported.
bool sound_reader_has_channel(const SoundReader *reader, uint32_t channel, Location where);

// Call it once, before reading: `count` channels from `first`, counted from 0, at `rate`.
// False after an error.
bool sound_reader_select(SoundReader *reader, uint32_t first, uint32_t count, double rate);

// Fills a buffer for each selected channel, and gives in `got` fewer frames only at the end. A
// damaged file ends early, with a warning. False after an error.
bool sound_reader_read(SoundReader *reader, double *const *channels, size_t frames, size_t *got);

// In place of selecting and reading: how many frames that would give. False after an error.
bool sound_reader_count(SoundReader *reader, double rate, uint64_t *frames);
