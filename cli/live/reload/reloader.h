// Loads a patch now and after each save, on a thread of its own so that the controls stay alive.
#pragma once

#include <uv.h>

#include "cli/live/held_report.h"
#include "cli/patch/loader.h"

typedef struct Reloader Reloader;

typedef struct {
  Program *program;      // the caller's now; NULL if the load failed
  HeldReport *messages;  // for the caller to close before the next poll
  uint64_t began;        // by uv_hrtime
} Reload;

// NULL if there is no memory.
Reloader *reloader_create(uv_loop_t *loop, Loader *loader, const char *path, double rate);
void reloader_destroy(Reloader *reloader);  // once the loop's handles have closed

// Call it every few milliseconds. True if a load has ended. One that failed is passed over if a
// newer save is waiting, since it may have read half a file.
bool reloader_poll(Reloader *reloader, Reload *reload);
