// The audio thread's half of a Player. Nothing here allocates, locks or does I/O.
#include "engine/run/loop.h"
#include "engine/run/stage.h"

// Samples that a block may copy into delay lines that have grown: some tens of microseconds.
enum { COPY_BUDGET = 1 << 15 };

// The last slot is kept for a retirement, which must not be lost.
static void notify(Player *player, Notice notice) {
  if (notice.kind != NOTICE_RETIRED && queue_length(&player->notice_queue) >= NOTICES - 1) return;
  player->notices[queue_back(&player->notice_queue, NOTICES)] = notice;
  queue_push(&player->notice_queue);
}

static uint32_t fade_left(const Player *player) {
  return (uint32_t)(player->playing->transfer.start + player->fade - player->time);
}

static void end_fade_if_due(Player *player) {
  if (!player->fading || fade_left(player)) return;
  Act *act = player->fading;
  player->fading = NULL;
  transfer_end(&player->playing->transfer);
  notify(player, (Notice){.kind = NOTICE_RETIRED, .act = act});
}

// Until a fade that starts then would end on a multiple of the quantum.
static uint32_t frames_to_start(const Player *player) {
  const double quantum = player->options.quantize, speed = player->beats_a_frame;
  if (!(quantum > 0 && speed > 0)) return 0;
  const double soonest = player->beat + (player->fade - 0.5) * speed;
  const double wait = (ceil(soonest / quantum) * quantum - soonest) / speed;
  return wait > 0 ? (uint32_t)fmin(wait, INT32_MAX) : 0;
}

static void follow_clock(Player *player, uint32_t frames) {
  const Instance *instance = &player->playing->program->instance;
  const WatchedList *clocks = &instance->equations->clocks;
  if (clocks->count && player->playing->guard.sound_frames == frames) {
    player->beats_a_frame = instance_buffer(instance, clocks->items[1].value)[frames - 1];
    player->beat =
        instance_buffer(instance, clocks->items[0].value)[frames - 1] + player->beats_a_frame;
  } else {
    player->beat += player->beats_a_frame * frames;
  }
  atomic_store_explicit(&player->frames_to_start, frames_to_start(player), memory_order_relaxed);
}

static void set_control(const Player *player, Act *act, uint32_t control, double value) {
  instance_turn(&act->program->instance, control, value);
  guard_forgive(&act->guard, player->time);
}

static bool start_act(Player *player, Act *act) {
  if (!player->due) player->due = player->time + frames_to_start(player);
  const size_t budget = player->options.live ? COPY_BUDGET : SIZE_MAX / 2;
  if (!transfer_catch_up(&act->transfer, player->time, budget) || player->time < player->due)
    return false;
  player->due = 0;
  if (player->playing) guard_clean(&player->playing->guard);
  transfer_apply(&act->transfer, player->time);
  guard_start(&act->guard);
  if (act->beat_control != NONE && player->beats_a_frame != 0)
    set_control(player, act, act->beat_control,
                player->beat / player->beats_a_frame - (double)player->time);
  player->fading = player->playing;
  player->playing = act;
  if (player->options.started)
    player->options.started(player->options.context, act->program,
                            player->fading ? player->fading->program : NULL);
  end_fade_if_due(player);
  return true;
}

void player_set_now(Player *player, uint32_t control, double value) {
  set_control(player, player->playing, control, value);
  const uint32_t old = player->playing->transfer.old_knobs[control];
  if (player->fading && old != NONE) set_control(player, player->fading, old, value);
}

double player_target(const Player *player, uint32_t control) {
  return player->playing->program->instance.machine.knobs[control].target;
}

static void take_commands(Player *player) {
  for (uint32_t count = queue_length(&player->command_queue); count; count--) {
    const Command command = player->commands[queue_front(&player->command_queue, COMMANDS)];
    if (command.act && !start_act(player, command.act)) return;
    if (!command.act) player_set_now(player, command.control, command.value);
    queue_pop(&player->command_queue);
  }
}

// Without lanes, the items of the vector are the frames of one part.
static void collect_fault(Player *player, Act *act, uint32_t t, const Fault *fault) {
  const Program *program = act->program;
  const Task *task = &program->schedule.tasks.items[t];
  const uint32_t first = (uint32_t)program->lowered.calls[t].cells + fault->cell;
  for (uint32_t item = 0; item < WIDTH; item++) {
    const double count = program->lowered.memory[first + item];
    const uint32_t slot = task->lanes > 1 ? item : fault->spot.slot;
    program->lowered.memory[first + item] = act->guard.saved[first + item] = 0;
    if (count == 0 || slot >= task->parts.count) continue;
    if (fault->gave_up)
      atomic_fetch_add_explicit(&player->unconverged, (uint64_t)count, memory_order_relaxed);
    if (act->reported[task->parts.items[slot]]) continue;
    act->reported[task->parts.items[slot]] = true;
    const Part *part = task_part(&program->schedule, task, slot);
    notify(player, (Notice){.kind = fault->gave_up ? NOTICE_UNCONVERGED : NOTICE_UNSTABLE,
                            .time = player->time,
                            .location = part_location(&program->schedule, program->graph, part,
                                                      fault->spot.local)});
  }
}

