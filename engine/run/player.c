// The control thread's half of a Player.
#include <stdlib.h>

#include "engine/run/stage.h"

static const double LEAD_SECONDS = 0.15;  // longer than any wait between polls

Player *player_create(const PlayerOptions *options) {
  Player *player = calloc(1, sizeof *player);
  if (!player) return NULL;
  player->options = *options;
  player->fade = (uint32_t)fmin(round(fmax(options->fade, 0) * options->rate), INT32_MAX);
  return player;
}

static void act_destroy(Act *act) {
  if (!act) return;
  transfer_free(&act->transfer);
  program_destroy(act->program);
  free(act);
}

static void prepare(const Player *player, Act *act, Arena *scratch) {
  Act *last = player->newest;
  Program *program = act->program;
  Arena *arena = &act->transfer.arena;
  const Equations *equations = program->schedule.equations;
  transfer_plan(&act->transfer, scratch, last ? last->program : NULL, last ? &last->transfer : NULL,
                program, player->fade);
  if (player->options.live) transfer_touch(&act->transfer);
  guard_create(&act->guard, arena, program, player->options.live);
  act->reported = NEW(arena, bool, program->schedule.parts.count);
  act->probes = NEW(arena, const double *, equations->probes.count);
  for (uint32_t i = 0; i < equations->probes.count; i++)
    act->probes[i] = instance_buffer(&program->instance, equations->probes.items[i].value);
  for (uint32_t i = 0; i < equations->controls.count; i++)
    *hash_slot(arena, &act->controls, hash_text(0, equations->controls.items[i].name)) = i;
  act->beat_control = hash_find(&act->controls, hash_text(0, BEAT_SO_FAR));
  act->compiling = program->native.has_thread;
  if (last) transfer_commit(&act->transfer, &last->transfer, scratch);
}

__attribute__((noinline)) static bool prepare_or_escape(const Player *player, Act *act,
                                                        Arena *scratch) {
  if (setjmp(*scratch->escape)) return false;
  prepare(player, act, scratch);
  return true;
}

static Act *act_create(const Player *player, Program *program) {
  Act *act = calloc(1, sizeof *act);
  if (!act) {
    program_destroy(program);
    return NULL;
  }
  act->program = program;
  jmp_buf escape;
  Arena scratch = {.escape = act->transfer.arena.escape = &escape};
  const bool prepared = prepare_or_escape(player, act, &scratch);
  act->transfer.arena.escape = NULL;
  arena_free(&scratch);
  if (prepared) return act;
  act_destroy(act);
  return NULL;
}

void player_destroy(Player *player) {
  if (!player) return;
  program_destroy(player->waiting);
  act_destroy(player->leaving);
  act_destroy(player->newest);
  free(player);
}

void player_load(Player *player, Program *program) {
  program_destroy(player->waiting);
  player->waiting = program;
}

static void send(Player *player, Command command) {
  player->commands[queue_back(&player->command_queue, COMMANDS)] = command;
  queue_push(&player->command_queue);
}

static void describe(const Player *player, const Notice *notice, PlayerEvent *event) {
  static const struct {
    PlayerEventKind kind;
    const char *what, *then;
  } texts[] = {
      [NOTICE_RUNAWAY] = {PLAYER_RUNAWAY, "the signal ran away", NULL},
      [NOTICE_NOT_FINITE] = {PLAYER_RUNAWAY, "the signal became infinite or not a number", NULL},
      [NOTICE_UNSTABLE] =
          {PLAYER_UNSTABLE, "this zero-delay loop became instantaneously unstable",
           "; it is silent while its gain is 1 or more (z1 would delay it by a sample)"},
      [NOTICE_UNCONVERGED] = {
          PLAYER_UNCONVERGED, "this nonlinear loop did not converge",
          "; its equations may have no solution there, and the nearest was used"}};
  const char *then = texts[notice->kind].then;
  if (!then) then = player->options.live ? "; that part is reset and muted until it behaves" : "";
  *event = (PlayerEvent){.kind = texts[notice->kind].kind, .location = notice->location};
  snprintf(event->message, sizeof event->message, "%s at %.3f s%s", texts[notice->kind].what,
           (double)notice->time / player->options.rate, then);
}

static void pass_on(Player *player, PlayerEvent *event) {
  Act *act = act_create(player, player->waiting);
  player->waiting = NULL;
  if (!act) {
    *event = (PlayerEvent){.kind = PLAYER_REFUSED,
                           .message = "there is no memory for the patch's delay lines"};
    return;
  }
  *event = (PlayerEvent){.kind = PLAYER_LOADED,
                         .kept = act->transfer.kept,
                         .added = act->transfer.added,
                         .dropped = act->transfer.dropped};
  player->leaving = player->newest;
  player->newest = act;
  send(player, (Command){.act = act});
}

static bool compiler_has_failed(Act *act, PlayerEvent *event) {
  if (!act || !act->compiling || act->program->native.state == NATIVE_BUSY) return false;
  act->compiling = false;
  *event = (PlayerEvent){.kind = PLAYER_INTERPRETED};
  snprintf(event->message, sizeof event->message, "%.200s; using the interpreter, which is slower",
           act->program->native.reason);
  return act->program->native.state == NATIVE_FAILED;
}

// A quantized program stays here until just before its time, so that a newer one can replace it.
static uint32_t frames_to_hold(const Player *player) {
  const uint32_t lead = (uint32_t)(LEAD_SECONDS * player->options.rate);
  const uint32_t wait = atomic_load_explicit(&player->frames_to_start, memory_order_relaxed);
  return wait > lead ? wait - lead : 0;
}

bool player_poll(Player *player, PlayerEvent *event) {
  while (queue_length(&player->notice_queue)) {
    const Notice notice = player->notices[queue_front(&player->notice_queue, NOTICES)];
    queue_pop(&player->notice_queue);
    if (notice.kind != NOTICE_RETIRED) {
      describe(player, &notice, event);
      return true;
    }
    act_destroy(notice.act);
    player->leaving = NULL;
  }
  if (compiler_has_failed(player->newest, event)) return true;
  if (!player->waiting || player->leaving || queue_length(&player->command_queue) == COMMANDS ||
      frames_to_hold(player))
    return false;
  pass_on(player, event);
  return true;
}

const Program *player_program(const Player *player) {
  return player->newest ? player->newest->program : NULL;
}

uint32_t player_fade_left(const Player *player) {
  if (player->fading)
    return (uint32_t)(player->playing->transfer.start + player->fade - player->time);
  if (player->playing == player->newest || !player->leaving)
    return player->waiting ? frames_to_hold(player) : 0;
  return player->fade + (player->due > player->time ? (uint32_t)(player->due - player->time) : 0);
}

bool player_set(Player *player, const char *name, double value) {
  const uint32_t control =
      player->newest ? hash_find(&player->newest->controls, hash_text(0, name)) : NONE;
  // The queue only fills if the audio thread has stopped, and then nobody is listening.
  if (control != NONE && queue_length(&player->command_queue) < COMMANDS)
    send(player, (Command){.control = control, .value = value});
  return control != NONE;
}

uint64_t player_unconverged(const Player *player) {
  return atomic_load_explicit(&player->unconverged, memory_order_relaxed);
}
