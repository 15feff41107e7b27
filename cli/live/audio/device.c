#include "cli/live/audio/device.h"

#include <math.h>
#include <portaudio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/live/audio/silent_clock.h"
#include "cli/live/name_match.h"
#include "cli/options.h"

// Seconds. ALSA's own suggestion is too short for a desktop's sound server.
#define LEAST_LATENCY 0.015

enum { SILENT_BLOCK = 128 };

struct Device {
  Driver *driver;
  DeviceRequest request;
  bool initialised;
  PaDeviceIndex output, input;  // paNoDevice: the silent clock, and no input
  Channels channels;
  Master *master;
  PaStream *stream;
  PaError error;  // of the last call
  SilentClock clock;
};

// Calls that go through the driver

static void initialise(void *context) {
  Device *device = context;
  const AnyFunction set_jack_name = driver_function("PaJack_SetClientName");
  if (set_jack_name) ((PaError(*)(const char *))set_jack_name)("instanter");
  device->error = Pa_Initialize();
  device->initialised = device->error == paNoError;
}

static void stop_stream(void *context) {
  Device *device = context;
  if (!device->stream) return;
  Pa_StopStream(device->stream);  // plays what is in its buffers
  Pa_CloseStream(device->stream);
  device->stream = NULL;
}

static void terminate(void *context) {
  stop_stream(context);
  Pa_Terminate();
}

static int audio_callback(const void *input, void *output, unsigned long frames,
                          const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                          void *master) {
  (void)time;
  master_process(master, input, output, frames, flags & (paOutputUnderflow | paInputOverflow));
  return paContinue;
}

static PaStreamParameters parameters(const Device *device, PaDeviceIndex index, uint32_t count) {
  const double own = fmax(Pa_GetDeviceInfo(device->output)->defaultLowOutputLatency, LEAST_LATENCY);
  const double asked = device->request.block / device->request.rate;
  return (PaStreamParameters){index, (int)count, paFloat32, asked > 0 ? 2 * asked : own, NULL};
}

// JACK and Core Audio do this by themselves. Without the right to it, nothing changes.
static void ask_for_real_time(const Device *device) {
  const AnyFunction enable = driver_function("PaAlsa_EnableRealtimeScheduling");
  if (enable && Pa_GetHostApiInfo(Pa_GetDeviceInfo(device->output)->hostApi)->type == paALSA)
    ((void (*)(PaStream *, int))enable)(device->stream, 1);
}

static void start_stream(void *context) {
  Device *device = context;
  const PaStreamParameters in = parameters(device, device->input, device->channels.inputs);
  const PaStreamParameters out = parameters(device, device->output, device->channels.outputs);
  PaStream *stream = NULL;
  device->error = Pa_OpenStream(&stream, in.channelCount ? &in : NULL, &out, device->request.rate,
                                device->request.block, paNoFlag, audio_callback, device->master);
  if (device->error) return;
  device->stream = stream;
  ask_for_real_time(device);
  device->error = Pa_StartStream(stream);
  if (device->error) stop_stream(device);
}

// Choosing

static Device *create(Driver *driver, DeviceRequest request) {
  Device *device = calloc(1, sizeof *device);
  if (device)
    *device = (Device){driver, request, .output = paNoDevice, .input = paNoDevice};
  else
    report_error(driver->report, (Location){0}, "out of memory");
  return device;
}

static bool start_portaudio(Device *device) {
  if (!driver_call(device->driver, initialise, device)) return false;
  if (device->error)
    report_error(device->driver->report, (Location){0}, "cannot start PortAudio: %s",
                 Pa_GetErrorText(device->error));
  return !device->error;
}

static bool can_play(PaDeviceIndex index) { return Pa_GetDeviceInfo(index)->maxOutputChannels > 0; }

static PaDeviceIndex default_output(void) {
  PaDeviceIndex index = Pa_GetDefaultOutputDevice();
  for (PaDeviceIndex i = 0; index == paNoDevice && i < Pa_GetDeviceCount(); i++)
    if (can_play(i)) index = i;
  return index;
}

static PaDeviceIndex named_output(const char *name, Report *report) {
  NameMatch match = {.wanted = name};
  for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++)
    if (can_play(i)) name_match_consider(&match, Pa_GetDeviceInfo(i)->name, i);
  if (match.count == 1) return match.index;
  report_error(report, (Location){0},
               "%s sound device is called '%s'; there are:", match.count ? "more than one" : "no",
               name);
  for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++)
    if (can_play(i)) fprintf(report->stream, "  %s\n", Pa_GetDeviceInfo(i)->name);
  fputs("  null\n", report->stream);
  return paNoDevice;
}

