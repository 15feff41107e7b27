#include "cli/live/audio/choice.h"

#include <math.h>
#include <string.h>

#include "cli/live/audio/systems.h"
#include "cli/live/name_match.h"
#include "cli/options.h"

static const char *name_of(PaDeviceIndex index) { return Pa_GetDeviceInfo(index)->name; }

static const PaHostApiInfo *system_of(PaDeviceIndex index) {
  return Pa_GetHostApiInfo(Pa_GetDeviceInfo(index)->hostApi);
}

static uint32_t channels_of(PaDeviceIndex index, bool input) {
  if (index == paNoDevice) return 0;
  const PaDeviceInfo *info = Pa_GetDeviceInfo(index);
  return (uint32_t)(input ? info->maxInputChannels : info->maxOutputChannels);
}

static bool is_null(const char *name) { return name && strcmp(name, "null") == 0; }

static bool may_be_served(PaDeviceIndex index) {
  return system_of(index)->type == paALSA && server_may_be_behind(name_of(index));
}

PaHostApiTypeId choice_system(const Choice *choice) { return system_of(choice->output)->type; }

// Calls that go through the driver

static void initialise(void *context) {
  Choice *choice = context;
  const AnyFunction set_jack_name = driver_function("PaJack_SetClientName");
  if (set_jack_name) ((PaError(*)(const char *))set_jack_name)("instanter");
  choice->error = Pa_Initialize();
  choice->initialised = choice->error == paNoError;
}

static void terminate(void *context) {
  (void)context;
  Pa_Terminate();
}

static void probe_output(void *context) {
  Choice *choice = context;
  choice->busy = alsa_is_busy(choice->request.name ? choice->request.name : "default", false);
}

static void probe_input(void *context) {
  Choice *choice = context;
  choice->busy = alsa_is_busy(choice->request.input_name, true);
}

// On ALSA, PortAudio's default rate is only the accepted one that is nearest to 44100 Hz. On
// PipeWire's JACK it is the configured one, though another program may have changed it.
static void find_rate(void *context) {
  Choice *choice = context;
  const PaDeviceInfo *info = Pa_GetDeviceInfo(choice->output);
  const int channels = info->maxOutputChannels < 2 ? 1 : 2;
  const PaStreamParameters out = {choice->output, channels, paFloat32, 0, NULL};
  const double own = round(info->defaultSampleRate);
  const double first = choice_system(choice) == paALSA ? DEFAULT_RATE : own;
  const double rates[] = {first, own, 48000, 44100, 96000, 88200, 192000};
  for (size_t i = 0; i < COUNT_OF(rates) && choice->rate <= 0; i++)
    if (Pa_IsFormatSupported(NULL, &out, rates[i]) == paFormatIsSupported) choice->rate = rates[i];
  if (choice->rate <= 0) choice->rate = own;
}

// PipeWire's JACK offers each sink's monitors as its inputs, and the microphones as other clients.
static void find_jack_input(void *context) {
  Choice *choice = context;
  const uint32_t own = jack_sources(name_of(choice->input)).before_monitors;
  if (own < choice->inputs) choice->inputs = own;
  for (PaDeviceIndex i = 0; !choice->inputs && i < Pa_GetDeviceCount(); i++) {
    if (system_of(i)->type != paJACK || !channels_of(i, true)) continue;
    const JackSources sources = jack_sources(name_of(i));
    if (!sources.captures) continue;
    choice->input = i;
    choice->inputs = sources.before_monitors;
  }
}

// Choosing

static bool start_portaudio(Choice *choice) {
  if (!driver_call(choice->driver, initialise, choice)) return false;
  if (choice->error)
    report_error(choice->driver->report, (Location){0}, "cannot start PortAudio: %s",
                 Pa_GetErrorText(choice->error));
  return !choice->error;
}

static PaDeviceIndex default_output(void) {
  PaDeviceIndex index = Pa_GetDefaultOutputDevice();
  for (PaDeviceIndex i = 0; index == paNoDevice && i < Pa_GetDeviceCount(); i++)
    if (channels_of(i, false)) index = i;
  return index;
}

static void report_busy(const Choice *choice, const char *name) {
  report_error(choice->driver->report, (Location){0},
               "the sound device '%s' is busy: another program is using it", name);
}

// A stream's two devices must be of one system.
static bool is_candidate(const Choice *choice, PaDeviceIndex index, bool input) {
  return channels_of(index, input) && (!input || system_of(index) == system_of(choice->output));
}

