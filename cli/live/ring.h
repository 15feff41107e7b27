// A queue of equal items from one thread to one other. Neither ever waits for the other.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
  char *items;
  size_t item_size, capacity;   // the capacity is a power of two, so that the counts may wrap
  atomic_size_t written, read;  // items, ever
} Ring;

// Holds at least `least` items. False if there is no memory.
bool ring_create(Ring *ring, size_t item_size, size_t least);
void ring_destroy(Ring *ring);

// Writes all the items or, returning false, none.
bool ring_write(Ring *ring, const void *items, size_t count);

// Returns how many it read.
size_t ring_read(Ring *ring, void *items, size_t most);
