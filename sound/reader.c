#include "sound/reader.h"

#include <math.h>
#include <soxr.h>
#include <string.h>

#include "engine/base/arena.h"
#include "sound/decoder.h"

enum { CHUNK = 1 << 14 };  // samples, of all channels

struct SoundReader {
  Arena arena;
  Decoder decoder;
  SoundInfo info;
  uint32_t first, count;  // the selected channels
  double rate;            // that they are wanted at
  soxr_t resampler;       // NULL while the file is at that rate
  double resampled_rate;  // of what it takes in; files that were joined may differ
  double *interleaved;    // a chunk of the file
  double **decoded;       // the same, a buffer for each selected channel
  size_t used, held;      // frames of `decoded`
  double **from, **to;    // room for the resampler's pointers
};

static SoundLoop find_loop(const Codec *codec) {
  SF_INSTRUMENT instrument = {0};
  if (!codec->sound ||
      !sf_command(codec->sound, SFC_GET_INSTRUMENT, &instrument, sizeof instrument) ||
      instrument.loop_count < 1 || instrument.loops[0].mode == SF_LOOP_NONE)
    return (SoundLoop){0};
  return (SoundLoop){instrument.loops[0].start, instrument.loops[0].end,
                     .backward = instrument.loops[0].mode == SF_LOOP_BACKWARD,
                     .alternating = instrument.loops[0].mode == SF_LOOP_ALTERNATING};
}

SoundReader *sound_reader_open(const char *path, Location where, Report *report) {
  Arena arena = {0};
  SoundReader *reader = NEW(&arena, SoundReader, 1);
  Decoder *decoder = &reader->decoder;
  *decoder = (Decoder){.path = arena_string(&arena, path), .where = where, .report = report};
  reader->interleaved = NEW(&arena, double, CHUNK);
  reader->arena = arena;
  if (!decoder_open(decoder)) {
    sound_reader_close(reader);
    return NULL;
  }
  reader->info = (SoundInfo){.rate = decoder->codec.info.samplerate,
                             .channels = (uint32_t)decoder->codec.info.channels,
                             .most_frames = decoder_most_frames(decoder),
                             .loop = find_loop(&decoder->codec)};
  return reader;
}

void sound_reader_close(SoundReader *reader) {
  if (!reader) return;
  if (reader->resampler) soxr_delete(reader->resampler);
  decoder_close(&reader->decoder);
  Arena arena = reader->arena;
  arena_free(&arena);
}

SoundInfo sound_reader_info(const SoundReader *reader) { return reader->info; }

static bool has_channel(const Decoder *decoder, uint32_t channel, Location where) {
  const uint32_t channels = (uint32_t)decoder->codec.info.channels;
  if (channels == 1 || channel <= channels) return true;
  report_error(decoder->report, where, "there is no channel %u: '%s' has %u channels", channel,
               decoder->path, channels);
  return false;
}

bool sound_reader_has_channel(const SoundReader *reader, uint32_t channel, Location where) {
  return has_channel(&reader->decoder, channel, where);
}

// Makes ready for frames at the rate that the decoder now has.
static bool follow_rate(SoundReader *reader) {
  const double rate = reader->resampled_rate = reader->decoder.codec.info.samplerate;
  if (reader->resampler) soxr_delete(reader->resampler);
  reader->resampler = NULL;
  if (rate == reader->rate) return true;
  // The resampler's buffers grow with the ratio, and a damaged header can claim any rate.
  if (fmax(rate / reader->rate, reader->rate / rate) > MOST_RESAMPLING) {
    char reason[80];
    snprintf(reason, sizeof reason, "its rate of %.0f Hz is too far from %.0f Hz", rate,
             reader->rate);
    return decoder_fail(&reader->decoder, reason);
  }
  const soxr_io_spec_t io = soxr_io_spec(SOXR_FLOAT64_S, SOXR_FLOAT64_S);
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
  const soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
  soxr_error_t error = NULL;
  reader->resampler =
      soxr_create(rate, reader->rate, reader->count, &error, &io, &quality, &runtime);
  return !error || decoder_fail(&reader->decoder, error);
}

