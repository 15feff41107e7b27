// Decodes one piece. MP3 goes to libmpg123 directly: through libsndfile it would stop at a guess of
// its length, and print. All else goes to libsndfile.
#pragma once

#include <mpg123.h>
#include <sndfile.h>

#include "sound/pieces.h"

// Zeroed, it is closed. It must not move while it is open.
typedef struct {
  Window window;
  SNDFILE *sound;
  mpg123_handle *mpeg;
  SF_INFO info;  // `frames` is what the header claims, or SF_COUNT_MAX if it does not say
  int64_t done;  // frames
  bool damaged;
} Codec;

// Each gives NULL, or why it failed. `path`, unless NULL, is the whole file's: a few types have no
// header, and are known by their extension.
const char *codec_open(Codec *codec, Tape *tape, Piece piece, const char *path);

// Goes on from `at` to the end of the tape, with samples of the same kind and no header.
const char *codec_go_on(Codec *codec, int64_t at);
void codec_close(Codec *codec);

// The bytes of a frame, or 0 if it is compressed.
int codec_frame_size(const Codec *codec);

// Interleaved frames as `info` has them after the call, at most `room` samples. 0 at the end.
size_t codec_read(Codec *codec, double *samples, size_t room);
