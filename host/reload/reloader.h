// Loads a patch now and after each save, on a thread of its own so that the controls stay alive.
#pragma once

#include "host/loader.h"

typedef struct Reloader Reloader;

// The first load begins at the first poll. NULL with errno set.
Reloader *reloader_create(Loader *loader, const char *path, double rate);
void reloader_destroy(Reloader *reloader);  // takes NULL

// In place of the first poll: the first load, on this thread.
LoadResult reloader_load_now(Reloader *reloader);

// Call it every few milliseconds. True if a load has ended. One that failed is passed over if a
// newer save is waiting, since it may have read half a file.
bool reloader_poll(Reloader *reloader, LoadResult *result);

// Sleeps until the next poll is due, and no longer than this.
void reloader_wait(Reloader *reloader, int milliseconds);
