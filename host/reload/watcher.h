// Tells when one of a patch's files has been saved, however the editor went about it.
#pragma once

#include "lua/sandbox.h"

typedef struct Watcher Watcher;

Watcher *watcher_create(void);  // NULL with errno set
void watcher_destroy(Watcher *watcher);

// Sleeps until there may be something for a poll to find, and no longer than this.
void watcher_wait(Watcher *watcher, int milliseconds);

// Call it every few milliseconds. True while a file differs from what it was at the last mark. One
// that is absent, empty, or large and still being written is in the middle of a save, and does not
// count.
bool watcher_poll(Watcher *watcher);

// Call it as a load begins.
void watcher_mark(Watcher *watcher);

// Call it as a load ends, with the files that it read; `keep` adds them to those being watched. A
// file that was written during the load counts as changed, whatever it now holds.
void watcher_follow(Watcher *watcher, const FileList *files, bool keep);
