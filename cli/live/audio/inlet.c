#include "cli/live/audio/inlet.h"

#include <stdlib.h>
#include <string.h>

// In periods. The cushion is the one that is read and one to spare.
enum { CUSHION = 2, FULLEST = 6, ROOM = 16 };

bool inlet_create(Inlet *inlet, uint32_t channels, uint32_t period) {
  const size_t frame = channels * sizeof(float);
  *inlet = (Inlet){.block = calloc(period, frame), .period = period};
  return inlet->block && ring_create(&inlet->ring, frame, (size_t)ROOM * period);
}

void inlet_destroy(Inlet *inlet) {
  ring_destroy(&inlet->ring);
  free(inlet->block);
  *inlet = (Inlet){0};
}

void inlet_write(Inlet *inlet, const float *frames, size_t count) {
  ring_write(&inlet->ring, frames, count);  // if it is full, the reader will skip anyway
}

bool inlet_read(Inlet *inlet) {
  size_t periods = (inlet->ring.written - inlet->ring.read) / inlet->period;
  const bool broke = inlet->flowing && (periods == 0 || periods > FULLEST);
  if (broke) inlet->flowing = false;
  if (!inlet->flowing && periods >= CUSHION) {
    for (; periods > CUSHION; periods--) ring_read(&inlet->ring, inlet->block, inlet->period);
    inlet->flowing = true;
  }
  if (inlet->flowing)
    ring_read(&inlet->ring, inlet->block, inlet->period);
  else
    memset(inlet->block, 0, inlet->period * inlet->ring.item_size);
  return !broke;
}
