// What runs inside an LV2 host. `instanter plugin` compiles shell.c, which speaks LV2, with a
// description of the patch and one kind of core: standalone.c or live.c. It does so on the user's
// machine, with any C compiler, so this folder includes nothing of the engine.
#pragma once

#include <lv2/log/logger.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  const char *name;
  double initial;
} PluginParam;

// The ports are numbered in the order of these fields: inputs, outputs, the latency, MIDI if it is
// taken, and the params.
typedef struct {
  const char *uri;
  const char *patch;  // its absolute path, in a live plugin
  uint32_t inputs, outputs;
  bool takes_midi;
  uint32_t param_count;
  const PluginParam *params;
} PluginDescription;

extern const PluginDescription plugin_description;

// What makes the sound.
typedef struct Core Core;

// `log` outlives the core. NULL after logging why.
Core *core_create(double rate, LV2_Log_Logger *log);
void core_destroy(Core *core);

// These allocate nothing, lock nothing and do no I/O. A param or a message acts at the next frame.
void core_restart(Core *core);
void core_set(Core *core, uint32_t param, double value);
void core_midi(Core *core, const unsigned char *bytes, size_t count);
void core_process(Core *core, const float *const *inputs, float *const *outputs, uint32_t frames);
double core_latency(const Core *core);  // in frames

// False for NaN too. It has no early exit, so that it compiles to vectors.
static inline bool all_within(const float *x, uint32_t frames, float limit) {
  int within = -1;
  for (uint32_t i = 0; i < frames; i++) within &= -(fabsf(x[i]) <= limit);
  return within != 0;
}