static void collect_faults(Player *player, Act *act) {
  Program *program = act->program;
  program->instance.progress.alarms = 0;
  for (uint32_t t = 0; t < program->schedule.tasks.count; t++)
    for (uint32_t i = 0; i < program->lowered.recipes[t]->faults.count; i++)
      collect_fault(player, act, t, &program->lowered.recipes[t]->faults.items[i]);
}

typedef struct {
  const double *const *inputs;
  double *const *outputs;
  uint32_t input_count, output_count;
  uint32_t offset, frames;  // of the block in hand
} Ports;

static void run_act(Player *player, Act *act, const Ports *ports) {
  Instance *instance = &act->program->instance;
  instance_feed(instance, player->time, ports->inputs, ports->input_count, ports->offset,
                ports->frames);
  run_block(&act->guard, ports->frames);
  if (act->guard.has_runaway) {
    const Runaway *runaway = &act->guard.runaway;
    notify(player, (Notice){.kind = runaway->finite ? NOTICE_RUNAWAY : NOTICE_NOT_FINITE,
                            .location = runaway->location,
                            .time = player->time + runaway->frame});
    player->stopped = !player->options.live;
  }
  if (instance->progress.alarms && !player->stopped) collect_faults(player, act);
}

// What an act plays on a channel, and for how many frames; the rest is silence.
static const double *channel_of(const Act *act, uint32_t channel, uint32_t *frames) {
  const Indices *outputs = &act->program->schedule.equations->outputs;
  if (outputs->count == 1 && channel == 1) channel = 0;
  *frames = channel < outputs->count ? act->guard.sound_frames : 0;
  return *frames ? instance_buffer(&act->program->instance, outputs->items[channel]) : NULL;
}

static void copy_out(const Act *act, const Ports *ports) {
  for (uint32_t channel = 0; channel < ports->output_count; channel++) {
    double *y = ports->outputs[channel] + ports->offset;
    uint32_t frames = 0;
    const double *x = act ? channel_of(act, channel, &frames) : NULL;
    if (x) memcpy(y, x, frames * sizeof *y);
    if (frames < ports->frames) memset(y + frames, 0, (ports->frames - frames) * sizeof *y);
  }
}

static void run_fade(Player *player, const Ports *ports) {
  const Transfer *transfer = &player->playing->transfer;
  transfer_before_old(transfer, player->time, ports->frames);
  run_act(player, player->fading, ports);
  transfer_after_old(transfer, player->time, ports->frames,
                     player->fading->guard.sound_frames == ports->frames);
  run_act(player, player->playing, ports);
  copy_out(player->playing, ports);
  for (uint32_t channel = 0; channel < ports->output_count; channel++) {
    double *y = ports->outputs[channel] + ports->offset;
    uint32_t frames;
    const double *old = channel_of(player->fading, channel, &frames);
    for (uint32_t i = 0; i < ports->frames; i++)
      y[i] += transfer->keep[0][i] * ((i < frames ? old[i] : 0) - y[i]);
  }
}

// A block ends where a fade starts or ends, and where a control has another value waiting.
static uint32_t block_frames(const Player *player, uint32_t wanted) {
  if (!player->playing) return wanted;
  if (player->due > player->time && player->due - player->time < wanted)
    wanted = (uint32_t)(player->due - player->time);
  if (player->fading && fade_left(player) < wanted) wanted = fade_left(player);
  if (player->fading)
    wanted = (uint32_t)machine_frames(&player->fading->program->instance.machine, wanted);
  return (uint32_t)machine_frames(&player->playing->program->instance.machine, wanted);
}

static void play_block(Player *player, const Ports *ports) {
  Act *act = player->playing;
  if (player->stopped || !act) {
    copy_out(NULL, ports);
    return;
  }
  if (player->fading) {
    run_fade(player, ports);
  } else {
    run_act(player, act, ports);
    copy_out(act, ports);
  }
  const Equations *equations = act->program->instance.equations;
  if (equations->clocks.count || player->beats_a_frame != 0) follow_clock(player, ports->frames);
  if (player->options.probed)
    player->options.probed(player->options.context, act->program, act->probes, ports->frames);
}

void player_process(Player *player, const double *const *inputs, uint32_t input_count,
                    double *const *outputs, uint32_t output_count, uint32_t frames) {
  const unsigned mode = float_mode();
  if (~mode & FLUSH_MODE) float_mode_change(mode | FLUSH_MODE);
  Ports ports = {inputs, outputs, input_count, output_count, 0, 0};
  if (!frames) take_commands(player);
  for (; ports.offset < frames; ports.offset += ports.frames) {
    take_commands(player);
    ports.frames = block_frames(player, frames - ports.offset);
    play_block(player, &ports);
    player->time += ports.frames;
    end_fade_if_due(player);
  }
  if (~mode & FLUSH_MODE) float_mode_change(mode);
}
