#include "engine/backend/cache.h"

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { LARGEST_LIBRARY = 1 << 26 };

static bool is_private(const struct stat *status) {
  return status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

static const char *default_folder(Arena *arena) {
  const char *caches = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
  if (caches && *caches == '/') return arena_format(arena, "%s/instanter", caches);
  return home && *home == '/' ? arena_format(arena, "%s/.cache/instanter", home) : NULL;
}

static void make_folders(char *path) {
  for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
    *slash = '\0';
    mkdir(path, S_IRWXU);
  }
  mkdir(path, S_IRWXU);
}

void cache_open(Cache *cache, Arena *arena, const char *folder) {
  *cache = (Cache){.arena = arena};
  if (!folder || !*folder) folder = default_folder(arena);
  if (!folder) return;
  struct stat status;
  if (stat(folder, &status)) make_folders(arena_string(arena, folder));
  if (!stat(folder, &status) && S_ISDIR(status.st_mode) && is_private(&status))
    cache->folder = arena_string(arena, folder);
}

void cache_close(Cache *cache) {
  for (uint32_t i = 0; i < cache->libraries.count; i++) dlclose(cache->libraries.items[i]);
  cache->libraries.count = 0;
}

// Zero if the file is not one to trust. Loading a damaged library would crash, not fail.
static uint64_t content_hash(const char *path) {
  const int file = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
  if (file < 0) return 0;
  struct stat status;
  uint64_t hash = 0;
  if (!fstat(file, &status) && S_ISREG(status.st_mode) && is_private(&status) &&
      status.st_size > 0 && status.st_size < LARGEST_LIBRARY) {
    const size_t size = (size_t)status.st_size;
    char *bytes = malloc(size);
    if (bytes && read(file, bytes, size) == status.st_size) hash = hash_bytes(0, bytes, size);
    free(bytes);
  }
  close(file);
  return hash;
}

static void *load(Cache *cache, const char *path, uint64_t content) {
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (!library) return NULL;
  *hash_slot(cache->arena, &cache->opened, content) = cache->libraries.count;
  PUSH(cache->arena, cache->libraries, library);
  return library;
}

static const char *key_path(const Cache *cache, uint64_t key) {
  return arena_format(cache->arena, "%s/%016" PRIx64, cache->folder, key);
}

static const char *library_path(const Cache *cache, const char *folder, uint64_t content) {
  return arena_format(cache->arena, "%s/%016" PRIx64 ".so", folder, content);
}

void *cache_find(Cache *cache, uint64_t key) {
  char target[32] = "";
  if (!cache->folder || readlink(key_path(cache, key), target, sizeof target - 1) <= 0) return NULL;
  const uint64_t content = strtoull(target, NULL, 16);
  const uint32_t known = hash_find(&cache->opened, content);
  if (known != NONE) return cache->libraries.items[known];
  const char *path = library_path(cache, cache->folder, content);
  if (!content || content_hash(path) != content) return NULL;
  utimensat(AT_FDCWD, path, NULL, 0);  // pruning goes by this time
  return load(cache, path, content);
}

bool cache_open_workshop(Cache *cache) {
  const char *places[] = {cache->folder, getenv("TMPDIR"), "/tmp"};
  for (size_t i = 0; i < COUNT_OF(places) && !cache->workshop; i++) {
    cache->keeps = i == 0;
    if (places[i] && *places[i])
      cache->workshop = mkdtemp(arena_format(cache->arena, "%s/instanter-XXXXXX", places[i]));
  }
  return cache->workshop;
}

static void remove_workshop(const char *path) {
  DIR *folder = opendir(path);
  for (const struct dirent *entry; folder && (entry = readdir(folder));)
    unlinkat(dirfd(folder), entry->d_name, 0);
  if (folder) closedir(folder);
  rmdir(path);
}

void cache_close_workshop(Cache *cache) {
  if (cache->workshop) remove_workshop(cache->workshop);
  cache->workshop = NULL;
}

typedef struct {
  const char *path;
  time_t used;
  off_t size;
} Kept;

static int compare_use(const void *a, const void *b) {
  const Kept *x = a, *y = b;
  return (x->used > y->used) - (x->used < y->used);
}

// The user may have named any folder, so only files with our own kind of name are touched.
static bool is_named(const char *name, const char *ending) {
  enum { DIGITS = 16 };
  return strspn(name, "0123456789abcdef") == DIGITS && !strcmp(name + DIGITS, ending);
}

void cache_prune(Cache *cache) {
  enum { DAY = 24 * 60 * 60 };
  LIST(Kept) libraries = {0};
  LIST(const char *) keys = {0};
  off_t total = 0;
  DIR *folder = cache->folder ? opendir(cache->folder) : NULL;
  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    const char *path = arena_format(cache->arena, "%s/%s", cache->folder, entry->d_name);
    struct stat status;
    if (is_named(entry->d_name, "")) {
      PUSH(cache->arena, keys, path);
    } else if (is_named(entry->d_name, ".so") && !lstat(path, &status)) {
      PUSH(cache->arena, libraries, (Kept){path, status.st_mtime, status.st_size});
      total += status.st_size;
    } else if (!strncmp(entry->d_name, "instanter-", strlen("instanter-")) &&
               !lstat(path, &status) && S_ISDIR(status.st_mode) &&
               status.st_mtime < time(NULL) - DAY) {
      remove_workshop(path);  // of a process that was killed
    }
  }
  if (folder) closedir(folder);
  const off_t limit = (off_t)CACHE_MEGABYTES << 20;
  if (!libraries.items || total <= limit) return;
  qsort(libraries.items, libraries.count, sizeof(Kept), compare_use);
  for (uint32_t i = 0; total > limit / 4 * 3; i++) {
    unlink(libraries.items[i].path);
    total -= libraries.items[i].size;
  }
  for (uint32_t i = 0; i < keys.count; i++)
    if (access(keys.items[i], F_OK)) unlink(keys.items[i]);
}

void *cache_add(Cache *cache, const char *library, const uint64_t *keys, uint32_t count) {
  chmod(library, S_IRWXU);
  const uint64_t content = content_hash(library);
  if (!content) return NULL;
  const char *kept = cache->keeps ? library_path(cache, cache->folder, content) : NULL;
  if (!kept || rename(library, kept)) return load(cache, library, content);
  const char *link = arena_format(cache->arena, "%s/link", cache->workshop);
  for (uint32_t i = 0; i < count; i++)
    if (symlink(strrchr(kept, '/') + 1, link) || rename(link, key_path(cache, keys[i])))
      unlink(link);
  return load(cache, kept, content);
}
