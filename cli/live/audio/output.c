#include "cli/live/audio/output.h"

#include <math.h>

#define LONGEST_STEP 0.25   // seconds; after a longer one it was we who stood still, as on Ctrl-Z
#define LOAD_SMOOTHING 0.5  // seconds

static uint32_t smaller(uint32_t a, uint32_t b) { return a < b ? a : b; }
static uint32_t larger(uint32_t a, uint32_t b) { return a > b ? a : b; }

// A stream never narrows, because each change is a moment of silence. It has two outputs for a mono
// patch too, so that an edit to stereo changes nothing.
static Channels channels_needed(const Output *output) {
  const Channels most = device_capacity(output->device), open = device_channels(output->device);
  return (Channels){smaller(most.inputs, larger(open.inputs, output->patch.inputs)),
                    smaller(most.outputs, larger(open.outputs, larger(output->patch.outputs, 2)))};
}

static void warn_of_missing_inputs(const Output *output) {
  const uint32_t have = device_capacity(output->device).inputs;
  if (output->patch.inputs <= have || have == 1) return;  // a lone input feeds all
  Report *report = console_report(output->console);
  if (have)
    report_note(report, (Location){0}, "warning: '%s' has %u inputs, so the others are silent",
                device_name(output->device), have);
  else
    report_note(report, (Location){0}, "warning: no input can be opened with '%s', so it is silent",
                device_name(output->device));
}

static void warn_of_missing_outputs(const Output *output) {
  const uint32_t have = device_capacity(output->device).outputs, wanted = output->patch.outputs;
  if (have && wanted > have)
    report_note(console_report(output->console), (Location){0},
                "warning: '%s' plays only the first %u of the patch's %u channels",
                device_name(output->device), have, wanted);
  if (output->recorder && wanted > output->recorded)
    report_note(console_report(output->console), (Location){output->options->record, 0},
                "warning: the recording keeps only the first %u of the patch's %u channels",
                output->recorded, wanted);
}

static bool start_stream(Output *output) {
  const Channels channels = channels_needed(output);
  console_report(output->console);
  output->stalled = 0;
  if (!device_start(output->device, output->master, channels)) return false;
  if (device_channels(output->device).inputs < channels.inputs) warn_of_missing_inputs(output);
  return true;
}

static bool create_master(Output *output) {
  const Options *options = output->options;
  Report *report = console_report(output->console);
  const double rate = device_rate(output->device);
  const bool timed = options->given[OPTION_SECONDS];
  MasterOptions master = {output->player, rate,
                          timed ? (uint64_t)round(options->seconds * rate) : UINT64_MAX, NULL};
  if (options->record) {
    output->recorded = larger(output->patch.outputs, 2);
    const SoundSpec spec = {rate, output->recorded, (SampleFormat)options->format,
                            timed ? master.length : 0, .recording = true};
    output->recorder = recorder_create(options->record, &spec, report);
    if (!output->recorder) return false;
    master.recording = recorder_ring(output->recorder);
  }
  output->master = master_create(&master);
  if (!output->master) report_error(report, (Location){0}, "out of memory");
  return output->master;
}

bool output_follow_program(Output *output) {
  const Equations *equations = program_equations(player_program(output->player));
  const Channels before = output->patch;
  output->patch = (Channels){equations->inputs, equations->outputs.count};
  if (output->patch.inputs != before.inputs) warn_of_missing_inputs(output);
  if (output->patch.outputs != before.outputs) warn_of_missing_outputs(output);
  if (!output->master) return create_master(output) && start_stream(output);
  const Channels open = device_channels(output->device), needed = channels_needed(output);
  if (needed.inputs > open.inputs || needed.outputs > open.outputs) {
    output->widening = true;
    master_fade(output->master, false);
  }
  return true;
}

void output_end(Output *output) {
  output->ending = true;
  if (output->master) master_fade(output->master, false);
}

// A stream whose server has died or frozen still reads as active, so only its frames can tell.
static bool is_lost(Output *output, double elapsed) {
  const uint64_t frames = master_counts(output->master).frames;
  output->stalled = frames == output->frames ? output->stalled + fmin(elapsed, LONGEST_STEP) : 0;
  output->frames = frames;
  const double block = output->options->block / device_rate(output->device);
  if (!device_capacity(output->device).outputs || output->stalled < DRIVER_PATIENCE + block)
    return false;
  report_error(console_report(output->console), (Location){0},
               frames ? "the sound device '%s' is lost" : "the sound device '%s' does not start",
               device_name(output->device));
  output->driver->stuck = true;
  return true;
}

OutputState output_poll(Output *output, double elapsed) {
  if (!output->master) return output->ending ? OUTPUT_ENDED : OUTPUT_PLAYING;
  if (output->recorder && recorder_is_failing(output->recorder)) {
    Report *report = console_report(output->console);
    recorder_stop(output->recorder, report);
    report_note(report, (Location){0}, "the recording has stopped; the patch plays on");
  }
  if (is_lost(output, elapsed)) return OUTPUT_FAILED;
  if (!master_is_silent(output->master)) return OUTPUT_PLAYING;
  if (output->ending || master_is_over(output->master)) return OUTPUT_ENDED;
  if (!output->widening) return OUTPUT_PLAYING;
  output->widening = false;
  if (!start_stream(output)) return OUTPUT_FAILED;
  master_fade(output->master, true);
  return OUTPUT_PLAYING;
}

Readout output_read(Output *output) {
  const double rate = device_rate(output->device);
  const MasterCounts now = master_counts(output->master);
  const double seconds = (double)(now.frames - output->read.frames) / rate;
  if (seconds > 0) {
    const double load = (double)(now.busy - output->read.busy) / 1e9 / seconds;
    output->load += (load - output->load) * fmin(seconds / LOAD_SMOOTHING, 1);
    output->read = now;
  }
  return (Readout){
      .seconds = (double)now.frames / rate,
      .peaks = {master_take_peak(output->master, 0), master_take_peak(output->master, 1)},
      .load = output->load,
      .dropouts = now.dropouts,
      .unconverged = player_unconverged(output->player)};
}

static bool close_recording(const Output *output) {
  Report *report = console_report(output->console);
  if (!recorder_stop(output->recorder, report)) return false;
  const uint64_t missed = output->master ? master_counts(output->master).unrecorded : 0;
  if (missed)
    report_error(report, (Location){output->options->record, 0},
                 "%.3g s are missing, because the disk could not keep up",
                 (double)missed / device_rate(output->device));
  return !missed;
}

bool output_close(Output *output) {
  const bool recorded = !output->recorder || close_recording(output);  // first: a device may hang
  console_report(output->console);
  device_close(output->device);
  if (output->driver->stuck) return false;
  master_destroy(output->master);
  recorder_destroy(output->recorder);
  return recorded;
}
