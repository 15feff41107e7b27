// 64-bit hashes, and a table from hashes to indices.
#pragma once

#include <string.h>

#include "engine/base/arena.h"

// Order matters. The finaliser is SplitMix64's.
static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
  uint64_t z = (hash << 27 | hash >> 37) * 0xd1342543de82ef95U + word + 0x9e3779b97f4a7c15U;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
  z = (z ^ z >> 27) * 0x94d049bb133111ebU;
  return z ^ z >> 31;
}

static inline uint64_t hash_number(uint64_t hash, double number) {
  uint64_t bits;
  memcpy(&bits, &number, sizeof bits);
  return hash_mix(hash, bits);
}

uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t length);
uint64_t hash_text(uint64_t hash, const char *text);

// Equal hashes are taken for equal keys: among a million keys, the odds against are 1 in 4e7.
// Zeroed, a table is empty.
typedef struct {
  struct HashSlot *slots;
  uint32_t count, capacity;
} HashTable;

// The place of the key's value, which is NONE for a new key. It is valid until the next call.
uint32_t *hash_slot(Arena *arena, HashTable *table, uint64_t key);
uint32_t hash_find(const HashTable *table, uint64_t key);
void hash_release(Arena *arena, HashTable *table);  // empties it
