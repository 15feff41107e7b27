// A watch on a file dies when an editor renames another over it, and one on its folder dies with
// the folder. So events are only hints to look at the files now; four times a second we look
// anyway, and set all the watches anew.
#include "host/reload/watcher.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <uv.h>

#include "engine/base/hash.h"
#include "engine/base/path.h"

enum {
  MOST_FOLDERS = 64,           // that give hints; files in others are still looked at
  LARGEST_READ = 1 << 20,      // bytes; a larger file is known by its stamp alone
  SETTLE_MILLISECONDS = 2,     // from a hint to the look, for the rest of the save
  ROUTINE_MILLISECONDS = 250,  // between looks without a hint
  RECENT_SECONDS = 2,          // the coarsest clock of a file system
};

// Seconds that a large file must be left alone, or each part of a long bounce would be loaded.
#define QUIET 0.2

// Stamps and contents are hashes, and 0 for a file that is absent or empty.
typedef struct {
  const char *path;
  uint64_t stamp, content;                // at the last look
  uint64_t marked_stamp, marked_content;  // at the last mark
  bool growing;                           // large, and written a moment ago
  double touched;                         // its ctime, which no program can set back
} File;

struct Watcher {
  uv_loop_t loop;  // its own, since the host may have none
  Arena arena;
  LIST(File) files;
  uv_fs_event_t folders[MOST_FOLDERS];
  uint64_t next_look, next_routine;  // on the loop's clock
  double marked;                     // on the wall clock
  bool changed;
};

static double wall_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double seconds_of(uv_timespec_t time) {
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static uint64_t hash_content(const char *path) {
  const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) return 0;
  uint64_t hash = 0;
  for (size_t total = 0; total <= LARGEST_READ;) {
    uint64_t words[512] = {0};
    const ssize_t size = read(descriptor, words, sizeof words);
    if (size <= 0) break;
    total += (size_t)size;
    for (size_t i = 0; i * sizeof *words < (size_t)size; i++) hash = hash_mix(hash, words[i]);
  }
  close(descriptor);
  return hash;
}

static void look_at(File *file) {
  uv_fs_t request;
  const bool found = uv_fs_stat(NULL, &request, file->path, NULL) == 0;
  const uv_stat_t status = request.statbuf;
  uv_fs_req_cleanup(&request);
  if (!found || !S_ISREG(status.st_mode) || !status.st_size) {
    file->stamp = file->content = 0;
    return;
  }
  const double touched = seconds_of(status.st_ctim), age = wall_clock() - touched;
  const bool large = status.st_size > LARGEST_READ;
  const uint64_t stamp =
      hash_number(hash_mix(status.st_ino, status.st_size), seconds_of(status.st_mtim));
  // Two saves can share a stamp if they come within one tick of the file system's clock.
  if (stamp != file->stamp || touched != file->touched || age < RECENT_SECONDS)
    file->content = large ? stamp : hash_content(file->path);
  file->growing = large && fabs(age) < QUIET;
  file->stamp = stamp;
  file->touched = touched;
}

static void look(Watcher *watcher) {
  watcher->changed = false;
  for (uint32_t i = 0; i < watcher->files.count; i++) {
    File *file = &watcher->files.items[i];
    look_at(file);
    watcher->changed |= file->content && !file->growing && file->content != file->marked_content;
  }
  watcher->next_look = watcher->next_routine;
}

static void on_hint(uv_fs_event_t *folder, const char *name, int events, int status) {
  (void)name, (void)events, (void)status;
  Watcher *watcher = folder->data;
  const uint64_t soon = uv_now(&watcher->loop) + SETTLE_MILLISECONDS;
  if (soon < watcher->next_look) watcher->next_look = soon;
}