bool sound_reader_select(SoundReader *reader, uint32_t first, uint32_t count, double rate) {
  Arena *arena = &reader->arena;
  reader->first = first;
  reader->count = count;
  reader->rate = rate;
  reader->decoded = NEW(arena, double *, count);
  reader->from = NEW(arena, double *, count);
  reader->to = NEW(arena, double *, count);
  for (uint32_t c = 0; c < count; c++) reader->decoded[c] = NEW(arena, double, CHUNK);
  return follow_rate(reader);
}

static bool decode_chunk(SoundReader *reader) {
  Decoder *decoder = &reader->decoder;
  const double seconds = decoder->seconds;
  reader->used = 0;
  if (!decoder_read(decoder, reader->interleaved, CHUNK, &reader->held)) return false;
  if (!reader->held) return true;
  if (!has_channel(decoder, reader->first + reader->count, decoder->where)) return false;
  const int channels = decoder->codec.info.channels;
  for (uint32_t c = 0; c < reader->count; c++) {
    const double *samples = reader->interleaved + (channels == 1 ? 0 : reader->first + c);
    for (size_t i = 0; i < reader->held; i++) {
      reader->decoded[c][i] = samples[i * (size_t)channels];
      if (isfinite(reader->decoded[c][i])) continue;
      char reason[80];
      snprintf(reason, sizeof reason, "the sample at %.6f s is not finite",
               seconds + (double)i / decoder->codec.info.samplerate);
      return decoder_fail(decoder, reason);
    }
  }
  return true;
}

// Moves what it can from `from` to `to`, or with `draining` what is left in the resampler, and adds
// the frames that came out to `made`.
static bool convert(SoundReader *reader, bool draining, size_t room, size_t *made) {
  const size_t waiting = draining ? 0 : reader->held - reader->used;
  size_t taken = waiting < room ? waiting : room, given = taken;
  if (reader->resampler) {
    const soxr_error_t error =
        soxr_process(reader->resampler, draining ? NULL : (soxr_in_t)reader->from, waiting, &taken,
                     (soxr_out_t)reader->to, room, &given);
    if (error) return decoder_fail(&reader->decoder, error);
  } else {
    for (uint32_t c = 0; c < reader->count; c++)
      memcpy(reader->to[c], reader->from[c], given * sizeof(double));
  }
  reader->used += taken;
  *made += given;
  return true;
}

bool sound_reader_read(SoundReader *reader, double *const *channels, size_t frames, size_t *got) {
  const Decoder *decoder = &reader->decoder;
  for (*got = 0; *got < frames;) {
    if (reader->used == reader->held && !decode_chunk(reader)) return false;
    for (uint32_t c = 0; c < reader->count; c++) {
      reader->from[c] = reader->decoded[c] + reader->used;
      reader->to[c] = channels[c] + *got;
    }
    const bool draining =
        decoder->ended || decoder->codec.info.samplerate != reader->resampled_rate;
    const size_t before = *got;
    if (!convert(reader, draining, frames - before, got)) return false;
    if (!draining || *got > before) continue;
    if (decoder->ended) break;
    if (!follow_rate(reader)) return false;
  }
  return true;
}

// Each run of frames at one rate is rounded as the resampler rounds it.
bool sound_reader_count(SoundReader *reader, double rate, uint64_t *frames) {
  Decoder *decoder = &reader->decoder;
  uint64_t run = decoder_exact_frames(decoder);
  double run_rate = reader->info.rate;
  *frames = 0;
  for (size_t got = !run; got; run += got) {
    if (!decoder_read(decoder, reader->interleaved, CHUNK, &got)) return false;
    if (!got || decoder->codec.info.samplerate == run_rate) continue;
    *frames += (uint64_t)((double)run / (run_rate / rate) + 0.5);
    run = 0;
    run_rate = decoder->codec.info.samplerate;
  }
  *frames += (uint64_t)((double)run / (run_rate / rate) + 0.5);
  return true;
}