static bool choose(Device *device) {
  Report *report = device->driver->report;
  const char *name = device->request.name;
  if (!start_portaudio(device)) return false;
  device->output = name ? named_output(name, report) : default_output();
  if (device->output == paNoDevice) {
    if (!name) report_note(report, (Location){0}, "no sound device: running on a silent clock");
    return !name;
  }
  const PaDeviceInfo *info = Pa_GetDeviceInfo(device->output);
  device->input = info->maxInputChannels > 0 ? device->output
                                             : Pa_GetHostApiInfo(info->hostApi)->defaultInputDevice;
  if (device->request.rate == 0) device->request.rate = round(info->defaultSampleRate);
  return true;
}

Device *device_open(Driver *driver, DeviceRequest request) {
  Device *device = create(driver, request);
  if (!device) return NULL;
  const bool silent = request.name && strcmp(request.name, "null") == 0;
  if (!silent && !choose(device)) {
    device_close(device);
    return NULL;
  }
  if (device->request.rate <= 0) device->request.rate = DEFAULT_RATE;
  return device;
}

void device_close(Device *device) {
  if (!device) return;
  silent_clock_stop(&device->clock);
  if (!device->driver->stuck && device->initialised) driver_call(device->driver, terminate, device);
  if (!device->driver->stuck) free(device);
}  // NOLINT(clang-analyzer-unix.Malloc): a stuck call may still use the device

const char *device_name(const Device *device) {
  return device->output == paNoDevice ? "null" : Pa_GetDeviceInfo(device->output)->name;
}

double device_rate(const Device *device) { return device->request.rate; }
Channels device_channels(const Device *device) { return device->channels; }

Channels device_capacity(const Device *device) {
  const PaDeviceInfo *in = device->input == paNoDevice ? NULL : Pa_GetDeviceInfo(device->input);
  const PaDeviceInfo *out = device->output == paNoDevice ? NULL : Pa_GetDeviceInfo(device->output);
  return (Channels){in ? (uint32_t)in->maxInputChannels : 0,
                    out ? (uint32_t)out->maxOutputChannels : 0};
}

// Playing

static bool start_clock(Device *device) {
  SilentClock *clock = &device->clock;
  silent_clock_stop(clock);
  master_connect(device->master, device->channels);
  clock->master = device->master;
  clock->rate = device->request.rate;
  clock->block = device->request.block ? device->request.block : SILENT_BLOCK;
  const int error = silent_clock_start(clock);
  if (error)
    report_error(device->driver->report, (Location){0}, "cannot start the silent clock: %s",
                 uv_strerror(error));
  return !error;
}

static bool restart_stream(Device *device) {
  if (!driver_call(device->driver, stop_stream, device)) return false;
  master_connect(device->master, device->channels);
  return driver_call(device->driver, start_stream, device) && !device->error;
}

static const char *failure(const Device *device) {
  const char *text = device->error == paUnanticipatedHostError
                         ? Pa_GetLastHostErrorInfo()->errorText
                         : Pa_GetErrorText(device->error);
  return text && *text ? text : Pa_GetErrorText(device->error);
}

static void report_failure(const Device *device) {
  const PaDeviceInfo *info = Pa_GetDeviceInfo(device->output);
  if (device->error == paInvalidSampleRate)
    report_error(device->driver->report, (Location){0},
                 "'%s' cannot play at %.0f Hz; its own rate is %.0f Hz", info->name,
                 device->request.rate, info->defaultSampleRate);
  else
    report_error(device->driver->report, (Location){0},
                 "cannot play on '%s': %s; `instanter devices` lists the others", info->name,
                 failure(device));
}

bool device_start(Device *device, Master *master, Channels channels) {
  device->master = master;
  device->channels = channels;
  if (device->output == paNoDevice) return start_clock(device);
  bool started = restart_stream(device);
  if (!started && channels.inputs && !device->driver->stuck) {
    device->input = paNoDevice;
    device->channels.inputs = 0;
    started = restart_stream(device);
  }
  if (!started && !device->driver->stuck) report_failure(device);
  return started;
}

bool device_list(Driver *driver, FILE *stream) {
  Device *device = create(driver, (DeviceRequest){0});
  const bool started = device && start_portaudio(device);
  if (started) {
    fputs("Sound devices, for --device:\n", stream);
    for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++) {
      const PaDeviceInfo *info = Pa_GetDeviceInfo(i);
      const char *remark = !can_play(i)            ? " (cannot play)"
                           : i == default_output() ? " (default)"
                                                   : "";
      fprintf(stream, "  %-32s  %d in, %d out, %.0f Hz, %s%s\n", info->name, info->maxInputChannels,
              info->maxOutputChannels, info->defaultSampleRate,
              Pa_GetHostApiInfo(info->hostApi)->name, remark);
    }
    fprintf(stream, "  %-32s  a silent clock%s\n", "null",
            default_output() == paNoDevice ? " (default)" : "");
  }
  device_close(device);
  return started && !driver->stuck;
}
