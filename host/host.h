// What the command line asks of an engine beyond instanter.h. Unlike that, it promises nothing.
#pragma once

#include "engine/run/player.h"
#include "host/instanter.h"
#include "host/loader.h"

#define DEFAULT_FADE 0.02  // seconds

// It takes the loader, even on failure; with none, it plays only what it is offered. The player's
// `started`, `probed` and `context` are the engine's own. NULL if there is no memory.
Instanter *host_create(Loader *loader, PlayerOptions options, bool watches);

// Before the first load: makes probes run, and has them passed on as by PlayerOptions.probed.
typedef void Listener(void *context, const Player *player, const Program *program,
                      const double *const *signals, uint32_t frames);
void host_listen(Instanter *engine, Listener *listener, void *context);

// As `instanter_load` with INSTANTER_WATCH, but it does not wait. False if there is no memory.
bool host_watch(Instanter *engine, const char *path);

// Takes a program that a Loader made, and plays it from the next poll on.
void host_offer(Instanter *engine, Program *program);

// For questions, and for timing it bare. The engine alone gives it programs and polls it.
Player *host_player(const Instanter *engine);

// What the player said, for an INSTANTER_LOADED or an INSTANTER_FAULT.
const PlayerEvent *host_event_cause(const InstanterEvent *event);

// As `instanter_set` at frame 0, and all on one sample. There may be up to MOST_TOGETHER.
enum { MOST_TOGETHER = 256 };
bool host_set_together(Instanter *engine, const Setting *settings, size_t count);
