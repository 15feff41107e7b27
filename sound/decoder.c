#include "sound/decoder.h"

#include <string.h>
#include <strings.h>

#include "engine/base/path.h"

enum {
  PLACEHOLDER = 0x7E000000,  // bytes; a writer that cannot seek claims about 2 or 4 GiB
  SLACK = 4096,              // bytes after a file's sound that may be mere padding
};

bool decoder_fail(const Decoder *decoder, const char *reason) {
  report_error(decoder->report, decoder->where, "cannot read '%s': %s", decoder->path, reason);
  return false;
}

static const char *open_first_piece(Decoder *decoder) {
  const bool mp3 = strcasecmp(path_extension(decoder->path), "mp3") == 0;
  const bool named = !decoder->tape.piped && strcmp(decoder->path, "-") != 0 && !mp3;
  decoder->piece = piece_at(&decoder->tape, 0, mp3);
  return codec_open(&decoder->codec, &decoder->tape, decoder->piece, named ? decoder->path : NULL);
}

// A pipe that cannot be decoded as it comes is taken whole.
bool decoder_open(Decoder *decoder) {
  Tape *tape = &decoder->tape;
  const char *problem = tape_open(tape, decoder->path);
  if (problem) return decoder_fail(decoder, problem);
  if (tape->piped && piece_streams(tape) && !open_first_piece(decoder)) return true;
  if (!tape->piped || tape_spool(tape)) problem = open_first_piece(decoder);
  if (tape->error) problem = strerror(tape->error);
  return !problem || decoder_fail(decoder, problem);
}

void decoder_close(Decoder *decoder) {
  codec_close(&decoder->codec);
  tape_close(&decoder->tape);
}

// Whether the header's count says anything about the sound.
static bool is_counted(const Decoder *decoder) {
  const int64_t frames = decoder->codec.info.frames, size = codec_frame_size(&decoder->codec);
  const bool guessed = decoder->piece.kind == PIECE_CHUNKED && size && frames >= PLACEHOLDER / size;
  return frames > 0 && frames < ENDLESS / 1024 && !guessed;
}

static Sequel sequel_at(Decoder *decoder, int64_t at) {
  if (decoder->piece.end < decoder->tape.size) return (Sequel){THEN_PIECE, decoder->piece.end};
  if (decoder->piece.kind != PIECE_CHUNKED) return (Sequel){THEN_NOTHING, at};
  return piece_sequel(&decoder->tape, at);
}

uint64_t decoder_exact_frames(Decoder *decoder) {
  const Codec *codec = &decoder->codec;
  const int size = codec_frame_size(codec);
  if (decoder->piece.kind != PIECE_CHUNKED || decoder->tape.size == ENDLESS || !size) return 0;
  const Sequel sequel = sequel_at(decoder, codec->window.at + codec->info.frames * size);
  return sequel.kind == THEN_NOTHING ? (uint64_t)codec->info.frames : 0;
}

uint64_t decoder_most_frames(Decoder *decoder) {
  const bool whole = decoder->piece.end == decoder->tape.size && decoder->tape.size != ENDLESS;
  return whole && is_counted(decoder) ? (uint64_t)decoder->codec.info.frames : 0;
}

static void warn_of_damage(const Decoder *decoder, bool goes_on) {
  report_note(decoder->report, decoder->where,
              "warning: '%s' is damaged or cut short; %s at %.3f s", decoder->path,
              goes_on ? "a part of it ends" : "it ends", decoder->seconds);
}

// A pipe's header was written before its sound, and so is a recorder's that crashed. But after a
// file that looks whole there may be anything, which would play as loud noise.
static void take_uncounted(Decoder *decoder, int64_t at) {
  Codec *codec = &decoder->codec;
  const int64_t rest = decoder->tape.size - at;
  const bool unfinished = codec->info.frames == 0 && !decoder->tape.piped;
  const bool is_sound = at == codec->window.at && codec_frame_size(codec) &&
                        (decoder->tape.piped || !is_counted(decoder));
  decoder->ended = !is_sound || codec_go_on(codec, at);
  if (!decoder->ended)
    codec->damaged = unfinished;
  else if (decoder->tape.size == ENDLESS || rest >= SLACK)
    report_note(decoder->report, decoder->where,
                "warning: '%s' holds more than its header counts; what follows %.3f s is left out",
                decoder->path, decoder->seconds);
}

static void take_piece(Decoder *decoder, int64_t at) {
  codec_close(&decoder->codec);
  decoder->piece = piece_at(&decoder->tape, at, false);
  const char *problem = codec_open(&decoder->codec, &decoder->tape, decoder->piece, NULL);
  decoder->ended = problem;
  if (problem)
    report_note(decoder->report, decoder->where,
                "warning: what follows %.3f s in '%s' is left out: %s", decoder->seconds,
                decoder->path, problem);
}

// A compressed file's count can be off by a block, so a shortfall of a hundredth proves nothing.
static void end_piece(Decoder *decoder) {
  const Codec *codec = &decoder->codec;
  const Sequel sequel = sequel_at(decoder, codec->window.at);
  const bool short_of_count =
      is_counted(decoder) && (double)codec->done < 0.99 * (double)codec->info.frames;
  if (codec->damaged || short_of_count) warn_of_damage(decoder, sequel.kind == THEN_PIECE);
  switch (sequel.kind) {
    case THEN_NOTHING: decoder->ended = true; break;
    case THEN_PIECE: take_piece(decoder, sequel.at); break;
    case THEN_UNCOUNTED: take_uncounted(decoder, sequel.at); break;
  }
}

bool decoder_read(Decoder *decoder, double *samples, size_t room, size_t *frames) {
  for (*frames = 0; !*frames && !decoder->ended;) {
    *frames = codec_read(&decoder->codec, samples, room);
    if (decoder->tape.error) return decoder_fail(decoder, strerror(decoder->tape.error));
    if (!*frames) end_piece(decoder);
  }
  if (!*frames) return true;
  decoder->seconds += (double)*frames / decoder->codec.info.samplerate;
  tape_let_go(&decoder->tape, decoder->codec.window.at);
  return true;
}
