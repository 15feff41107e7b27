#include "engine/base/hash.h"

#include <stdbool.h>

uint64_t hash_text(uint64_t hash, const char *text) { return hash_bytes(hash, text, strlen(text)); }

uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t length) {
  for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
    uint64_t word = 0;
    memcpy(&word, bytes + at, length - at < sizeof word ? length - at : sizeof word);
    hash = hash_mix(hash, word);
  }
  return hash_mix(hash, length);
}

// The key is in halves, so that a slot has no padding. Zero marks an empty one.
typedef struct HashSlot {
  uint32_t high, low, value;
} HashSlot;

// Keys such as addresses are not well spread; this spreads them, and keeps distinct ones distinct.
static HashSlot slot_for(uint64_t key) {
  const uint64_t spread = key ? key * 0x9e3779b97f4a7c15U : UINT64_MAX;
  return (HashSlot){(uint32_t)(spread >> 32), (uint32_t)spread, NONE};
}

static bool is_empty(const HashSlot *slot) { return !(slot->high | slot->low); }

// Slots are in the order of their keys, so growing reads and writes memory in sequence.
static HashSlot *probe(const HashTable *table, HashSlot wanted) {
  for (uint64_t at = (uint64_t)wanted.high * table->capacity >> 32;; at++) {
    HashSlot *slot = &table->slots[at & (table->capacity - 1)];
    if (is_empty(slot) || (slot->high == wanted.high && slot->low == wanted.low)) return slot;
  }
}

void hash_release(Arena *arena, HashTable *table) {
  arena_release(arena, table->slots, table->capacity, sizeof *table->slots);
  *table = (HashTable){0};
}

static void grow(Arena *arena, HashTable *table) {
  HashTable old = *table;
  table->capacity = old.capacity ? 2 * old.capacity : 16;
  table->slots = NEW(arena, HashSlot, table->capacity);
  for (uint32_t i = 0; i < old.capacity; i++)
    if (!is_empty(&old.slots[i])) *probe(table, old.slots[i]) = old.slots[i];
  hash_release(arena, &old);
}

uint32_t *hash_slot(Arena *arena, HashTable *table, uint64_t key) {
  if (table->count >= table->capacity / 4 * 3) grow(arena, table);
  HashSlot *slot = probe(table, slot_for(key));
  if (is_empty(slot)) {
    *slot = slot_for(key);
    table->count++;
  }
  return &slot->value;
}

uint32_t hash_find(const HashTable *table, uint64_t key) {
  const HashSlot *slot = table->capacity ? probe(table, slot_for(key)) : NULL;
  return slot && !is_empty(slot) ? slot->value : NONE;
}
