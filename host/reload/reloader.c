#include "host/reload/reloader.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/reload/watcher.h"
#include "host/thread.h"

// How long a load may keep a newer save waiting. Without any, a stream of saves would never be
// heard.
enum { GRACE_NANOSECONDS = 200000000 };

struct Reloader {
  Loader *loader;
  Watcher *watcher;
  char *path, *full_path;  // from malloc
  double rate;
  bool due, loading;

  // The load under way. Its thread owns these until it is done.
  uv_thread_t thread;
  atomic_bool done;
  uint64_t began;
  FileList files;
  LoadResult result;
};

// Messages give the path as it was typed. But if the working folder itself has been replaced, that
// leads to the old one.
static const char *current_path(const Reloader *reloader) {
  struct stat typed, full;
  if (stat(reloader->full_path, &full) != 0) return reloader->path;
  const bool same = stat(reloader->path, &typed) == 0 && typed.st_dev == full.st_dev &&
                    typed.st_ino == full.st_ino;
  return same ? reloader->path : reloader->full_path;
}

static void load(void *context) {
  Reloader *reloader = context;
  reloader->result = loader_attempt(reloader->loader, current_path(reloader), NULL, reloader->rate,
                                    &reloader->files);
  reloader->done = true;
}

static void discard(LoadResult result) {
  program_destroy(result.program);
  free(result.messages);
}

// A load that failed may not have come to them all, so the old ones are kept.
static void follow_files(void *context) {
  Reloader *reloader = context;
  FileList *files = &reloader->files;
  PUSH(&files->arena, files->paths, reloader->path);
  PUSH(&files->arena, files->paths, reloader->full_path);
  watcher_follow(reloader->watcher, files, !reloader->result.program);
}

static bool watch_files(Reloader *reloader) {
  const bool watched = arena_try(follow_files, reloader);
  arena_free(&reloader->files.arena);
  reloader->files = (FileList){0};
  return watched;
}

static void begin_load(Reloader *reloader) {
  reloader->began = uv_hrtime();
  reloader->done = false;
  watcher_mark(reloader->watcher);
  reloader->loading = thread_start(&reloader->thread, load, reloader);
  reloader->due = !reloader->loading;  // try again at the next poll
}

static bool end_load(Reloader *reloader, LoadResult *result) {
  uv_thread_join(&reloader->thread);
  reloader->loading = false;
  watch_files(reloader);
  *result = reloader->result;
  if (result->program || !(reloader->due || watcher_poll(reloader->watcher))) return true;
  discard(*result);
  return false;
}

LoadResult reloader_load_now(Reloader *reloader) {
  reloader->due = false;
  watcher_mark(reloader->watcher);
  load(reloader);
  watch_files(reloader);
  return reloader->result;
}

bool reloader_poll(Reloader *reloader, LoadResult *result) {
  if (reloader->loading && reloader->done && end_load(reloader, result)) return true;
  const bool saved = watcher_poll(reloader->watcher);
  if (!reloader->loading) {
    if (saved || reloader->due) begin_load(reloader);
  } else if (saved && uv_hrtime() - reloader->began > GRACE_NANOSECONDS) {
    reloader->due = true;
    loader_cancel(reloader->loader);
  }
  return false;
}

void reloader_wait(Reloader *reloader, int milliseconds) {
  watcher_wait(reloader->watcher, reloader->loading ? 1 : milliseconds);
}

// NULL if there is no memory.
static char *from_root(const char *path) {
  char folder[PATH_MAX], *full = NULL;
  if (path[0] == '/' || !getcwd(folder, sizeof folder)) return strdup(path);
  return asprintf(&full, "%s/%s", folder, path) < 0 ? NULL : full;
}

Reloader *reloader_create(Loader *loader, const char *path, double rate) {
  Reloader *reloader = malloc(sizeof *reloader);
  if (!reloader) return NULL;
  *reloader = (Reloader){loader, .path = strdup(path), .full_path = from_root(path), .rate = rate,
                         .due = true};
  if (reloader->path && reloader->full_path) reloader->watcher = watcher_create();
  if (reloader->watcher && watch_files(reloader)) return reloader;
  reloader_destroy(reloader);
  return NULL;
}

void reloader_destroy(Reloader *reloader) {
  if (!reloader) return;
  if (reloader->loading) {
    for (; !reloader->done; uv_sleep(1)) loader_cancel(reloader->loader);
    uv_thread_join(&reloader->thread);
    discard(reloader->result);
    arena_free(&reloader->files.arena);
  }
  watcher_destroy(reloader->watcher);
  free(reloader->path);
  free(reloader->full_path);
  free(reloader);
}
