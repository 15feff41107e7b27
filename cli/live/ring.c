#include "cli/live/ring.h"

#include <stdlib.h>
#include <string.h>

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

bool ring_create(Ring *ring, size_t item_size, size_t least) {
  *ring = (Ring){.item_size = item_size, .capacity = 1};
  while (ring->capacity < least) ring->capacity *= 2;
  ring->items = calloc(ring->capacity, item_size);
  if (!ring->items) return false;
  // Touch each page now, or the writer would stop for the kernel on its first lap.
  for (size_t at = 0; at < ring->capacity * item_size; at += 4096)
    ((volatile char *)ring->items)[at] = 0;
  return true;
}

void ring_destroy(Ring *ring) { free(ring->items); }

bool ring_write(Ring *ring, const void *items, size_t count) {
  const size_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);
  const size_t read = atomic_load_explicit(&ring->read, memory_order_acquire);
  if (count > ring->capacity - (written - read)) return false;
  const size_t size = ring->item_size, at = written & (ring->capacity - 1);
  const size_t first = smaller(count, ring->capacity - at);
  memcpy(ring->items + at * size, items, first * size);
  memcpy(ring->items, (const char *)items + first * size, (count - first) * size);
  atomic_store_explicit(&ring->written, written + count, memory_order_release);
  return true;
}

size_t ring_read(Ring *ring, void *items, size_t most) {
  const size_t read = atomic_load_explicit(&ring->read, memory_order_relaxed);
  const size_t written = atomic_load_explicit(&ring->written, memory_order_acquire);
  const size_t size = ring->item_size, at = read & (ring->capacity - 1);
  const size_t count = smaller(most, written - read), first = smaller(count, ring->capacity - at);
  memcpy(items, ring->items + at * size, first * size);
  memcpy((char *)items + first * size, ring->items, (count - first) * size);
  atomic_store_explicit(&ring->read, read + count, memory_order_release);
  return count;
}
