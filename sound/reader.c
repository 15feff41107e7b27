#include "sound/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <soxr.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/base/arena.h"
#include "sound/spool.h"

enum { CHUNK = 2048 };  // frames

struct SoundReader {
  Arena arena;
  const char *path;
  Location where;
  Report *report;
  int descriptor;
  SNDFILE *sound;
  SoundInfo info;
  uint32_t first, count;  // the selected channels
  soxr_t resampler;       // NULL at the file's own rate
  double *interleaved;    // a chunk of the file
  double **decoded;       // the same, a buffer for each selected channel
  size_t used, held;      // frames of `decoded`
  double **from, **to;    // room for the resampler's pointers
  uint64_t frames;        // decoded so far
  bool ended, damaged;
};

static bool fail(const SoundReader *reader, const char *reason) {
  report_error(reader->report, reader->where, "cannot read '%s': %s", reader->path, reason);
  return false;
}

// libsndfile follows WAV and AU through a pipe, even an endless one. Other types need to seek.
static bool pipe_can_stream(int source) {
  char magic[4] = {0};
#ifdef __linux__
  int copy[2];
  if (pipe(copy) != 0) return false;
  if (tee(source, copy[1], sizeof magic, 0) > 0) (void)!read(copy[0], magic, sizeof magic);
  close(copy[0]);
  close(copy[1]);
#else
  (void)source;
#endif
  return memcmp(magic, "RIFF", 4) == 0 || memcmp(magic, ".snd", 4) == 0;
}

static bool spool(SoundReader *reader) {
  const int pipe = reader->descriptor;
  reader->descriptor = spool_open();
  const bool copied = (reader->descriptor >= 0 && spool_copy(pipe, reader->descriptor) &&
                       lseek(reader->descriptor, 0, SEEK_SET) == 0) ||
                      fail(reader, strerror(errno));
  close(pipe);
  return copied;
}

