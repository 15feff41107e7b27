// All the sound that a file or a pipe holds, piece after piece, whatever its headers count. What
// cannot be had is told in a warning.
#pragma once

#include "engine/base/report.h"
#include "sound/codec.h"

// It must not move while it is open.
typedef struct {
  const char *path;
  Location where;
  Report *report;
  Tape tape;
  Piece piece;
  Codec codec;     // its `info` has the rate and the channels of the frames that came last
  double seconds;  // decoded so far
  bool ended;
} Decoder;

// Set the first three fields before, and close it even after a failure. Each gives false after
// reporting an error.
bool decoder_open(Decoder *decoder);
bool decoder_read(Decoder *decoder, double *samples, size_t room, size_t *frames);  // 0: the end
bool decoder_fail(const Decoder *decoder, const char *reason);
void decoder_close(Decoder *decoder);

// Before the first read: the frames that there will be, where the header proves it, or else 0.
uint64_t decoder_exact_frames(Decoder *decoder);

// Before the first read: at least the frames that there will be, or 0 if that cannot be known.
uint64_t decoder_most_frames(Decoder *decoder);
