#include "cli/files/sound_writer.h"

#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <sndfile.h>
#include <string.h>
#include <unistd.h>

#include "cli/files/output_file.h"
#include "engine/base/arena.h"

enum { CHUNK = 4096 };  // frames; the Vorbis encoder puts a whole call's worth on the stack

struct SoundWriter {
  Arena arena;
  const char *path;
  SoundSpec spec;
  int code;
  OutputFile *file;
  SNDFILE *sound;
  sf_count_t position, length;  // in bytes
  int error;                    // the errno of the first write that failed
  uint64_t frames, clipped;
  double peak;
  double *reals;  // a chunk of each
  int *integers;
};

static bool is_encoded(const SoundWriter *writer) {
  return (writer->code & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC ||
         (writer->code & SF_FORMAT_SUBMASK) > SF_FORMAT_DOUBLE;
}

// libsndfile's codecs lose write errors, so its bytes pass through these.

static sf_count_t bytes_length(void *writer) { return ((SoundWriter *)writer)->length; }
static sf_count_t bytes_tell(void *writer) { return ((SoundWriter *)writer)->position; }

static sf_count_t bytes_seek(sf_count_t offset, int whence, void *context) {
  SoundWriter *writer = context;
  if (whence == SEEK_CUR) offset += writer->position;
  if (whence == SEEK_END) offset += writer->length;
  return writer->position = offset;
}

static sf_count_t bytes_write(const void *bytes, sf_count_t count, void *context) {
  SoundWriter *writer = context;
  const int descriptor = fileno(output_file_stream(writer->file));
  sf_count_t done = 0;
  while (done < count) {
    const ssize_t written =
        pwrite(descriptor, (const char *)bytes + done, (size_t)(count - done), writer->position);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) {
      if (!writer->error) writer->error = written < 0 ? errno : ENOSPC;
      break;
    }
    done += written;
    writer->position += written;
  }
  if (writer->position > writer->length) writer->length = writer->position;
  // A codec that learns of a failure leaks, and prints to standard output.
  return is_encoded(writer) ? count : done;
}

static bool fail(const SoundWriter *writer, const char *reason, Report *report) {
  report_error(report, (Location){0}, "cannot write '%s': %s", writer->path,
               writer->error ? strerror(writer->error) : reason);
  return false;
}

