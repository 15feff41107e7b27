// The audio thread's half of a Player. Nothing here allocates, locks or does I/O.
#include "engine/run/stage.h"

// Samples that a block may copy into delay lines that have grown: some tens of microseconds.
enum { COPY_BUDGET = 1 << 15 };

// A decay would otherwise end in denormal numbers, which are slow. Returns the old mode.
static uint64_t flush_denormals(void) {
  uint64_t mode = 0;
#if defined(__x86_64__)
  mode = __builtin_ia32_stmxcsr();
  __builtin_ia32_ldmxcsr((uint32_t)mode | 0x8040U);
#elif defined(__aarch64__)
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  __asm__ volatile("msr fpcr, %0" : : "r"(mode | 1U << 24));
#endif
  return mode;
}

static void restore_denormals(uint64_t mode) {
#if defined(__x86_64__)
  __builtin_ia32_ldmxcsr((uint32_t)mode);
#elif defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#else
  (void)mode;
#endif
}

// The last slot is kept for a retirement, which must not be lost.
static void notify(Player *player, Notice notice) {
  if (notice.kind != NOTICE_RETIRED && queue_length(&player->notice_queue) >= NOTICES - 1) return;
  player->notices[queue_back(&player->notice_queue, NOTICES)] = notice;
  queue_push(&player->notice_queue);
}

static void end_fade_if_due(Player *player) {
  if (!player->fading || player_fade_left(player)) return;
  Act *act = player->fading;
  player->fading = NULL;
  notify(player, (Notice){.kind = NOTICE_RETIRED, .act = act});
}

static bool start_act(Player *player, Act *act) {
  if (player->playing) guard_clean(&player->playing->guard);
  if (!transfer_catch_up(&act->transfer, player->time,
                         player->options.live ? COPY_BUDGET : SIZE_MAX / 2))
    return false;
  transfer_apply(&act->transfer, player->time);
  player->fading = player->playing;
  player->playing = act;
  if (player->options.started)
    player->options.started(player->options.context, act->program,
                            player->fading ? player->fading->program : NULL);
  end_fade_if_due(player);
  return true;
}

static void set_control(const Player *player, Act *act, uint32_t control, double value) {
  const Program *program = act->program;
  knob_set(&program->instance.knobs[control], &program->schedule.equations->controls.items[control],
           player->options.rate, value);
  guard_forgive(&act->guard, player->time);
}

void player_set_now(Player *player, uint32_t control, double value) {
  set_control(player, player->playing, control, value);
  const uint32_t old = player->playing->transfer.old_knobs[control];
  if (player->fading && old != NONE) set_control(player, player->fading, old, value);
}

static void take_commands(Player *player) {
  for (uint32_t count = queue_length(&player->command_queue); count; count--) {
    const Command command = player->commands[queue_front(&player->command_queue, COMMANDS)];
    if (command.act && !start_act(player, command.act)) return;
    if (!command.act) player_set_now(player, command.control, command.value);
    queue_pop(&player->command_queue);
  }
}

static void collect_faults(Player *player, const Act *act, uint32_t t) {
  const Program *program = act->program;
  Step *step = &program->instance.steps[t];
  const Kernel *kernel = step->kernel;
  const Span parts = program->schedule.tasks.items[t].parts;
  step->binding.alarm = 0;
  for (uint32_t k = 0; k < kernel->newtons.count + kernel->doubts.count; k++) {
    const bool newton = k < kernel->newtons.count;
    const Value member = newton ? kernel->newtons.items[k].member
                                : kernel->doubts.items[k - kernel->newtons.count].member;
    for (uint32_t lane = 0; lane < parts.count; lane++) {
      double *count = &step->binding.faults[k * kernel->lanes + lane];
      if (*count == 0) continue;
      if (newton)
        atomic_fetch_add_explicit(&player->unconverged, (uint64_t)*count, memory_order_relaxed);
      *count = 0;
      if (act->reported[parts.items[lane]]) continue;
      act->reported[parts.items[lane]] = true;
      const Part *part = &program->schedule.parts.items[parts.items[lane]];
      notify(player,
             (Notice){.kind = newton ? NOTICE_UNCONVERGED : NOTICE_UNSTABLE,
                      .time = player->time,
                      .location = part_location(&program->schedule, program->graph, part, member)});
    }
  }
}

typedef struct {
  const double *const *inputs;
  double *const *outputs;
  uint32_t input_count, output_count;
  uint32_t offset, frames;  // of the block in hand
} Ports;

static void run_act(Player *player, Act *act, const Ports *ports, bool fading_in) {
  const Instance *instance = &act->program->instance;
  Block block = instance_block(instance, player->time, ports->frames, fading_in);
  instance_feed(instance, ports->inputs, ports->input_count, ports->offset, ports->frames);
  guard_run(&act->guard, &block);
  for (uint32_t i = 0; i < act->guard.runaway_count; i++) {
    const Runaway *runaway = &act->guard.runaways[i];
    notify(player, (Notice){.kind = runaway->finite ? NOTICE_RUNAWAY : NOTICE_NOT_FINITE,
                            .location = runaway->location,
                            .time = player->time + runaway->frame});
    player->stopped = !player->options.live;
  }
  for (uint32_t i = 0; i < instance->watched.count && !player->stopped; i++)
    if (instance->steps[instance->watched.items[i]].binding.alarm)
      collect_faults(player, act, instance->watched.items[i]);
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
  const Instance *instance = transfer->to;
  for (uint8_t clock = 0; clock <= instance->fastest_clock; clock++) {
    const double first = (double)((player->time - transfer->start) << clock);
    for (uint32_t i = 0; i < ports->frames << clock; i++)
      instance->keep[clock][i] = fade_out((first + i) / (double)((uint64_t)player->fade << clock));
  }
  transfer_before_old(transfer, player->time);
  run_act(player, player->fading, ports, false);
  transfer_after_old(transfer, player->time, ports->frames);
  run_act(player, player->playing, ports, true);
  copy_out(player->playing, ports);
  for (uint32_t channel = 0; channel < ports->output_count; channel++) {
    double *y = ports->outputs[channel] + ports->offset;
    uint32_t frames;
    const double *old = channel_of(player->fading, channel, &frames);
    for (uint32_t i = 0; i < ports->frames; i++)
      y[i] += instance->keep[0][i] * ((i < frames ? old[i] : 0) - y[i]);
  }
}

void player_process(Player *player, const double *const *inputs, uint32_t input_count,
                    double *const *outputs, uint32_t output_count, uint32_t frames) {
  const uint64_t mode = flush_denormals();
  Ports ports = {inputs, outputs, input_count, output_count, 0, 0};
  if (!frames) take_commands(player);
  for (; ports.offset < frames; ports.offset += ports.frames) {
    take_commands(player);
    ports.frames = frames - ports.offset < BLOCK ? frames - ports.offset : BLOCK;
    if (player->stopped || !player->playing) {
      copy_out(NULL, &ports);
    } else if (player->fading) {
      if (player_fade_left(player) < ports.frames) ports.frames = player_fade_left(player);
      run_fade(player, &ports);
    } else {
      run_act(player, player->playing, &ports, false);
      copy_out(player->playing, &ports);
    }
    player->time += ports.frames;
    end_fade_if_due(player);
  }
  restore_denormals(mode);
}
