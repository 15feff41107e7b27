// Where one sound file ends and the next begins, in files that were joined end to end. No decoder
// looks past the first, so each is given its own piece.
#pragma once

#include "sound/tape.h"

typedef enum {
  PIECE_CHUNKED,  // WAV, RF64, AIFF or AU: the header counts the sound's bytes
  PIECE_MPEG,
  PIECE_OTHER,
} PieceKind;

typedef struct {
  PieceKind kind;
  int64_t start, end;
  bool counts_frames;  // for PIECE_MPEG: it opens with a frame that gives its length
} Piece;

// With `may_be_mpeg`, junk before the first frame of an MP3 is passed over.
Piece piece_at(Tape *tape, int64_t start, bool may_be_mpeg);

// Whether it can be decoded as it comes through a pipe.
bool piece_streams(Tape *tape);

typedef struct {
  enum { THEN_NOTHING, THEN_PIECE, THEN_UNCOUNTED } kind;
  int64_t at;
} Sequel;

// What comes after the sound of a chunked piece, which ends at `at`, leaving aside chunks and tags.
Sequel piece_sequel(Tape *tape, int64_t at);
