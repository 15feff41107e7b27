#include "cli/panel/tap.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/live/ring.h"

#define LOUDEST 1e30  // a probe may see a signal that has run away

enum { RING_CHUNKS = 4096 };  // a quarter of a second of every signal, at 48 kHz

// Signals that go into the ring together or not at all, so that they stay in step.
typedef struct {
  Chunk chunks[MOST_PROBES];
  uint32_t filled;
} Bundle;

struct Tap {
  Ring ring;
  Bundle outputs, probes;    // the audio thread's
  Chunk taken[RING_CHUNKS];  // the control thread's

  atomic_bool has_values;  // while it is set, the rest is the control thread's
  const Program *program;
  double values[MOST_CONTROLS];
};

Tap *tap_create(void) {
  Tap *tap = calloc(1, sizeof *tap);
  if (!tap || !ring_create(&tap->ring, sizeof(Chunk), RING_CHUNKS)) {
    free(tap);
    return NULL;
  }
  for (uint32_t i = 0; i < MOST_PROBES; i++) {
    tap->outputs.chunks[i].signal = i;
    tap->probes.chunks[i].signal = FIRST_PROBE + i;
  }
  return tap;
}

void tap_destroy(Tap *tap) {
  if (tap) ring_destroy(&tap->ring);
  free(tap);
}

const Chunk *tap_take_chunks(Tap *tap, size_t *count) {
  *count = ring_read(&tap->ring, tap->taken, RING_CHUNKS);
  return tap->taken;
}

bool tap_take_values(Tap *tap, const Program *program, double values[MOST_CONTROLS]) {
  if (!tap->has_values) return false;
  const bool current = tap->program == program;
  if (current) memcpy(values, tap->values, sizeof tap->values);
  tap->has_values = false;
  return current;
}

static void gather(Tap *tap, Bundle *bundle, const double *const *signals, uint32_t count,
                   uint32_t frames) {
  for (uint32_t i = 0; i < frames; i++) {
    for (uint32_t s = 0; s < count; s++)
      bundle->chunks[s].samples[bundle->filled] =
          fabs(signals[s][i]) < LOUDEST ? (float)signals[s][i] : 0;
    bundle->filled = (bundle->filled + 1) % CHUNK_FRAMES;
    if (!bundle->filled) ring_write(&tap->ring, bundle->chunks, count);
  }
}

void tap_outputs(Tap *tap, double *const *channels, uint32_t count, uint32_t frames) {
  gather(tap, &tap->outputs, (const double *const *)channels,
         count < FIRST_PROBE ? count : FIRST_PROBE, frames);
}

void tap_probes(void *context, const Player *player, const Program *program,
                const double *const *signals, uint32_t frames) {
  Tap *tap = context;
  const Equations *equations = program_equations(program);
  const uint32_t probes = equations->probes.count;
  if (probes)
    gather(tap, &tap->probes, signals, probes < MOST_PROBES ? probes : MOST_PROBES, frames);
  if (tap->has_values) return;
  for (uint32_t i = 0, shown = 0; i < equations->controls.count; i++)
    if (!equations->controls.items[i].hidden) tap->values[shown++] = player_target(player, i);
  tap->program = program;
  tap->has_values = true;
}
