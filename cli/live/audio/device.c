#include "cli/live/audio/device.h"

#include <math.h>
#include <stdlib.h>

#include "cli/live/audio/silent_clock.h"
#include "cli/live/audio/stream.h"
#include "cli/live/audio/watchdog.h"
#include "cli/options.h"

// All in seconds. A period is rounded up to a power of two of frames.
#define FIRST_PERIOD 0.005
#define FIRST_PULSEAUDIO_PERIOD 0.01  // its plugin adds a thread that is not real-time
#define LONGEST_PERIOD 0.15           // widening stops beyond it
#define SHORTEST_STALL 0.5            // that is worth a look at the server
#define LONGEST_STALL 5.0             // on a server that answers; Bluetooth can take a few to wake
#define PULSEAUDIO_HOLD 2.5           // it may hold a new stream back while a sink plays out 2 s
#define RETRY 0.1                     // between starts of a stream that ends by itself
#define SETTLING 1.0                  // that a wider buffer must hold before the user hears of it

enum { SILENT_BLOCK = 128 };

struct Device {
  Choice choice;
  Stream stream;  // for the silent clock, only what is to be set
  SilentClock clock;
  const char *input_failure;

  Watchdog watchdog;
  uint64_t frames_at_start;
  double silence;    // seconds without a frame, over all the streams that were tried
  double next_look;  // at the server, by `silence`
  bool interrupted, widened;
};

static bool is_silent_clock(const Device *device) { return device->choice.output == paNoDevice; }

// Opening

// In ALSA's plugin, a period that is shorter than the server's quantum underruns for ever.
static uint32_t period_for(const Device *device, double seconds) {
  const double frames = fmax(seconds, device->choice.server.quantum) * device->choice.rate;
  uint32_t period = 1;
  while (period < round(frames) && period < LARGEST_BLOCK) period *= 2;
  return period;
}

static uint32_t first_period(const Device *device) {
  const Choice *choice = &device->choice;
  const uint32_t asked = choice->request.block;
  if (is_silent_clock(device)) return asked ? asked : SILENT_BLOCK;
  if (choice_system(choice) != paALSA) return asked;
  if (asked) return asked >= period_for(device, 0) ? asked : period_for(device, 0);
  const bool pulseaudio = choice->server.kind == SERVER_PULSEAUDIO;
  return period_for(device, pulseaudio ? FIRST_PULSEAUDIO_PERIOD : FIRST_PERIOD);
}

Device *device_open(Driver *driver, DeviceRequest request) {
  Device *device = calloc(1, sizeof *device);
  if (!device) {
    report_error(driver->report, (Location){0}, "out of memory");
    return NULL;
  }
  device->choice = (Choice){.driver = driver, .request = request};
  if (!choice_make(&device->choice)) {
    device_close(device);
    return NULL;
  }
  device->stream.choice = &device->choice;
  device->stream.period = first_period(device);
  device->next_look = SHORTEST_STALL;
  return device;
}

void device_close(Device *device) {
  if (!device) return;
  Driver *driver = device->choice.driver;
  silent_clock_stop(&device->clock);
  if (device->stream.playback) driver_call(driver, stream_stop, &device->stream);
  choice_release(&device->choice);
  if (!driver->stuck) free(device);
}  // NOLINT(clang-analyzer-unix.Malloc): a stuck call may still use the device

const char *device_name(const Device *device) {
  return is_silent_clock(device) ? "null" : Pa_GetDeviceInfo(device->choice.output)->name;
}

double device_rate(const Device *device) { return device->choice.rate; }
Channels device_channels(const Device *device) { return device->stream.channels; }
double device_latency(const Device *device) { return device->stream.latency; }
const char *device_input_failure(const Device *device) { return device->input_failure; }

void device_find_input(Device *device) {
  if (!device->input_failure) choice_find_input(&device->choice);
}

Channels device_capacity(const Device *device) {
  if (is_silent_clock(device)) return (Channels){0};
  return (Channels){device->choice.inputs,
                    (uint32_t)Pa_GetDeviceInfo(device->choice.output)->maxOutputChannels};
}

// Starting

static bool start_clock(Device *device) {
  SilentClock *clock = &device->clock;
  silent_clock_stop(clock);
  master_connect(device->stream.master, device->stream.channels);
  clock->master = device->stream.master;
  clock->rate = device->choice.rate;
  clock->block = device->stream.period;
  device->stream.latency = device->stream.period / clock->rate;
  const int error = silent_clock_start(clock);
  if (error)
    report_error(device->choice.driver->report, (Location){0}, "cannot start the silent clock: %s",
                 uv_strerror(error));
  return !error;
}

static bool start_stream(Device *device) {
  Driver *driver = device->choice.driver;
  master_connect(device->stream.master, device->stream.channels);
  const MasterCounts counts = master_counts(device->stream.master);
  if (!driver_call(driver, stream_start, &device->stream)) return false;
  const double rate = device->choice.rate;
  device->watchdog = (Watchdog){.rate = rate,
                                .buffer = device->stream.latency + device->stream.period / rate,
                                .last = counts};
  device->frames_at_start = counts.frames;
  return !device->stream.error;
}

