#include "cli/live/audio/stage.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "cli/live/audio/limiter.h"
#include "engine/limits.h"

#define FADE 0.04  // seconds

struct Stage {
  StageOptions options;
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

Stage *stage_create(const StageOptions *options) {
  Stage *stage = calloc(1, sizeof *stage);
  if (!stage) return NULL;
  stage->options = *options;
  if (options->recording)
    stage->recorded = (uint32_t)(options->recording->item_size / sizeof(double));
  stage->limiter = limiter_create(options->rate);
  stage->fader = 1;
  stage->audible = true;
  for (uint32_t c = 0; c < MOST_CHANNELS; c++) {
    stage->inputs[c] = stage->input_blocks[c];
    stage->outputs[c] = stage->output_blocks[c];
  }
  return stage;
}

void stage_destroy(Stage *stage) { free(stage); }

void stage_connect(Stage *stage, Channels channels) {
  stage->device = channels;
  stage->width = channels.outputs > stage->recorded ? channels.outputs : stage->recorded;
  if (stage->width < 2) stage->width = 2;
  // The audio thread reads `frames` first and writes it last, so whatever a driver does to pass
  // the stage from thread to thread, this orders the passing.
  stage->frames += 0;
}

void stage_fade(Stage *stage, bool audible) {
  stage->audible = audible;
  if (audible) stage->silent = false;
}

bool stage_is_silent(const Stage *stage) { return stage->silent; }
bool stage_is_over(const Stage *stage) { return stage->over; }

StageCounts stage_counts(const Stage *stage) {
  return (StageCounts){stage->frames, stage->busy, stage->dropouts, stage->unrecorded};
}

float stage_take_peak(Stage *stage, int side) { return atomic_exchange(&stage->peaks[side], 0); }

static void read_input(Stage *stage, const float *input, uint32_t frames) {
  for (uint32_t i = 0; i < frames; i++)
    for (uint32_t c = 0; c < stage->device.inputs; c++, input++)
      stage->input_blocks[c][i] = isfinite(*input) ? *input : 0;
}

static void interleave_and_meter(Stage *stage, uint32_t frames) {
  for (uint32_t c = 0; c < stage->width; c++) {
    double peak = 0;
    for (uint32_t i = 0; i < frames; i++) {
      const double sample = stage->outputs[c][i];
      stage->mix[i * stage->width + c] = sample;
      if (fabs(sample) > peak) peak = fabs(sample);
    }
    if (peak > stage->peaks[c % 2]) stage->peaks[c % 2] = (float)peak;
  }
}

static void fade(Stage *stage, bool audible, uint32_t frames) {
  if (audible && stage->fader == 1) return;
  const double step = (audible ? 1 : -1) / (FADE * stage->options.rate);
  for (uint32_t i = 0; i < frames; i++) {
    const double x = stage->fader = fmin(fmax(stage->fader + step, 0), 1);
    const double gain = fmin(x * x * (3 - 2 * x), 1);
    for (uint32_t c = 0; c < stage->width; c++) stage->mix[i * stage->width + c] *= gain;
  }
}

static void write_output(const Stage *stage, float *output, uint32_t frames) {
  for (uint32_t i = 0; i < frames; i++)
    for (uint32_t c = 0; c < stage->device.outputs; c++)
      *output++ = (float)stage->mix[i * stage->width + c];
}

static void record(Stage *stage, uint32_t frames) {
  for (size_t i = 1; i < frames && stage->recorded < stage->width; i++)
    memmove(stage->mix + i * stage->recorded, stage->mix + i * stage->width,
            stage->recorded * sizeof(double));
  if (!ring_write(stage->options.recording, stage->mix, frames)) stage->unrecorded += frames;
}

// Returns how many frames it played.
static uint32_t play_block(Stage *stage, const float *input, float *output, size_t wanted) {
  uint64_t *left = &stage->options.length;
  const bool within = *left > 0, audible = within && stage->audible;
  uint32_t frames = wanted < BLOCK ? (uint32_t)wanted : BLOCK;
  if (within && *left < frames) frames = (uint32_t)*left;
  if (!within) stage->over = true;
  const bool silent = !audible && stage->fader == 0;
  stage->silent = silent;
  if (silent) {
    if (output) memset(output, 0, sizeof *output * frames * stage->device.outputs);
    return frames;
  }
  if (input) read_input(stage, input, frames);
  player_process(stage->options.player, stage->inputs, input ? stage->device.inputs : 0,
                 stage->outputs, stage->width, frames);
  interleave_and_meter(stage, frames);
  limiter_process(&stage->limiter, stage->mix, stage->width, frames);
  fade(stage, audible, frames);
  if (output) write_output(stage, output, frames);
  if (within && stage->recorded) record(stage, frames);
  if (within) *left -= frames;
  return frames;
}

void stage_process(Stage *stage, const float *input, float *output, size_t frames,
                   bool dropped_out) {
  const uint64_t before = stage->frames;
  uint64_t then = uv_hrtime();
  stage->dropouts += dropped_out;
  for (size_t done = 0; done < frames;) {
    done += play_block(stage, input ? input + done * stage->device.inputs : NULL,
                       output ? output + done * stage->device.outputs : NULL, frames - done);
    const uint64_t now = uv_hrtime();
    stage->busy += now - then;
    stage->frames = before + done;  // block by block, so that a slow patch is not taken for a loss
    then = now;
  }
}
