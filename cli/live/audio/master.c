#include "cli/live/audio/master.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "cli/live/audio/limiter.h"
#include "engine/limits.h"

#define FADE 0.04  // seconds

struct Master {
  MasterOptions options;
  Channels device;
  uint32_t recorded, width;  // channels; `width` covers the device's and the recording's
  Limiter limiter;
  double fader;  // 0 to 1

  atomic_bool audible;
  atomic_bool silent, over;
  _Atomic uint64_t frames, busy, dropouts, unrecorded;
  _Atomic float peaks[2];

  const double *inputs[MOST_CHANNELS];
  double *outputs[MOST_CHANNELS];
  double input_blocks[MOST_CHANNELS][BLOCK], output_blocks[MOST_CHANNELS][BLOCK];
  double mix[MOST_CHANNELS * BLOCK];  // interleaved
};

Master *master_create(const MasterOptions *options) {
  Master *master = calloc(1, sizeof *master);
  if (!master) return NULL;
  master->options = *options;
  if (options->recording)
    master->recorded = (uint32_t)(options->recording->item_size / sizeof(double));
  master->limiter = limiter_create(options->rate);
  master->fader = 1;
  master->audible = true;
  for (uint32_t c = 0; c < MOST_CHANNELS; c++) {
    master->inputs[c] = master->input_blocks[c];
    master->outputs[c] = master->output_blocks[c];
  }
  return master;
}

void master_destroy(Master *master) { free(master); }

void master_connect(Master *master, Channels channels) {
  master->device = channels;
  master->width = channels.outputs > master->recorded ? channels.outputs : master->recorded;
  if (master->width < 2) master->width = 2;
  // The audio thread reads `frames` first and writes it last, so whatever a driver does to pass
  // the master from thread to thread, this orders the passing.
  master->frames += 0;
}

void master_fade(Master *master, bool audible) {
  master->audible = audible;
  if (audible) master->silent = false;
}

bool master_is_silent(const Master *master) { return master->silent; }
bool master_is_over(const Master *master) { return master->over; }

MasterCounts master_counts(const Master *master) {
  return (MasterCounts){master->frames, master->busy, master->dropouts, master->unrecorded};
}

float master_take_peak(Master *master, int side) {
  return atomic_exchange(&master->peaks[side], 0);
}

static void read_input(Master *master, const float *input, uint32_t frames) {
  for (uint32_t i = 0; i < frames; i++)
    for (uint32_t c = 0; c < master->device.inputs; c++, input++)
      master->input_blocks[c][i] = *input;
}

static void interleave_and_meter(Master *master, uint32_t frames) {
  for (uint32_t c = 0; c < master->width; c++) {
    double peak = 0;
    for (uint32_t i = 0; i < frames; i++) {
      const double sample = master->outputs[c][i];
      master->mix[i * master->width + c] = sample;
      if (fabs(sample) > peak) peak = fabs(sample);
    }
    if (peak > master->peaks[c % 2]) master->peaks[c % 2] = (float)peak;
  }
}

static void fade(Master *master, bool audible, uint32_t frames) {
  if (audible && master->fader == 1) return;
  const double step = (audible ? 1 : -1) / (FADE * master->options.rate);
  for (uint32_t i = 0; i < frames; i++) {
    const double x = master->fader = fmin(fmax(master->fader + step, 0), 1);
    const double gain = fmin(x * x * (3 - 2 * x), 1);
    for (uint32_t c = 0; c < master->width; c++) master->mix[i * master->width + c] *= gain;
  }
}

static void write_output(const Master *master, float *output, uint32_t frames) {
  for (uint32_t i = 0; i < frames; i++)
    for (uint32_t c = 0; c < master->device.outputs; c++)
      *output++ = (float)master->mix[i * master->width + c];
}

static void record(Master *master, uint32_t frames) {
  for (size_t i = 1; i < frames && master->recorded < master->width; i++)
    memmove(master->mix + i * master->recorded, master->mix + i * master->width,
            master->recorded * sizeof(double));
  if (!ring_write(master->options.recording, master->mix, frames)) master->unrecorded += frames;
}

// Returns how many frames it played.
static uint32_t play_block(Master *master, const float *input, float *output, size_t wanted) {
  uint64_t *left = &master->options.length;
  const bool within = *left > 0, audible = within && master->audible;
  uint32_t frames = wanted < BLOCK ? (uint32_t)wanted : BLOCK;
  if (within && *left < frames) frames = (uint32_t)*left;
  if (!within) master->over = true;
  const bool silent = !audible && master->fader == 0;
  master->silent = silent;
  if (silent) {
    if (output) memset(output, 0, sizeof *output * frames * master->device.outputs);
    return frames;
  }
  if (input) read_input(master, input, frames);
  instanter_process_double(master->options.engine, master->inputs,
                           input ? master->device.inputs : 0, master->outputs, master->width,
                           frames);
  if (master->options.tap) tap_outputs(master->options.tap, master->outputs, master->width, frames);
  interleave_and_meter(master, frames);
  limiter_process(&master->limiter, master->mix, master->width, frames);
  fade(master, audible, frames);
  if (output) write_output(master, output, frames);
  if (within && master->recorded) record(master, frames);
  if (within) *left -= frames;
  return frames;
}

void master_process(Master *master, const float *input, float *output, size_t frames,
                    bool dropped_out) {
  const uint64_t before = master->frames;
  uint64_t then = uv_hrtime();
  if (dropped_out && before) master->dropouts++;  // a stream that is starting has none to lose
  for (size_t done = 0; done < frames;) {
    done += play_block(master, input ? input + done * master->device.inputs : NULL,
                       output ? output + done * master->device.outputs : NULL, frames - done);
    const uint64_t now = uv_hrtime();
    master->busy += now - then;
    master->frames = before + done;  // block by block, so that a slow patch is not taken for a loss
    then = now;
  }
}
