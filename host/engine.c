// The control thread's half of an engine: it loads, passes programs on, and tells what happened.
#include "host/engine.h"

#include <errno.h>
#include <stdlib.h>

#include "host/thread.h"

const char *instanter_version(void) { return INSTANTER_VERSION; }

static void pass_probes(void *context, const Program *program, const double *const *signals,
                        uint32_t frames) {
  const Instanter *engine = context;
  if (engine->listener)
    engine->listener(engine->listener_context, engine->player, program, signals, frames);
}

void host_listen(Instanter *engine, Listener *listener, void *context) {
  engine->listener = listener;
  engine->listener_context = context;
  loader_compiling(engine->loader)->probes = true;
}

Instanter *host_create(Loader *loader, PlayerOptions options, bool watches) {
  Instanter *engine = calloc(1, sizeof *engine);
  options.started = performer_start;
  options.probed = pass_probes;
  options.context = engine;
  Player *player = engine ? player_create(&options) : NULL;
  if (!player) {
    loader_destroy(loader);
    free(engine);
    return NULL;
  }
  engine->player = player;
  engine->rate = options.rate;
  engine->watches = watches;
  engine->loader = loader;
  if (loader) loader_compiling(loader)->hurry = options.live;
  performer_prepare(engine);
  return engine;
}

void instanter_destroy(Instanter *engine) {
  if (!engine) return;
  engine->dismissed = true;
  if (engine->attended) uv_thread_join(&engine->attendant);
  reloader_destroy(engine->reloader);
  loader_destroy(engine->loader);
  player_destroy(engine->player);
  news_free(&engine->news);
  free(engine);
}

Player *host_player(const Instanter *engine) { return engine->player; }

// Loading

void host_offer(Instanter *engine, Program *program) {
  player_load(engine->player, program);
  engine->newest = program;
  engine->newest_began = uv_hrtime();
}

static void take_result(Instanter *engine, LoadResult result) {
  if (result.program && (!result.messages || !*result.messages))
    free(result.messages);
  else
    news_add(&engine->news, result.program ? INSTANTER_NOTE : INSTANTER_ERROR, result.messages,
             NULL);
  if (!result.program) return;
  host_offer(engine, result.program);
  engine->newest_began = result.began;
}

static void announce_load(Instanter *engine, const PlayerEvent *event) {
  const Location where = {program_graph(engine->newest)->path, 0};
  const double milliseconds = (double)(uv_hrtime() - engine->newest_began) / 1e6;
  if (engine->has_played)
    news_tell(&engine->news, INSTANTER_LOADED, event, where,
              "reloaded in %.0f ms: %u node%s kept, %u added, %u dropped", milliseconds,
              event->kept, event->kept == 1 ? "" : "s", event->added, event->dropped);
  else
    news_tell(&engine->news, INSTANTER_LOADED, event, where, "loaded in %.0f ms", milliseconds);
  engine->has_played = true;
}

static void pass_on(Instanter *engine, InstanterEventKind kind, const PlayerEvent *event) {
  news_tell(&engine->news, kind, event, event->location, "%s", event->message);
}

static void hear_player(void *context) {
  Instanter *engine = context;
  for (PlayerEvent event; player_poll(engine->player, &event);) {
    switch (event.kind) {
      case PLAYER_LOADED: announce_load(engine, &event); break;
      case PLAYER_REFUSED:
        engine->newest = player_program(engine->player);
        pass_on(engine, INSTANTER_ERROR, &event);
        break;
      case PLAYER_INTERPRETED:  // a broken compiler fails at each save, and once is enough to hear
        if (!engine->compiler_failed) pass_on(engine, INSTANTER_NOTE, &event);
        engine->compiler_failed = true;
        break;
      case PLAYER_RUNAWAY:
      case PLAYER_UNSTABLE:
      case PLAYER_UNCONVERGED: pass_on(engine, INSTANTER_FAULT, &event); break;
    }
  }
}

static void tend_player(Instanter *engine) {
  if (arena_try(hear_player, engine)) return;
  engine->newest = player_program(engine->player);
  news_add(&engine->news, INSTANTER_ERROR, NULL, NULL);
}

static bool conclude(Instanter *engine, LoadResult result) {
  take_result(engine, result);
  tend_player(engine);
  return result.program && engine->newest == result.program;
}

static void stop_watching(Instanter *engine) {
  reloader_destroy(engine->reloader);
  engine->reloader = NULL;
}

bool host_watch(Instanter *engine, const char *path) {
  stop_watching(engine);
  engine->reloader = reloader_create(engine->loader, path, engine->rate);
  return engine->reloader;
}

static bool refuse(Instanter *engine, const char *path, const char *reason) {
  news_tell(&engine->news, INSTANTER_ERROR, NULL, (Location){path, 0}, "cannot load: %s", reason);
  return false;
}

bool instanter_load(Instanter *engine, const char *path) {
  if (!path) return refuse(engine, NULL, "the path is NULL");
  if (!engine->watches)
    return conclude(engine, loader_attempt(engine->loader, path, NULL, engine->rate, NULL));
  if (!host_watch(engine, path)) return refuse(engine, path, strerror(errno));
  return conclude(engine, reloader_load_now(engine->reloader));
}

bool instanter_load_text(Instanter *engine, const char *text, const char *path) {
  if (!path) path = "patch.lua";
  if (!text) return refuse(engine, path, "the text is NULL");
  stop_watching(engine);
  return conclude(engine, loader_attempt(engine->loader, path, text, engine->rate, NULL));
}

// Events

const InstanterEvent *instanter_poll(Instanter *engine) {
  if (!engine->news.count) {
    LoadResult result;
    if (engine->reloader && reloader_poll(engine->reloader, &result)) take_result(engine, result);
    tend_player(engine);
  }
  return news_take(&engine->news);
}

static void attend(void *context) {
  enum { IDLE_MILLISECONDS = 20 };
  Instanter *engine = context;
  while (!engine->dismissed) {
    const InstanterEvent *event = instanter_poll(engine);
    if (event && engine->handler) engine->handler(engine->context, event);
    if (event) continue;
    if (engine->reloader)
      reloader_wait(engine->reloader, IDLE_MILLISECONDS);
    else
      uv_sleep(IDLE_MILLISECONDS);
  }
}

bool instanter_attend(Instanter *engine, InstanterHandler *handler, void *context) {
  if (engine->attended) {
    errno = EBUSY;
    return false;
  }
  engine->handler = handler;
  engine->context = context;
  engine->attended = thread_start(&engine->attendant, attend, engine);
  return engine->attended;
}

// The newest patch

size_t instanter_inputs(const Instanter *engine) {
  return engine->newest ? program_equations(engine->newest)->inputs : 0;
}

size_t instanter_outputs(const Instanter *engine) {
  return engine->newest ? program_graph(engine->newest)->outputs.count : 0;
}

bool instanter_takes_midi(const Instanter *engine) {
  return engine->newest && wiring_takes_midi(&ports_of(engine->newest)->wiring);
}

double instanter_latency(const Instanter *engine) {
  return engine->newest ? ports_of(engine->newest)->latency : 0;
}

const InstanterParam *instanter_param(const Instanter *engine, size_t index) {
  const PatchPorts *ports = engine->newest ? ports_of(engine->newest) : NULL;
  return ports && index < ports->params.count ? &ports->params.items[index] : NULL;
}
