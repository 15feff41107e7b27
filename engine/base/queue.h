// Indices for a ring between one writing and one reading thread. Neither ever waits.
#pragma once

#include <stdatomic.h>
#include <stdint.h>

// Both counts wrap, so the ring's size must be a power of two.
typedef struct {
  _Atomic uint32_t written, read;
} Queue;

static inline uint32_t queue_length(Queue *queue) {
  return atomic_load_explicit(&queue->written, memory_order_acquire) -
         atomic_load_explicit(&queue->read, memory_order_acquire);
}

// The writer fills the slot at queue_back, then pushes.
static inline uint32_t queue_back(Queue *queue, uint32_t size) {
  return atomic_load_explicit(&queue->written, memory_order_relaxed) % size;
}

static inline void queue_push(Queue *queue) {
  atomic_fetch_add_explicit(&queue->written, 1, memory_order_release);
}

// The reader uses the slot at queue_front, then pops.
static inline uint32_t queue_front(Queue *queue, uint32_t size) {
  return atomic_load_explicit(&queue->read, memory_order_relaxed) % size;
}

static inline void queue_pop(Queue *queue) {
  atomic_fetch_add_explicit(&queue->read, 1, memory_order_release);
}
