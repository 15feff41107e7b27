#include "cli/live/audio/output.h"

#include <math.h>

#define LOAD_SMOOTHING 0.5  // seconds

static uint32_t smaller(uint32_t a, uint32_t b) { return a < b ? a : b; }
static uint32_t larger(uint32_t a, uint32_t b) { return a > b ? a : b; }

// A stream never narrows, because each change is a moment of silence. It has two channels for a
// mono patch too, so that an edit to stereo changes nothing, and so that a sound server does not
// mix two inputs into one.
static Channels channels_needed(const Output *output) {
  const Channels most = device_capacity(output->device), open = device_channels(output->device);
  const uint32_t inputs = output->patch.inputs ? larger(output->patch.inputs, 2) : 0;
  const uint32_t outputs = larger(output->patch.outputs, 2);
  return (Channels){smaller(most.inputs, larger(open.inputs, inputs)),
                    smaller(most.outputs, larger(open.outputs, outputs))};
}

static void warn_of_missing_inputs(const Output *output) {
  const uint32_t have = device_capacity(output->device).inputs;
  if (output->patch.inputs <= have || have == 1) return;  // a lone input feeds all
  Report *report = console_report(output->console);
  const char *failure = device_input_failure(output->device);
  if (have)
    report_note(report, (Location){0}, "warning: there are %u inputs, so the others are silent",
                have);
  else if (failure)
    report_note(report, (Location){0}, "warning: the input cannot be opened, so it is silent: %s",
                failure);
  else
    report_note(report, (Location){0},
                "warning: there is no microphone, so input() is silent; see --input-device");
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
  console_report(output->console);
  return device_start(output->device, output->master, channels_needed(output));
}

static void announce(const Output *output) {
  const Device *device = output->device;
  report_note(console_report(output->console), (Location){output->options->operand, 0},
              "playing on '%s' at %.0f Hz with a latency of %.0f ms, %s", device_name(device),
              device_rate(device), 1000 * device_latency(device),
              program_is_native(player_program(host_player(output->engine))) ? "as native code"
                                                                             : "interpreted");
}

static bool create_master(Output *output) {
  const Options *options = output->options;
  Report *report = console_report(output->console);
  const double rate = device_rate(output->device);
  const bool timed = options->given[OPTION_SECONDS];
  MasterOptions master = {output->engine, rate,
                          timed ? (uint64_t)round(options->seconds * rate) : UINT64_MAX, NULL,
                          output->tap};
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
  const Equations *equations = program_equations(player_program(host_player(output->engine)));
  const Channels before = output->patch;
  output->patch = (Channels){equations->inputs, equations->outputs.count};
  if (output->patch.inputs > before.inputs && !device_channels(output->device).inputs) {
    console_report(output->console);
    device_find_input(output->device);
  }
  if (!output->master) {
    if (!create_master(output) || !start_stream(output)) return false;
    announce(output);
  }
  if (output->patch.inputs != before.inputs) warn_of_missing_inputs(output);
  if (output->patch.outputs != before.outputs) warn_of_missing_outputs(output);
  output->inputs = device_capacity(output->device).inputs;
  const Channels open = device_channels(output->device), needed = channels_needed(output);
  if (needed.inputs > open.inputs || needed.outputs > open.outputs) {
    output->reopening = true;
    master_fade(output->master, false);
  }
  return true;
}

void output_end(Output *output) {
  output->ending = true;
  if (output->master) master_fade(output->master, false);
}

// False after reporting that the device is lost.
static bool tend_device(Output *output, double elapsed) {
  Device *device = output->device;
  const DeviceNews news = device_tend(device, elapsed);
  if (news == DEVICE_LOST) {
    const bool began = master_counts(output->master).frames;
    report_error(console_report(output->console), (Location){0}, "the sound device '%s' %s",
                 device_name(device), began ? "is lost" : "does not start");
    return false;
  }
  if (news == DEVICE_WIDENED)
    report_note(console_report(output->console), (Location){0},
                "the sound device kept running dry, so the latency is now %.0f ms",
                1000 * device_latency(device));
  if (news == DEVICE_RESTARTED && console_is_news(output->console, hash_text(0, "restarted")))
    report_note(console_report(output->console), (Location){0},
                "the sound device stopped, and was restarted");
  if (device_capacity(device).inputs < output->inputs) warn_of_missing_inputs(output);
  output->inputs = device_capacity(device).inputs;
  return true;
}

OutputState output_poll(Output *output, double elapsed) {
  if (!output->master) return output->ending ? OUTPUT_ENDED : OUTPUT_PLAYING;
  if (output->recorder && recorder_is_failing(output->recorder)) {
    Report *report = console_report(output->console);
    recorder_stop(output->recorder, report);
    report_note(report, (Location){0}, "the recording has stopped; the patch plays on");
  }
  if (!tend_device(output, elapsed)) return OUTPUT_FAILED;
  // ALSA drops what is in its buffer when a stream stops, so the fade must have left it.
  output->quiet = master_is_silent(output->master) ? output->quiet + elapsed : 0;
  if (output->quiet <= 2 * device_latency(output->device)) return OUTPUT_PLAYING;
  if (output->ending || master_is_over(output->master)) return OUTPUT_ENDED;
  if (!output->reopening) return OUTPUT_PLAYING;
  output->reopening = false;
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
      .unconverged = player_unconverged(host_player(output->engine))};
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
