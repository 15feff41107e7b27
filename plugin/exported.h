// A patch's exported C, as a standalone plugin calls it. `instanter plugin` writes these few
// functions for each patch, on the interface in docs/export.md.
#pragma once

#include "plugin/plugin.h"

typedef struct {
  double rate, latency;  // in Hz and in frames
} ExportedRate;

typedef struct {
  size_t state_size;
  bool (*init)(void *state, double rate);
  void (*reset)(void *state);
  void (*set)(void *state, uint32_t param, double value);
  void (*midi)(void *state, const unsigned char *bytes, size_t count);
  // False if the patch ran away.
  bool (*process)(void *state, const float *const *inputs, float *const *outputs, size_t frames);
} Exported;

extern const ExportedRate plugin_rates[];  // ends with a rate of 0

// The patch is compiled for several processors. This is the fastest that this one can run.
const Exported *plugin_exported(void);