// It gives up the inputs only if they are what fails.
static bool start_with_or_without_inputs(Device *device) {
  if (start_stream(device)) return true;
  const uint32_t inputs = device->stream.channels.inputs;
  if (!inputs || device->choice.driver->stuck) return false;
  const char *reason = stream_failure(&device->stream);
  device->stream.channels.inputs = 0;
  if (!start_stream(device)) {
    device->stream.channels.inputs = inputs;
    return false;
  }
  device->choice.inputs = 0;
  device->input_failure = reason;
  return true;
}

static void report_failure(const Device *device) {
  const PaDeviceInfo *info = Pa_GetDeviceInfo(device->choice.output);
  Report *report = device->choice.driver->report;
  if (device->stream.error == paInvalidSampleRate)
    report_error(report, (Location){0}, "'%s' cannot play at %.0f Hz; its own rate is %.0f Hz",
                 info->name, device->choice.rate, info->defaultSampleRate);
  else
    report_error(report, (Location){0},
                 "cannot play on '%s': %s; `instanter devices` lists the others", info->name,
                 stream_failure(&device->stream));
}

bool device_start(Device *device, Master *master, Channels channels) {
  if (device->stream.playback && !driver_call(device->choice.driver, stream_stop, &device->stream))
    return false;
  device->stream.master = master;
  device->stream.channels = channels;
  if (is_silent_clock(device)) return start_clock(device);
  const bool started = start_with_or_without_inputs(device);
  if (!started && !device->choice.driver->stuck) report_failure(device);
  return started;
}

// Tending

// False if there was a server, and it does not answer now.
static bool look_at_server(Device *device) {
  if (device->choice.server.kind == SERVER_NONE) return true;
  const Server server = server_ask();
  if (server.kind != SERVER_NONE) device->choice.server = server;
  return server.kind != SERVER_NONE;
}

static bool can_widen(const Device *device) {
  return choice_system(&device->choice) == paALSA &&
         device->stream.period / device->choice.rate < LONGEST_PERIOD;
}

static DeviceNews restart(Device *device, bool wider) {
  Stream *stream = &device->stream;
  stream->stalled = true;
  if (!driver_call(device->choice.driver, stream_stop, stream)) return DEVICE_LOST;
  if (wider) stream->period = period_for(device, 2 * stream->period / device->choice.rate);
  device->widened |= wider;
  device->interrupted |= device->watchdog.last.frames > device->frames_at_start;
  if (stream->channels.inputs) {  // the microphone may have gone
    device_find_input(device);
    if (device->choice.inputs < stream->channels.inputs)
      stream->channels.inputs = device->choice.inputs;
  }
  start_with_or_without_inputs(device);
  return device->choice.driver->stuck ? DEVICE_LOST : DEVICE_WELL;
}

static DeviceNews lose(Device *device) {
  device->choice.driver->stuck = true;
  return DEVICE_LOST;
}

// Every call on a stream whose JACK server has died hangs, so there a stall is left alone.
static DeviceNews tend_stall(Device *device) {
  const double silence = device->silence - device->watchdog.buffer;
  const bool served = device->choice.server.kind != SERVER_NONE;
  if (silence > (served ? LONGEST_STALL : DRIVER_PATIENCE)) return lose(device);
  if (silence < device->next_look || choice_system(&device->choice) != paALSA) return DEVICE_WELL;

  device->next_look = silence + SHORTEST_STALL;
  if (!look_at_server(device)) return silence > DRIVER_PATIENCE ? lose(device) : DEVICE_WELL;
  const ServerKind server = device->choice.server.kind;
  const bool running = !device->stream.finished;
  if (running && server == SERVER_PULSEAUDIO && device->watchdog.stalled < PULSEAUDIO_HOLD)
    return DEVICE_WELL;
  // On PipeWire, a stream that has never called back is underrunning at each try.
  const bool unborn = running && device->watchdog.last.frames == device->frames_at_start;
  const bool narrow =
      device->stream.period < period_for(device, 0) || (server == SERVER_PIPEWIRE && unborn);
  return restart(device, narrow && can_widen(device));
}

DeviceNews device_tend(Device *device, double elapsed) {
  if (is_silent_clock(device)) return DEVICE_WELL;
  Watchdog *watchdog = &device->watchdog;
  const double stalled = watchdog->stalled;
  watchdog_observe(watchdog, master_counts(device->stream.master), elapsed);
  const bool flowing = watchdog->stalled == 0;
  device->silence = flowing ? 0 : device->silence + watchdog->stalled - stalled;
  if (flowing) device->next_look = SHORTEST_STALL;

  const bool ended = device->stream.finished && device->stream.playback;
  if (ended && watchdog->age > RETRY && device->silence < SHORTEST_STALL)
    return restart(device, false);
  if (!flowing) return tend_stall(device);
  if (watchdog_is_starved(watchdog) && can_widen(device) && look_at_server(device))
    return restart(device, true);

  if (device->widened && watchdog->age < SETTLING) return DEVICE_WELL;
  const DeviceNews news = device->widened       ? DEVICE_WIDENED
                          : device->interrupted ? DEVICE_RESTARTED
                                                : DEVICE_WELL;
  device->widened = device->interrupted = false;
  return news;
}