// For each file, the folder of its path and that of its real path, which differ for a link.
static void watch_folders(Watcher *watcher) {
  for (uint32_t i = 0; i < MOST_FOLDERS; i++) uv_fs_event_stop(&watcher->folders[i]);
  Arena arena = {0};
  HashTable watched = {0};
  uint32_t count = 0;
  for (uint32_t i = 0; i < 2 * watcher->files.count && count < MOST_FOLDERS; i++) {
    char real[PATH_MAX];
    const char *path = watcher->files.items[i / 2].path;
    if (i % 2 && !(path = realpath(path, real))) continue;
    const char *folder = path_beside(&arena, path, ".");
    uint32_t *slot = hash_slot(&arena, &watched, hash_text(0, folder));
    if (*slot != NONE) continue;
    *slot = count;
    if (uv_fs_event_start(&watcher->folders[count], on_hint, folder, 0) == 0) count++;
  }
  arena_free(&arena);
  watcher->next_routine = uv_now(&watcher->loop) + ROUTINE_MILLISECONDS;
}

Watcher *watcher_create(void) {
  Watcher *watcher = calloc(1, sizeof *watcher);
  const int error = watcher ? uv_loop_init(&watcher->loop) : UV_ENOMEM;
  if (error) {
    free(watcher);
    errno = -error;
    return NULL;
  }
  for (uint32_t i = 0; i < MOST_FOLDERS; i++) {
    uv_fs_event_init(&watcher->loop, &watcher->folders[i]);
    watcher->folders[i].data = watcher;
  }
  return watcher;
}

void watcher_destroy(Watcher *watcher) {
  if (!watcher) return;
  for (uint32_t i = 0; i < MOST_FOLDERS; i++) uv_close((uv_handle_t *)&watcher->folders[i], NULL);
  uv_run(&watcher->loop, UV_RUN_DEFAULT);
  uv_loop_close(&watcher->loop);
  arena_free(&watcher->arena);
  free(watcher);
}

void watcher_wait(Watcher *watcher, int milliseconds) {
  const int64_t until_look = (int64_t)(watcher->next_look - uv_now(&watcher->loop));
  if (until_look < milliseconds) milliseconds = until_look > 0 ? (int)until_look : 0;
  poll(&(struct pollfd){.fd = uv_backend_fd(&watcher->loop), .events = POLLIN}, 1, milliseconds);
}

bool watcher_poll(Watcher *watcher) {
  uv_run(&watcher->loop, UV_RUN_NOWAIT);
  const uint64_t now = uv_now(&watcher->loop);
  if (now >= watcher->next_routine) watch_folders(watcher);
  if (now >= watcher->next_look) look(watcher);
  return watcher->changed;
}

void watcher_mark(Watcher *watcher) {
  watcher->marked = wall_clock();
  look(watcher);
  for (uint32_t i = 0; i < watcher->files.count; i++) {
    File *file = &watcher->files.items[i];
    file->marked_stamp = file->stamp;
    file->marked_content = file->content;
  }
  watcher->changed = false;
}

// What a file that the load found by itself was at the mark, as far as one can tell.
static File first_sight(const Watcher *watcher, const char *path) {
  File file = {.path = path};
  look_at(&file);
  if (file.touched < watcher->marked || file.touched > wall_clock()) {
    file.marked_stamp = file.stamp;
    file.marked_content = file.content;
  }
  return file;
}

void watcher_follow(Watcher *watcher, const FileList *files, bool keep) {
  Arena old_arena = watcher->arena;
  const File *old = watcher->files.items;
  const uint32_t old_count = watcher->files.count;
  HashTable known = {0}, listed = {0};
  for (uint32_t i = 0; i < old_count; i++)
    *hash_slot(&old_arena, &known, hash_text(0, old[i].path)) = i;

  watcher->arena = (Arena){0};
  memset(&watcher->files, 0, sizeof watcher->files);
  const uint32_t kept = keep ? old_count : 0;
  for (uint32_t i = 0; i < kept + files->paths.count; i++) {
    const char *path = i < kept ? old[i].path : files->paths.items[i - kept];
    uint32_t *slot = hash_slot(&old_arena, &listed, hash_text(0, path));
    if (*slot != NONE) continue;
    *slot = i;
    const uint32_t index = hash_find(&known, hash_text(0, path));
    File file = index < old_count ? old[index] : first_sight(watcher, path);
    look_at(&file);
    if (file.stamp != file.marked_stamp) file.marked_content = 0;
    file.path = arena_string(&watcher->arena, path);
    PUSH(&watcher->arena, watcher->files, file);
  }
  arena_free(&old_arena);
  watch_folders(watcher);
  look(watcher);
}
