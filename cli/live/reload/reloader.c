#include "cli/live/reload/reloader.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/live/reload/watcher.h"

// How long a load may keep a newer save waiting. Without any, a stream of saves would never be
// heard.
enum { GRACE_NANOSECONDS = 200000000 };

struct Reloader {
  Loader *loader;
  Watcher *watcher;
  Arena arena;
  const char *path, *full_path;
  double rate;
  bool due, loading;

  // The load under way. Its thread owns these until it is done.
  uv_thread_t thread;
  atomic_bool done;
  uint64_t began;
  FileList files;
  HeldReport messages;
  Program *program;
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
  reloader->program = loader_load(reloader->loader, current_path(reloader), reloader->rate,
                                  &reloader->files, &reloader->messages.report);
  reloader->done = true;
}

static void follow_files(Reloader *reloader, bool keep) {
  FileList *files = &reloader->files;
  PUSH(&files->arena, files->paths, reloader->path);
  PUSH(&files->arena, files->paths, reloader->full_path);
  watcher_follow(reloader->watcher, files, keep);
  arena_free(&files->arena);
  *files = (FileList){0};
}

static void begin_load(Reloader *reloader) {
  reloader->began = uv_hrtime();
  reloader->done = false;
  watcher_mark(reloader->watcher);
  held_report_open(&reloader->messages);
  reloader->loading = uv_thread_create(&reloader->thread, load, reloader) == 0;
  reloader->due = !reloader->loading;  // try again at the next poll
  if (reloader->due) held_report_close(&reloader->messages, NULL);
}

static bool end_load(Reloader *reloader, Reload *reload) {
  uv_thread_join(&reloader->thread);
  reloader->loading = false;
  follow_files(reloader, !reloader->program);  // a failed load may not have come to them all
  *reload = (Reload){reloader->program, &reloader->messages, reloader->began};
  if (reloader->program || !(reloader->due || watcher_poll(reloader->watcher))) return true;
  held_report_close(&reloader->messages, NULL);
  return false;
}

bool reloader_poll(Reloader *reloader, Reload *reload) {
  if (reloader->loading && reloader->done && end_load(reloader, reload)) return true;
  const bool saved = watcher_poll(reloader->watcher);
  if (!reloader->loading) {
    if (saved || reloader->due) begin_load(reloader);
  } else if (saved && uv_hrtime() - reloader->began > GRACE_NANOSECONDS) {
    reloader->due = true;
    loader_cancel(reloader->loader);
  }
  return false;
}

Reloader *reloader_create(uv_loop_t *loop, Loader *loader, const char *path, double rate) {
  Reloader *reloader = calloc(1, sizeof *reloader);
  Watcher *watcher = reloader ? watcher_create(loop) : NULL;
  if (!watcher) {
    free(reloader);
    return NULL;
  }
  *reloader =
      (Reloader){loader, watcher, .path = path, .full_path = path, .rate = rate, .due = true};
  char folder[PATH_MAX];
  if (path[0] != '/' && getcwd(folder, sizeof folder))
    reloader->full_path = arena_format(&reloader->arena, "%s/%s", folder, path);
  follow_files(reloader, false);
  return reloader;
}

void reloader_destroy(Reloader *reloader) {
  if (!reloader) return;
  if (reloader->loading) {
    for (; !reloader->done; uv_sleep(1)) loader_cancel(reloader->loader);
    uv_thread_join(&reloader->thread);
    if (reloader->program) program_destroy(reloader->program);
    held_report_close(&reloader->messages, NULL);
    arena_free(&reloader->files.arena);
  }
  watcher_destroy(reloader->watcher);
  arena_free(&reloader->arena);
  free(reloader);
}
