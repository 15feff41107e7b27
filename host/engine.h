// The inside of an engine: what each of its threads owns.
#pragma once

#include <uv.h>

#include "engine/limits.h"
#include "host/agenda.h"
#include "host/host.h"
#include "host/news.h"
#include "host/ports.h"
#include "host/reload/reloader.h"

enum { MOST_UNCLAIMED = 256 };

// The audio thread's.
typedef struct {
  const PatchPorts *ports;  // of the program that is playing, or NULL
  uint64_t frame;
  KeyboardState keys;
  Gesture unclaimed[MOST_UNCLAIMED];  // values for params that the program does not have
  uint32_t unclaimed_count;
  double inputs[MOST_CHANNELS][BLOCK], outputs[MOST_CHANNELS][BLOCK];
} Performer;

struct Instanter {
  Player *player;
  double rate;
  bool watches;
  Agenda agenda;
  Performer performer;
  Listener *listener;  // or NULL
  void *listener_context;

  // The control thread's.
  Loader *loader;
  Reloader *reloader;     // NULL while nothing is watched
  const Program *newest;  // it may still be waiting for a fade to end
  uint64_t newest_began;  // by uv_hrtime
  bool has_played, compiler_failed;
  News news;

  // With `instanter_attend`.
  uv_thread_t attendant;
  bool attended;
  atomic_bool dismissed;
  InstanterHandler *handler;
  void *context;
};

// In perform.c.
void performer_prepare(Instanter *engine);
void performer_start(void *context, const Program *program, const Program *before);
