// A core that plays the patch's file through libinstanter. The library's own thread watches and
// reloads, so it needs no worker from the host.
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/instanter.h"
#include "plugin/plugin.h"

enum { CONTROL_CHANGE = 0xB0, ALL_SOUND_OFF = 120, MIDI_CHANNELS = 16 };

struct Core {
  Instanter *engine;
  LV2_Log_Logger *log;
  _Atomic uint32_t latency;  // written by the library's thread
};

static const PluginDescription *const patch = &plugin_description;

static bool has_port(const char *param) {
  for (uint32_t i = 0; i < patch->param_count; i++)
    if (strcmp(patch->params[i].name, param) == 0) return true;
  return false;
}

static void ask_to_rebuild(const Core *core, const char *need, const char *name) {
  lv2_log_warning(core->log,
                  "%s: the patch now has %s%s; rebuild the plugin with `instanter plugin --live`\n",
                  patch->patch, need, name);
}

// The patch plays all the same, with what it finds connected.
static void check_ports(const Core *core) {
  const Instanter *engine = core->engine;
  if (instanter_inputs(engine) > patch->inputs) ask_to_rebuild(core, "more inputs than ports", "");
  if (instanter_outputs(engine) > patch->outputs)
    ask_to_rebuild(core, "more outputs than ports", "");
  if (instanter_takes_midi(engine) && !patch->takes_midi)
    ask_to_rebuild(core, "no port for MIDI", "");
  uint32_t with_ports = 0;
  for (size_t i = 0; instanter_param(engine, i); i++) {
    const char *name = instanter_param(engine, i)->name;
    if (has_port(name))
      with_ports++;
    else
      ask_to_rebuild(core, "no port for the param ", name);
  }
  if (with_ports < patch->param_count) ask_to_rebuild(core, "fewer params than ports", "");
}

static void on_event(void *context, const InstanterEvent *event) {
  Core *core = context;
  switch (event->kind) {
    case INSTANTER_LOADED:
      core->latency = (uint32_t)(instanter_latency(core->engine) + 0.5);
      lv2_log_note(core->log, "%s: loaded\n", patch->patch);
      check_ports(core);
      break;
    case INSTANTER_NOTE: lv2_log_warning(core->log, "%s", event->text); break;
    default: lv2_log_error(core->log, "%s", event->text);
  }
}

// A patch that does not load leaves the plugin silent until a save that does.
static bool start(Core *core, double rate) {
  core->engine = instanter_create(rate, INSTANTER_WATCH);
  if (!core->engine) return false;
  instanter_load(core->engine, patch->patch);
  for (const InstanterEvent *event; (event = instanter_poll(core->engine));) on_event(core, event);
  return instanter_attend(core->engine, on_event, core);
}

Core *core_create(double rate, LV2_Log_Logger *log) {
  Core *core = calloc(1, sizeof *core);
  if (!core) return NULL;
  core->log = log;
  if (start(core, rate)) return core;
  lv2_log_error(log, "%s: cannot start at %g Hz: %s\n", patch->uri, rate, strerror(errno));
  core_destroy(core);
  return NULL;
}

void core_destroy(Core *core) {
  instanter_destroy(core->engine);
  free(core);
}

// Hosts restart plugins on their audio thread, where there is no time to load the patch anew.
void core_restart(Core *core) {
  for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
    const unsigned char message[] = {(unsigned char)(CONTROL_CHANGE | channel), ALL_SOUND_OFF, 0};
    core_midi(core, message, sizeof message);
  }
}

void core_set(Core *core, uint32_t param, double value) {
  instanter_set(core->engine, patch->params[param].name, value, 0);
}

void core_midi(Core *core, const unsigned char *bytes, size_t count) {
  instanter_midi(core->engine, bytes, count, 0);
}

void core_process(Core *core, const float *const *inputs, float *const *outputs, uint32_t frames) {
  instanter_process(core->engine, inputs, patch->inputs, outputs, patch->outputs, frames);
}

double core_latency(const Core *core) { return core->latency; }
