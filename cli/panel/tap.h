// What the audio thread leaves for the panel: the samples of the outputs and of the probes, and the
// values of the params. It never waits; what finds no room is lost.
#pragma once

#include "engine/limits.h"
#include "engine/run/player.h"

enum {
  CHUNK_FRAMES = 128,
  FIRST_PROBE = 8,  // signals are numbered: so many outputs, and then the probes
  MOST_PROBES = 32,
};

typedef struct {
  uint32_t signal;
  float samples[CHUNK_FRAMES];
} Chunk;

typedef struct Tap Tap;

// The control thread

Tap *tap_create(void);  // NULL if there is no memory
void tap_destroy(Tap *tap);

// All that has come since the last call, and is valid until the next.
const Chunk *tap_take_chunks(Tap *tap, size_t *count);

// Copies the value of each control that is not hidden. False, with nothing copied, if `program` has
// not played since the last call.
bool tap_take_values(Tap *tap, const Program *program, double values[MOST_CONTROLS]);

// The audio thread

void tap_outputs(Tap *tap, double *const *channels, uint32_t count, uint32_t frames);

// A Listener of host.h, whose context is the tap.
void tap_probes(void *context, const Player *player, const Program *program,
                const double *const *signals, uint32_t frames);
