#include "sound/codec.h"

#include <string.h>

// libsndfile

static sf_count_t io_length(void *context) {
  const Window *window = context;
  return window->end - window->start;
}

static sf_count_t io_seek(sf_count_t offset, int whence, void *window) {
  return window_seek(window, offset, whence);
}

static sf_count_t io_read(void *bytes, sf_count_t count, void *window) {
  return (sf_count_t)window_read(window, bytes, (size_t)count);
}

static sf_count_t io_tell(void *window) { return window_seek(window, 0, SEEK_CUR); }

static void open_window(Codec *codec) {
  SF_VIRTUAL_IO io = {io_length, io_seek, io_read, NULL, io_tell};
  codec->sound = sf_open_virtual(&io, SFM_READ, &codec->info, &codec->window);
}

// libsndfile mends the length of a WAV or AIFF file that was cut short, and tells only its log.
static bool length_was_mended(SNDFILE *sound) {
  char log[4096] = {0};
  sf_command(sound, SFC_GET_LOG_INFO, log, sizeof log - 1);
  for (char *rest = log; rest;) {
    const char *line = strsep(&rest, "\n");
    if ((strstr(line, "data :") || strstr(line, "SSND :")) && strstr(line, "(should be"))
      return true;
  }
  return false;
}

static const char *open_sound(Codec *codec, const char *path) {
  open_window(codec);
  if (!codec->sound && path && sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT) {
    codec->info = (SF_INFO){0};
    codec->sound = sf_open(path, SFM_READ, &codec->info);
  }
  if (!codec->sound) return sf_strerror(NULL);
  codec->damaged = !codec->window.tape->piped && length_was_mended(codec->sound);
  return NULL;
}

// Asked for more than the header counts, libsndfile would take those bytes too, and drop them.
static size_t read_sound(Codec *codec, double *samples, size_t room) {
  const sf_count_t fit = (sf_count_t)room / codec->info.channels;
  const sf_count_t left = codec->info.frames - codec->done;
  const sf_count_t got = sf_readf_double(codec->sound, samples, fit < left ? fit : left);
  if (got <= 0 && sf_error(codec->sound)) codec->damaged = true;
  return got > 0 ? (size_t)got : 0;
}

// libmpg123

static ssize_t mpeg_read(void *window, void *bytes, size_t count) {
  return (ssize_t)window_read(window, bytes, count);
}

static off_t mpeg_seek(void *window, off_t offset, int whence) {
  return window_seek(window, offset, whence);
}

static bool take_mpeg_format(Codec *codec) {
  long rate = 0;
  int encoding = 0;
  const int status = mpg123_getformat(codec->mpeg, &rate, &codec->info.channels, &encoding);
  codec->info.samplerate = (int)rate;
  return status == MPG123_OK && encoding == MPG123_ENC_FLOAT_32;
}

static const char *open_mpeg(Codec *codec, bool counts_frames) {
  mpg123_handle *mpeg = codec->mpeg = mpg123_new(NULL, NULL);
  if (!mpeg) return "out of memory";
  mpg123_param(mpeg, MPG123_FLAGS, MPG123_QUIET | MPG123_GAPLESS | MPG123_FORCE_FLOAT, 0);
  mpg123_param(mpeg, MPG123_RESYNC_LIMIT, -1, 0);
  mpg123_replace_reader_handle(mpeg, mpeg_read, mpeg_seek, NULL);
  if (mpg123_open_handle(mpeg, &codec->window) != MPG123_OK || !take_mpeg_format(codec))
    return "it holds no MP3 that can be decoded";
  const off_t frames = counts_frames ? mpg123_length(mpeg) : 0;
  codec->info.frames = frames > 0 ? frames : SF_COUNT_MAX;
  return NULL;
}

static size_t read_mpeg(Codec *codec, double *samples, size_t room) {
  float decoded[4096];
  const size_t most = room * sizeof *decoded < sizeof decoded ? room : sizeof decoded / 4;
  size_t size = 0;
  int status = MPG123_NEW_FORMAT;
  while (status == MPG123_NEW_FORMAT && !size && take_mpeg_format(codec))
    status = mpg123_read(codec->mpeg, decoded, most * sizeof *decoded, &size);
  if (!size && status != MPG123_DONE) codec->damaged = true;
  for (size_t i = 0; i < size / sizeof *decoded; i++) samples[i] = decoded[i];
  return size / sizeof *decoded / (size_t)codec->info.channels;
}

// Both

const char *codec_open(Codec *codec, Tape *tape, Piece piece, const char *path) {
  *codec = (Codec){.window = {tape, piece.start, piece.end, piece.start}};
  return piece.kind == PIECE_MPEG ? open_mpeg(codec, piece.counts_frames) : open_sound(codec, path);
}

const char *codec_go_on(Codec *codec, int64_t at) {
  SF_INFO raw = codec->info;
  const int type = raw.format & SF_FORMAT_TYPEMASK, stated = raw.format & SF_FORMAT_ENDMASK;
  const int usual =
      type == SF_FORMAT_AU || type == SF_FORMAT_AIFF ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE;
  raw.format = SF_FORMAT_RAW | (stated ? stated : usual) | (raw.format & SF_FORMAT_SUBMASK);
  const Window rest = {codec->window.tape, at, codec->window.end, at};
  codec_close(codec);
  *codec = (Codec){.window = rest, .info = raw};
  open_window(codec);
  codec->info.frames = SF_COUNT_MAX;
  return codec->sound ? NULL : sf_strerror(NULL);
}

void codec_close(Codec *codec) {
  if (codec->sound) sf_close(codec->sound);
  mpg123_delete(codec->mpeg);
  codec->sound = NULL;
  codec->mpeg = NULL;
}

int codec_frame_size(const Codec *codec) {
  const int channels = codec->info.channels;
  switch (codec->info.format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW: return channels;
    case SF_FORMAT_PCM_16: return 2 * channels;
    case SF_FORMAT_PCM_24: return 3 * channels;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT: return 4 * channels;
    case SF_FORMAT_DOUBLE: return 8 * channels;
    default: return 0;
  }
}

size_t codec_read(Codec *codec, double *samples, size_t room) {
  const size_t frames =
      codec->mpeg ? read_mpeg(codec, samples, room) : read_sound(codec, samples, room);
  codec->done += (int64_t)frames;
  return frames;
}