static void configure(const SoundWriter *writer) {
  const int container = writer->code & SF_FORMAT_TYPEMASK;
  // A PEAK chunk holds the time of day. RF64 has none, and asking for none would add it.
  if (container == SF_FORMAT_RF64)
    sf_command(writer->sound, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
  else
    sf_command(writer->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
  // A codec's stream is readable as it grows, and would start anew with each header.
  if (writer->spec.recording && !is_encoded(writer))
    sf_command(writer->sound, SFC_SET_UPDATE_HEADER_AUTO, NULL, SF_TRUE);
}

static bool start(SoundWriter *writer, Report *report) {
  if (strcmp(writer->path, "-") == 0 && isatty(STDOUT_FILENO))
    return fail(writer, "standard output is a terminal", report);
  writer->code = sound_format_choose(writer->path, &writer->spec, report);
  if (writer->code) writer->file = output_file_open(writer->path, report);
  if (!writer->file) return false;
  SF_VIRTUAL_IO io = {
      .get_filelen = bytes_length, .seek = bytes_seek, .write = bytes_write, .tell = bytes_tell};
  SF_INFO info = {.samplerate = (int)writer->spec.rate,
                  .channels = (int)writer->spec.channels,
                  .format = writer->code};
  writer->sound = sf_open_virtual(&io, SFM_WRITE, &info, writer);
  if (!writer->sound || writer->error) {
    char reason[256];
    snprintf(reason, sizeof reason, "its type refuses %u channel%s at %.0f Hz (%s)",
             writer->spec.channels, writer->spec.channels == 1 ? "" : "s", writer->spec.rate,
             sf_strerror(NULL));
    return fail(writer, reason, report);
  }
  configure(writer);
  return true;
}

SoundWriter *sound_writer_open(const char *path, const SoundSpec *spec, Report *report) {
  Arena arena = {0};
  SoundWriter *writer = NEW(&arena, SoundWriter, 1);
  writer->path = arena_string(&arena, path);
  writer->spec = *spec;
  writer->reals = NEW(&arena, double, (size_t)CHUNK * spec->channels);
  writer->integers = NEW(&arena, int, (size_t)CHUNK * spec->channels);
  writer->arena = arena;
  if (start(writer, report)) return writer;
  sound_writer_discard(writer);
  return NULL;
}

static void clip(SoundWriter *writer, const double *samples, size_t count, double limit) {
  for (size_t i = 0; i < count; i++) {
    const double size = fabs(samples[i]);
    writer->reals[i] = size > limit ? copysign(limit, samples[i]) : samples[i];
    if (size <= limit) continue;
    writer->clipped++;
    writer->peak = fmax(writer->peak, size);
  }
}

// Rounds on the scale that reading uses, so that integer samples pass through a patch unchanged.
static void quantise(SoundWriter *writer, size_t count, int bits) {
  const double full_scale = ldexp(1, bits - 1);
  for (size_t i = 0; i < count; i++) {
    const double step = fmin(rint(writer->reals[i] * full_scale), full_scale - 1);
    writer->integers[i] = (int)step * (1 << (32 - bits));
  }
}

static sf_count_t write_chunk(SoundWriter *writer, const double *samples, sf_count_t frames) {
  const size_t count = (size_t)frames * writer->spec.channels;
  const int encoding = writer->code & SF_FORMAT_SUBMASK;
  if (encoding == SF_FORMAT_DOUBLE) return sf_writef_double(writer->sound, samples, frames);
  clip(writer, samples, count, encoding == SF_FORMAT_FLOAT ? FLT_MAX : 1);
  if (encoding != SF_FORMAT_PCM_16 && encoding != SF_FORMAT_PCM_24)
    return sf_writef_double(writer->sound, writer->reals, frames);
  quantise(writer, count, encoding == SF_FORMAT_PCM_16 ? 16 : 24);
  return sf_writef_int(writer->sound, writer->integers, frames);
}

bool sound_writer_write(SoundWriter *writer, const double *samples, size_t frames, Report *report) {
  if (writer->frames + frames > sound_format_capacity(writer->code, writer->spec.channels))
    return fail(writer, "this type of file ends at 4 GiB; .wav, .caf and .flac do not", report);
  for (size_t done = 0; done < frames; done += CHUNK) {
    const sf_count_t count = frames - done < CHUNK ? (sf_count_t)(frames - done) : CHUNK;
    if (write_chunk(writer, samples + done * writer->spec.channels, count) != count ||
        writer->error)
      return fail(writer, sf_strerror(writer->sound), report);
  }
  const bool first = writer->frames == 0 && frames > 0;
  writer->frames += frames;
  return !(writer->spec.recording && first) || output_file_publish(writer->file, report);
}

bool sound_writer_finish(SoundWriter *writer, Report *report) {
  // FLAC and MP3 write their header with the first frames. Ogg writes its own on closing.
  if (writer->frames == 0 && (writer->code & SF_FORMAT_TYPEMASK) != SF_FORMAT_OGG)
    sf_command(writer->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
  const int error = sf_close(writer->sound);
  writer->sound = NULL;
  bool done = (!error && !writer->error) || fail(writer, "the encoder failed", report);
  if (done) {
    done = output_file_commit(writer->file, report);
    writer->file = NULL;
  }
  if (done && writer->clipped)
    report_note(report, (Location){writer->path, 0},
                "warning: %" PRIu64 " sample%s clipped; the peak was %+.1f dB", writer->clipped,
                writer->clipped == 1 ? "" : "s", 20 * log10(writer->peak));
  sound_writer_discard(writer);
  return done;
}

void sound_writer_discard(SoundWriter *writer) {
  if (!writer) return;
  if (writer->sound) sf_close(writer->sound);
  output_file_discard(writer->file);
  Arena arena = writer->arena;
  arena_free(&arena);
}
