// A core of exported C, and the guard that keeps a runaway from the host.
#include <stdlib.h>
#include <string.h>

#include "plugin/exported.h"

#define LOUDEST 100.0F  // 40 dB over full scale, as when playing

enum { ALIGNMENT = 64, FIRST_REST = 1, LONGEST_REST = 16 };  // a line of the cache; seconds

struct Core {
  const Exported *exported;
  void *memory, *state;
  ExportedRate rate;
  double resting;    // frames of silence to come
  double next_rest;  // seconds
  double behaved;    // frames since the last rest
};

Core *core_create(double rate, LV2_Log_Logger *log) {
  const Exported *exported = plugin_exported();
  const ExportedRate *known = plugin_rates;
  while (known->rate != 0 && known->rate != rate) known++;
  Core *core = calloc(1, sizeof *core);
  char *memory = malloc(exported->state_size + ALIGNMENT);
  if (core && memory) {
    char *state = memory + (ALIGNMENT - (uintptr_t)memory % ALIGNMENT);
    *core = (Core){.exported = exported, .memory = memory, .state = state, .rate = *known};
    if (exported->init(state, rate)) return core;
    lv2_log_error(log, "%s was not built for %g Hz; rebuild it with `instanter plugin --rates`\n",
                  plugin_description.uri, rate);
  }
  free(core);
  free(memory);
  return NULL;
}

void core_destroy(Core *core) {
  free(core->memory);
  free(core);
}

void core_restart(Core *core) {
  core->exported->reset(core->state);
  core->resting = core->next_rest = 0;
}

// A moved control may be the cure, so it ends a rest.
void core_set(Core *core, uint32_t param, double value) {
  core->exported->set(core->state, param, value);
  core->resting = 0;
}

void core_midi(Core *core, const unsigned char *bytes, size_t count) {
  core->exported->midi(core->state, bytes, count);
}

static bool play(Core *core, const float *const *inputs, float *const *outputs, uint32_t frames) {
  bool behaves = core->exported->process(core->state, inputs, outputs, frames);
  for (uint32_t c = 0; c < plugin_description.outputs; c++)
    behaves &= all_within(outputs[c], frames, LOUDEST);
  return behaves;
}

// A lone accident costs a block. A patch that keeps running away rests for 1 s, then 4, then 16.
static void rest(Core *core) {
  core->exported->reset(core->state);
  if (core->behaved > LONGEST_REST * core->rate.rate) core->next_rest = 0;
  core->resting = core->next_rest * core->rate.rate;
  core->next_rest = fmin(fmax(4 * core->next_rest, FIRST_REST), LONGEST_REST);
  core->behaved = 0;
}

void core_process(Core *core, const float *const *inputs, float *const *outputs, uint32_t frames) {
  if (core->resting > 0) {
    core->resting -= frames;
  } else if (play(core, inputs, outputs, frames)) {
    core->behaved += frames;
    return;
  } else {
    rest(core);
  }
  for (uint32_t c = 0; c < plugin_description.outputs; c++)
    memset(outputs[c], 0, frames * sizeof(float));
}

double core_latency(const Core *core) { return core->rate.latency; }