// paNoDevice after reporting an error.
static PaDeviceIndex named(Choice *choice, const char *name, bool input) {
  NameMatch match = {.wanted = name};
  for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++)
    if (is_candidate(choice, i, input)) name_match_consider(&match, name_of(i), i);
  if (match.count == 1) return match.index;
  if (!driver_call(choice->driver, input ? probe_input : probe_output, choice)) return paNoDevice;
  if (!match.count && choice->busy) {
    report_busy(choice, name);
    return paNoDevice;
  }
  Report *report = choice->driver->report;
  report_error(report, (Location){0},
               "%s %s device is called '%s'; there are:", match.count ? "more than one" : "no",
               input ? "input" : "sound", name);
  for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++)
    if (is_candidate(choice, i, input)) fprintf(report->stream, "  %s\n", name_of(i));
  fputs("  null\n", report->stream);
  return paNoDevice;
}

// A JACK server keeps its card busy, and is then the way to that card.
static bool choose_default_output(Choice *choice) {
  Report *report = choice->driver->report;
  choice->output = default_output();
  const bool found = choice->output != paNoDevice;
  if (found && (choice_system(choice) != paALSA || may_be_served(choice->output))) return true;
  if (!driver_call(choice->driver, probe_output, choice)) return false;
  if (choice->busy && found)
    report_note(report, (Location){0}, "warning: the default sound device is busy");
  else if (choice->busy)
    report_busy(choice, "default");
  else if (!found)
    report_note(report, (Location){0}, "no sound device: running on a silent clock");
  return found || !choice->busy;
}

static bool choose_output(Choice *choice) {
  const char *name = choice->request.name;
  if (is_null(name)) return true;
  if (!start_portaudio(choice)) return false;
  if (!name) return choose_default_output(choice);
  choice->output = named(choice, name, false);
  return choice->output != paNoDevice;
}

static bool choose_named_input(Choice *choice) {
  const char *name = choice->request.input_name;
  if (!name || is_null(name)) return true;
  if (choice->output == paNoDevice) {
    report_error(choice->driver->report, (Location){0},
                 "--input-device needs a sound device to play on");
    return false;
  }
  choice->input = named(choice, name, true);
  choice->inputs = channels_of(choice->input, true);
  return choice->input != paNoDevice;
}

bool choice_make(Choice *choice) {
  choice->output = choice->input = paNoDevice;
  if (!choose_output(choice) || !choose_named_input(choice)) return false;
  const bool silent = choice->output == paNoDevice;
  if (!silent && may_be_served(choice->output)) choice->server = server_ask();
  choice->rate = choice->request.rate > 0 ? choice->request.rate : choice->server.rate;
  if (choice->rate <= 0 && !silent && !driver_call(choice->driver, find_rate, choice)) return false;
  if (choice->rate <= 0) choice->rate = DEFAULT_RATE;
  return true;
}

void choice_find_input(Choice *choice) {
  if (choice->request.input_name || choice->output == paNoDevice) return;
  const bool own = channels_of(choice->output, true);
  choice->input = own ? choice->output : system_of(choice->output)->defaultInputDevice;
  choice->inputs = channels_of(choice->input, true);
  if (choice->input == paNoDevice) return;
  if (choice_system(choice) == paJACK) driver_call(choice->driver, find_jack_input, choice);
  if (may_be_served(choice->input) && server_ask().hears_itself) choice->inputs = 0;
}

void choice_release(Choice *choice) {
  if (choice->initialised) driver_call(choice->driver, terminate, NULL);
}

// Listing

static void print_devices(bool default_is_busy, FILE *stream) {
  const Server server = server_ask();
  fputs("Sound devices, for --device and --input-device:\n", stream);
  for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++) {
    const PaDeviceInfo *info = Pa_GetDeviceInfo(i);
    const bool served = server.rate > 0 && may_be_served(i);
    const char *remark = !channels_of(i, false)  ? " (cannot play)"
                         : i == default_output() ? " (default)"
                                                 : "";
    fprintf(stream, "  %-32s  %d in, %d out, %.0f Hz, %s%s\n", info->name, info->maxInputChannels,
            info->maxOutputChannels, served ? server.rate : info->defaultSampleRate,
            system_of(i)->name, remark);
  }
  if (default_is_busy) fprintf(stream, "  %-32s  busy\n", "default");
  fprintf(stream, "  %-32s  a silent clock%s\n", "null",
          default_output() == paNoDevice && !default_is_busy ? " (default)" : "");
}

bool choice_list(Driver *driver, FILE *stream) {
  static Choice choice;  // outlives a stuck call
  choice = (Choice){.driver = driver};
  const bool started = start_portaudio(&choice) && driver_call(driver, probe_output, &choice);
  if (started) print_devices(choice.busy, stream);
  choice_release(&choice);
  return started && !driver->stuck;
}
