#include "cli/files/sound_format.h"

#include <sndfile.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "engine/base/path.h"

typedef struct {
  const char *extension;
  int container;
  int codec;            // 0: plain samples
  SampleFormat widest;  // FORMAT_DEFAULT where the codec leaves no choice
} FileType;

static const FileType file_types[] = {
    {"wav", SF_FORMAT_WAV, 0, FORMAT_F64},
    {"flac", SF_FORMAT_FLAC, 0, FORMAT_S24},
    {"aiff", SF_FORMAT_AIFF, 0, FORMAT_F64},
    {"aif", SF_FORMAT_AIFF, 0, FORMAT_F64},
    {"aifc", SF_FORMAT_AIFF, 0, FORMAT_F64},
    {"caf", SF_FORMAT_CAF, 0, FORMAT_F64},
    {"w64", SF_FORMAT_W64, 0, FORMAT_F64},
    {"rf64", SF_FORMAT_RF64, 0, FORMAT_F64},
    {"au", SF_FORMAT_AU, 0, FORMAT_F64},
    {"raw", SF_FORMAT_RAW, 0, FORMAT_F64},
    {"ogg", SF_FORMAT_OGG, SF_FORMAT_VORBIS, FORMAT_DEFAULT},
    {"oga", SF_FORMAT_OGG, SF_FORMAT_VORBIS, FORMAT_DEFAULT},
    {"opus", SF_FORMAT_OGG, SF_FORMAT_OPUS, FORMAT_DEFAULT},
#ifdef SNDFILE_HAS_MP3
    {"mp3", SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III, FORMAT_DEFAULT},
#endif
};

static const struct {
  int code;
  uint32_t bytes;
} encodings[] = {[FORMAT_S16] = {SF_FORMAT_PCM_16, 2},
                 [FORMAT_S24] = {SF_FORMAT_PCM_24, 3},
                 [FORMAT_F32] = {SF_FORMAT_FLOAT, 4},
                 [FORMAT_F64] = {SF_FORMAT_DOUBLE, 8}};

// Pipes and devices seldom have an extension, and get WAV.
static const FileType *find_type(const char *path) {
  for (size_t i = 0; i < COUNT_OF(file_types); i++)
    if (strcasecmp(path_extension(path), file_types[i].extension) == 0) return &file_types[i];
  struct stat status;
  const bool special = strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0 ||
                       (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
  return special ? &file_types[0] : NULL;
}

static void report_unknown_type(const char *path, Report *report) {
  char list[8 * COUNT_OF(file_types)];
  size_t used = 0;
  for (size_t i = 0; i < COUNT_OF(file_types); i++)
    used += (size_t)snprintf(list + used, sizeof list - used, " .%s", file_types[i].extension);
  report_error(report, (Location){0}, "'%s' needs the extension of a sound file:%s", path, list);
}

bool sound_format_check(const char *path, SampleFormat format, Report *report) {
  const FileType *type = find_type(path);
  if (!type)
    report_unknown_type(path, report);
  else if (format > type->widest)
    report_error(report, (Location){0}, "--format: a .%s file %s", type->extension,
                 type->codec ? "has no sample format to choose" : "holds s16 or s24 only");
  return type && format <= type->widest;
}

uint64_t sound_format_capacity(int code, uint32_t channels) {
  const int container = code & SF_FORMAT_TYPEMASK;
  if (container != SF_FORMAT_WAV && container != SF_FORMAT_AIFF) return UINT64_MAX;
  const uint64_t bytes = UINT32_MAX - 65536;  // sizes have 32 bits, and the header needs room
  SampleFormat format = FORMAT_S16;
  while (format < FORMAT_F64 && encodings[format].code != (code & SF_FORMAT_SUBMASK)) format++;
  return bytes / encodings[format].bytes / channels;
}

int sound_format_choose(const char *path, const SoundSpec *spec, Report *report) {
  if (!sound_format_check(path, spec->format, report)) return 0;
  const FileType *type = find_type(path);
  SampleFormat format = spec->format;
  if (format == FORMAT_DEFAULT) format = type->widest < FORMAT_F32 ? type->widest : FORMAT_F32;
  const int encoding = type->codec ? type->codec : encodings[format].code;
  // More programs read plain WAV, so RF64 is used only where the file might outgrow that.
  const bool fits =
      spec->most_frames &&
      spec->most_frames <= sound_format_capacity(SF_FORMAT_WAV | encoding, spec->channels);
  const int container =
      type->container == SF_FORMAT_WAV && !fits ? SF_FORMAT_RF64 : type->container;
  const SF_INFO info = {.samplerate = (int)spec->rate,
                        .channels = (int)spec->channels,
                        .format = container | encoding};
  if (sf_format_check(&info)) return info.format;
  report_error(report, (Location){0}, "cannot write '%s': a .%s file cannot hold %u channels", path,
               type->extension, spec->channels);
  return 0;
}
