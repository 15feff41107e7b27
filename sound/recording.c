#include "sound/recording.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/base/path.h"

const char *sound_locate(Arena *arena, const char *patch, const char *name, const char **other) {
  if (strcmp(name, "-") == 0) name = "./-";  // not standard input
  const char *near = path_beside(arena, patch, name);
  char target[PATH_MAX];
  *other = NULL;
  if (access(near, F_OK) == 0 || !realpath(patch, target)) return near;
  const char *far = path_beside(arena, target, name);
  const bool found = access(far, F_OK) == 0;
  *other = found ? near : far;
  return found ? far : near;
}

static bool refuse(const SoundRequest *request, Report *report, const char *reason) {
  report_error(report, request->where, "cannot read '%s': %s", request->path, reason);
  return false;
}

// A pipe could block for ever, and could not be read again at the next load.
static SoundReader *open_regular(const SoundRequest *request, Report *report) {
  struct stat status;
  if (stat(request->path, &status) != 0 || S_ISREG(status.st_mode))
    return sound_reader_open(request->path, request->where, report);
  refuse(request, report, "it is not a regular file");
  return NULL;
}

// A header's length may be false, so the buffer grows with what really comes.
static bool read_all(Recording *recording, SoundReader *reader, const SoundRequest *request,
                     size_t most, Report *report) {
  for (size_t capacity = 0; recording->count == capacity && capacity <= most;) {
    capacity = capacity ? 2 * capacity : 4096;
    if (capacity > most) capacity = most + 1;
    double *grown = realloc(recording->frames, capacity * sizeof *grown);
    if (!grown) return refuse(request, report, "out of memory");
    recording->frames = grown;
    double *end = grown + recording->count;
    size_t got = 0;
    if (!sound_reader_read(reader, &end, capacity - recording->count, &got)) return false;
    recording->count += got;
  }
  return recording->count > 0 || refuse(request, report, "it holds no sound");
}

bool recording_read(Recording *recording, const SoundRequest *request, size_t most,
                    Report *report) {
  *recording = (Recording){0};
  SoundReader *reader = open_regular(request, report);
  if (!reader) return false;
  const SoundInfo info = sound_reader_info(reader);
  recording->rate = request->rate ? request->rate : info.rate;
  recording->loop = info.loop;
  const bool done = sound_reader_has_channel(reader, request->channel, request->where) &&
                    sound_reader_select(reader, request->channel - 1, 1, recording->rate) &&
                    read_all(recording, reader, request, most, report);
  sound_reader_close(reader);
  return done;
}

bool sound_count_frames(const char *path, double rate, Location where, Report *report,
                        uint64_t *frames) {
  char *messages = NULL;
  size_t size = 0;
  Report held = {.stream = open_memstream(&messages, &size)};
  const SoundRequest request = {path, 1, rate, where};
  if (!held.stream) return refuse(&request, report, "out of memory");
  SoundReader *reader = open_regular(&request, &held);
  const bool counted =
      reader && sound_reader_count(reader, rate ? rate : sound_reader_info(reader).rate, frames);
  sound_reader_close(reader);
  fclose(held.stream);
  if (!counted && messages) fputs(messages, report->stream);
  report->errors += held.errors;
  free(messages);
  return counted;
}
