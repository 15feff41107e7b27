// Compiled routines on disk. A library is named by the hash of its content, and each routine's key
// is a symbolic link to the library that holds it. Both appear by renaming, so processes can share
// the folder; whatever is damaged, or is not the user's own, counts as absent.
#pragma once

#include <stdbool.h>

#include "engine/base/hash.h"

enum { CACHE_MEGABYTES = 32 };

typedef struct {
  Arena *arena;
  const char *folder;    // NULL if there is none that is safe to load code from
  const char *workshop;  // a private folder for the compiler's files, while one exists
  bool keeps;            // the workshop is inside `folder`
  HashTable opened;      // from a content hash to an index in `libraries`
  LIST(void *) libraries;
} Cache;

void cache_open(Cache *cache, Arena *arena, const char *folder);  // NULL: the user's default
void cache_close(Cache *cache);                                   // unloads the libraries

// The library that holds a key, loaded, or NULL.
void *cache_find(Cache *cache, uint64_t key);

// A workshop lives in the cache, or failing that among temporary files.
bool cache_open_workshop(Cache *cache);
void cache_close_workshop(Cache *cache);

// Past CACHE_MEGABYTES, removes the libraries that were used longest ago, down to three quarters.
void cache_prune(Cache *cache);

// Loads a library from the workshop, and files it under these keys if it can.
void *cache_add(Cache *cache, const char *library, const uint64_t *keys, uint32_t count);