// A recorder that crashed leaves a WAV header that counts no samples, with the samples after it.
static void recover_unfinished(SoundReader *reader, off_t size, const SF_INFO *info) {
  char head[4096];
  const ssize_t length = pread(reader->descriptor, head, sizeof head, 0);
  if (length < 8 || memcmp(head, "RIFF", 4) != 0) return;
  off_t claimed = 0;
  for (int i = 7; i >= 4; i--) claimed = claimed * 256 + (unsigned char)head[i];
  const char *data = memmem(head, (size_t)length, "data\0\0\0\0", 8);
  sf_count_t offset = data ? data + 8 - head : size;
  if (offset >= size || claimed + 8 == size) return;
  SF_INFO raw = *info;
  raw.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (info->format & SF_FORMAT_SUBMASK);
  SNDFILE *sound = sf_open(reader->path, SFM_READ, &raw);
  if (!sound) return;
  sf_command(sound, SFC_SET_RAW_START_OFFSET, &offset, sizeof offset);
  sf_seek(sound, 0, SEEK_SET);
  sf_close(reader->sound);
  reader->sound = sound;
  reader->damaged = true;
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

static bool start(SoundReader *reader) {
  const bool standard = strcmp(reader->path, "-") == 0;
  reader->descriptor = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : open(reader->path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
  struct stat status;
  if (reader->descriptor < 0 || fstat(reader->descriptor, &status) != 0)
    return fail(reader, strerror(errno));
  if (S_ISDIR(status.st_mode)) return fail(reader, strerror(EISDIR));
  if (isatty(reader->descriptor)) return fail(reader, "it is a terminal");
  if (S_ISREG(status.st_mode) && status.st_size == 0) return fail(reader, "the file is empty");
  const bool piped = S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode);
  if (piped && !pipe_can_stream(reader->descriptor) && !spool(reader)) return false;

  // Some types, such as MP3 with no tag, are known by their extension alone.
  SF_INFO info = {0};
  if (piped || standard) {
    reader->sound = sf_open_fd(reader->descriptor, SFM_READ, &info, SF_TRUE);
    reader->descriptor = -1;
  } else {
    reader->sound = sf_open(reader->path, SFM_READ, &info);
  }
  if (!reader->sound) return fail(reader, sf_strerror(NULL));
  reader->damaged = !piped && length_was_mended(reader->sound);
  if (!piped && !standard && info.frames == 0) recover_unfinished(reader, status.st_size, &info);
  const bool counted = info.seekable && info.frames > 0 && info.frames < SF_COUNT_MAX / 2;
  reader->info = (SoundInfo){.rate = info.samplerate,
                             .channels = (uint32_t)info.channels,
                             .most_frames = counted ? (uint64_t)info.frames : 0};
  return true;
}

SoundReader *sound_reader_open(const char *path, Location where, Report *report) {
  Arena arena = {0};
  SoundReader *reader = NEW(&arena, SoundReader, 1);
  *reader = (SoundReader){.path = arena_string(&arena, path), .where = where, .report = report};
  reader->arena = arena;
  if (start(reader)) return reader;
  sound_reader_close(reader);
  return NULL;
}

void sound_reader_close(SoundReader *reader) {
  if (!reader) return;
  if (reader->resampler) soxr_delete(reader->resampler);
  if (reader->sound) sf_close(reader->sound);
  if (reader->descriptor >= 0) close(reader->descriptor);
  Arena arena = reader->arena;
  arena_free(&arena);
}

SoundInfo sound_reader_info(const SoundReader *reader) { return reader->info; }

bool sound_reader_has_channel(const SoundReader *reader, uint32_t channel, Location where) {
  if (reader->info.channels == 1 || channel <= reader->info.channels) return true;
  report_error(reader->report, where, "there is no channel %u: '%s' has %u channels", channel,
               reader->path, reader->info.channels);
  return false;
}

bool sound_reader_select(SoundReader *reader, uint32_t first, uint32_t count, double rate) {
  Arena *arena = &reader->arena;
  reader->first = first;
  reader->count = count;
  reader->interleaved = NEW(arena, double, (size_t)CHUNK * reader->info.channels);
  reader->decoded = NEW(arena, double *, count);
  reader->from = NEW(arena, double *, count);
  reader->to = NEW(arena, double *, count);
  for (uint32_t c = 0; c < count; c++) reader->decoded[c] = NEW(arena, double, CHUNK);
  if (rate == reader->info.rate) return true;
  // The resampler's buffers grow with the ratio, and a damaged header can claim any rate.
  if (fmax(rate / reader->info.rate, reader->info.rate / rate) > MOST_RESAMPLING) {
    char reason[80];
    snprintf(reason, sizeof reason, "its rate of %.0f Hz is too far from %.0f Hz",
             reader->info.rate, rate);
    return fail(reader, reason);
  }
  const soxr_io_spec_t io = soxr_io_spec(SOXR_FLOAT64_S, SOXR_FLOAT64_S);
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
  const soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
  soxr_error_t error = NULL;
  reader->resampler = soxr_create(reader->info.rate, rate, count, &error, &io, &quality, &runtime);
  return !error || fail(reader, error);
}

static bool end_of_file(SoundReader *reader) {
  reader->ended = true;
  const int error = sf_error(reader->sound);
  if (error == SF_ERR_SYSTEM) return fail(reader, sf_strerror(reader->sound));
  // An MP3's length is an estimate, so a shortfall of a hundredth proves nothing.
  if (error || reader->damaged || (double)reader->frames < 0.99 * (double)reader->info.most_frames)
    report_note(reader->report, reader->where,
                "warning: '%s' is damaged or cut short; it ends at %.3f s", reader->path,
                (double)reader->frames / reader->info.rate);
  return true;
}

static bool decode_chunk(SoundReader *reader) {
  const sf_count_t got = sf_readf_double(reader->sound, reader->interleaved, CHUNK);
  reader->used = 0;
  reader->held = got > 0 ? (size_t)got : 0;
  for (uint32_t c = 0; c < reader->count; c++) {
    const double *sample = reader->interleaved + reader->first + c;
    for (size_t i = 0; i < reader->held; i++, sample += reader->info.channels) {
      reader->decoded[c][i] = *sample;
      if (isfinite(*sample)) continue;
      char reason[80];
      snprintf(reason, sizeof reason, "the sample at %.6f s is not finite",
               (double)(reader->frames + i) / reader->info.rate);
      return fail(reader, reason);
    }
  }
  reader->frames += reader->held;
  return reader->held > 0 || end_of_file(reader);
}

// Moves what it can from `from` to `to`, and adds the frames that came out to `made`.
static bool convert(SoundReader *reader, size_t room, size_t *made) {
  const size_t waiting = reader->held - reader->used;
  size_t taken = waiting < room ? waiting : room, given = taken;
  if (reader->resampler) {
    const soxr_error_t error =
        soxr_process(reader->resampler, reader->ended ? NULL : (soxr_in_t)reader->from, waiting,
                     &taken, (soxr_out_t)reader->to, room, &given);
    if (error) return fail(reader, error);
  } else {
    for (uint32_t c = 0; c < reader->count; c++)
      memcpy(reader->to[c], reader->from[c], given * sizeof(double));
  }
  reader->used += taken;
  *made += given;
  return true;
}

bool sound_reader_read(SoundReader *reader, double *const *channels, size_t frames, size_t *got) {
  for (*got = 0; *got < frames;) {
    if (reader->used == reader->held && !reader->ended && !decode_chunk(reader)) return false;
    for (uint32_t c = 0; c < reader->count; c++) {
      reader->from[c] = reader->decoded[c] + reader->used;
      reader->to[c] = channels[c] + *got;
    }
    const size_t before = *got;
    if (!convert(reader, frames - before, got)) return false;
    if (reader->ended && *got == before) break;
  }
  return true;
}
