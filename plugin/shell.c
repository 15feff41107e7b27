// LV2's side of a plugin: its ports, and a block cut at the frames of its MIDI events.
#include <float.h>
#include <lv2/atom/util.h>
#include <lv2/core/lv2_util.h>
#include <lv2/midi/midi.h>
#include <stdlib.h>

#include "plugin/plugin.h"

enum { MENDED_FRAMES = 256 };

typedef struct {
  Core *core;
  LV2_Log_Logger log;
  LV2_URID midi_event;  // 0 in a host that maps no URIs, and so sends no events
  void **ports;
  float *values;  // of the params' ports, as last passed on
  const float **inputs;
  float **outputs;
  float *mended;  // MENDED_FRAMES for each input
  bool has_run;
} Plugin;

static const PluginDescription *const patch = &plugin_description;

static uint32_t latency_port(void) { return patch->inputs + patch->outputs; }
static uint32_t midi_port(void) { return latency_port() + 1; }
static uint32_t param_port(uint32_t param) { return midi_port() + patch->takes_midi + param; }

static void cleanup(LV2_Handle handle) {
  Plugin *plugin = handle;
  if (plugin->core) core_destroy(plugin->core);
  free(plugin->ports);
  free(plugin->values);
  free(plugin->inputs);
  free(plugin->outputs);
  free(plugin->mended);
  free(plugin);
}

// One more than is needed, since a patch may have no inputs or no params.
static void *allocate(size_t count, size_t size) { return calloc(count + 1, size); }

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double rate, const char *bundle,
                              const LV2_Feature *const *features) {
  (void)descriptor;
  (void)bundle;
  Plugin *plugin = calloc(1, sizeof *plugin);
  if (!plugin) return NULL;
  LV2_URID_Map *map = lv2_features_data(features, LV2_URID__map);
  lv2_log_logger_init(&plugin->log, map, map ? lv2_features_data(features, LV2_LOG__log) : NULL);
  plugin->midi_event = map ? map->map(map->handle, LV2_MIDI__MidiEvent) : 0;

  plugin->ports = allocate(param_port(patch->param_count), sizeof(void *));
  plugin->values = allocate(patch->param_count, sizeof(float));
  plugin->inputs = allocate(patch->inputs, sizeof(float *));
  plugin->outputs = allocate(patch->outputs, sizeof(float *));
  plugin->mended = allocate((size_t)patch->inputs * MENDED_FRAMES, sizeof(float));
  if (plugin->ports && plugin->values && plugin->inputs && plugin->outputs && plugin->mended)
    plugin->core = core_create(rate, &plugin->log);
  if (!plugin->core) {
    cleanup(plugin);
    return NULL;
  }
  for (uint32_t i = 0; i < patch->param_count; i++) plugin->values[i] = NAN;
  return plugin;
}

static void connect_port(LV2_Handle handle, uint32_t port, void *data) {
  Plugin *plugin = handle;
  if (port < param_port(patch->param_count)) plugin->ports[port] = data;
}

static void activate(LV2_Handle handle) {
  Plugin *plugin = handle;
  if (plugin->has_run) core_restart(plugin->core);
  plugin->has_run = false;
}

// A port holds a float. At its default it stands for the patch's own number, unrounded.
static void follow_params(Plugin *plugin) {
  for (uint32_t i = 0; i < patch->param_count; i++) {
    const float *port = plugin->ports[param_port(i)];
    if (!port || *port == plugin->values[i] || !isfinite(*port)) continue;
    plugin->values[i] = *port;
    const double initial = patch->params[i].initial;
    core_set(plugin->core, i, *port == (float)initial ? initial : (double)*port);
  }
}

static void point_at(Plugin *plugin, uint32_t frame) {
  for (uint32_t c = 0; c < patch->inputs; c++)
    plugin->inputs[c] = (const float *)plugin->ports[c] + frame;
  for (uint32_t c = 0; c < patch->outputs; c++)
    plugin->outputs[c] = (float *)plugin->ports[patch->inputs + c] + frame;
}

// Another plugin's NaN would cost the patch all that it remembers, so it is heard as silence.
static void play_mended(Plugin *plugin, uint32_t from, uint32_t to) {
  for (; from < to; from += MENDED_FRAMES) {
    const uint32_t frames = to - from < MENDED_FRAMES ? to - from : MENDED_FRAMES;
    point_at(plugin, from);
    for (uint32_t c = 0; c < patch->inputs; c++) {
      float *mended = plugin->mended + (size_t)c * MENDED_FRAMES;
      for (uint32_t i = 0; i < frames; i++)
        mended[i] = isfinite(plugin->inputs[c][i]) ? plugin->inputs[c][i] : 0;
      plugin->inputs[c] = mended;
    }
    core_process(plugin->core, plugin->inputs, plugin->outputs, frames);
  }
}

static void play(Plugin *plugin, uint32_t from, uint32_t to) {
  if (from == to) return;
  point_at(plugin, from);
  bool finite = true;
  for (uint32_t c = 0; c < patch->inputs; c++)
    finite &= all_within(plugin->inputs[c], to - from, FLT_MAX);
  if (finite)
    core_process(plugin->core, plugin->inputs, plugin->outputs, to - from);
  else
    play_mended(plugin, from, to);
}

// Plays up to the last event, and returns its frame.
static uint32_t play_events(Plugin *plugin, const LV2_Atom_Sequence *events, uint32_t frames) {
  uint32_t done = 0;
  LV2_ATOM_SEQUENCE_FOREACH(events, event) {
    if (event->body.type != plugin->midi_event) continue;
    const int64_t time = event->time.frames;
    const uint32_t frame = time < done ? done : time > frames ? frames : (uint32_t)time;
    play(plugin, done, frame);
    done = frame;
    core_midi(plugin->core, LV2_ATOM_BODY_CONST(&event->body), event->body.size);
  }
  return done;
}

static void run(LV2_Handle handle, uint32_t frames) {
  Plugin *plugin = handle;
  follow_params(plugin);
  const LV2_Atom_Sequence *events =
      patch->takes_midi && plugin->midi_event ? plugin->ports[midi_port()] : NULL;
  play(plugin, events ? play_events(plugin, events, frames) : 0, frames);
  float *latency = plugin->ports[latency_port()];
  if (latency) *latency = (float)floor(core_latency(plugin->core) + 0.5);
  plugin->has_run = true;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index) {
  static LV2_Descriptor descriptor = {.instantiate = instantiate,
                                      .connect_port = connect_port,
                                      .activate = activate,
                                      .run = run,
                                      .cleanup = cleanup};
  descriptor.URI = patch->uri;
  return index == 0 ? &descriptor : NULL;
}
