#include "engine/base/hash.h"

uint64_t hash_text(uint64_t hash, const char *text) { return hash_bytes(hash, text, strlen(text)); }

uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t length) {
  for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
    uint64_t word = 0;
    memcpy(&word, bytes + at, length - at < sizeof word ? length - at : sizeof word);
    hash = hash_mix(hash, word);
  }
  return hash_mix(hash, length);
}

// Zero marks an empty slot, so it cannot be a key.
static uint64_t nonzero(uint64_t key) { return key ? key : UINT64_MAX; }

static uint32_t probe(const HashTable *table, uint64_t key) {
  uint32_t at = (uint32_t)(key * 0x9e3779b97f4a7c15U >> 32) & (table->capacity - 1);
  while (table->keys[at] && table->keys[at] != key) at = (at + 1) & (table->capacity - 1);
  return at;
}

void hash_release(Arena *arena, HashTable *table) {
  arena_release(arena, table->keys, table->capacity, sizeof *table->keys);
  arena_release(arena, table->values, table->capacity, sizeof *table->values);
  *table = (HashTable){0};
}

static void grow(Arena *arena, HashTable *table) {
  HashTable old = *table;
  table->capacity = old.capacity ? 2 * old.capacity : 16;
  table->keys = NEW(arena, uint64_t, table->capacity);
  table->values = arena_indices(arena, table->capacity);
  for (uint32_t i = 0; i < old.capacity; i++) {
    if (!old.keys[i]) continue;
    const uint32_t at = probe(table, old.keys[i]);
    table->keys[at] = old.keys[i];
    table->values[at] = old.values[i];
  }
  hash_release(arena, &old);
}

uint32_t *hash_slot(Arena *arena, HashTable *table, uint64_t key) {
  if (table->count >= table->capacity / 4 * 3) grow(arena, table);
  const uint32_t at = probe(table, nonzero(key));
  table->count += !table->keys[at];
  table->keys[at] = nonzero(key);
  return &table->values[at];
}

uint32_t hash_find(const HashTable *table, uint64_t key) {
  return table->capacity ? table->values[probe(table, nonzero(key))] : NONE;
}
