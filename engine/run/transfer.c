// The audio thread's half of a transfer.
#include "engine/run/transfer.h"

static bool has_grown(const LineMove *move) {
  return move->old && move->old->samples != move->line->samples;
}

static long long line_time(const LineMove *move, uint64_t time) {
  return (long long)time << move->clock;
}

static double *sample_at(const Memory *line, long long time) {
  return &line->samples[time & line->last];
}

// The copy runs from the oldest sample on, far faster than the old program overwrites them. Its
// start fades in, because the longer line will play that edge.
static size_t copy_history(LineMove *move, long long now, uint32_t fade, size_t budget) {
  const long long size = move->old->last + 1;
  if (move->copied < 0 || move->copied < now - size)
    move->copied = move->oldest = now > size ? now - size : 0;
  const double ramp =
      move->oldest ? fmin((double)((uint64_t)fade << move->clock), (double)size / 2) : 0;
  for (; move->copied < now && budget; move->copied++, budget--) {
    const double age = (double)(move->copied - move->oldest);
    const double gain = age < ramp ? 1 - fade_out(age / ramp) : 1;
    *sample_at(move->line, move->copied) = gain * *sample_at(move->old, move->copied);
  }
  return budget;
}

bool transfer_catch_up(Transfer *transfer, uint64_t time, size_t budget) {
  bool ready = true;
  for (uint32_t i = 0; i < transfer->lines.count && ready; i++) {
    LineMove *move = &transfer->lines.items[i];
    if (!has_grown(move)) continue;
    const long long now = line_time(move, time);
    // Keeping up with the block just played is free, so any number of lines will finish.
    const size_t block = (size_t)BLOCK << move->clock;
    const size_t left = copy_history(move, now, transfer->fade, budget + block);
    if (left < budget) budget = left;
    ready = move->copied == now;
  }
  return ready;
}

static void take_knob(const Transfer *transfer, uint32_t index) {
  const uint32_t old = transfer->old_knobs[index];
  const Control *control = &transfer->to->schedule->equations->controls.items[index];
  const double old_default = transfer->from->schedule->equations->controls.items[old].initial;
  Knob *knob = &transfer->to->knobs[index];
  const uint32_t buffer = knob->buffer;
  *knob = transfer->from->knobs[old];
  knob->buffer = buffer;
  knob->filled = false;
  knob_set(knob, control, transfer->to->rate,
           control->initial == old_default ? knob->target : control->initial);
}

void transfer_apply(Transfer *transfer, uint64_t time) {
  transfer->start = time;
  for (uint32_t i = 0; i < transfer->cells.count; i++) {
    const CellMove *move = &transfer->cells.items[i];
    step_set_cell(move->step, move->lane, move->cell, *move->from);
  }
  for (uint32_t i = 0; i < transfer->to->schedule->equations->controls.count; i++)
    if (transfer->old_knobs[i] != NONE) take_knob(transfer, i);
}

static void swap_aside(const Transfer *transfer, const LineMove *move, uint64_t time) {
  const long long now = line_time(move, time), start = line_time(move, transfer->start);
  for (long long t = now - move->reach > start ? now - move->reach : start; t < now; t++) {
    const double sample = *sample_at(move->line, t);
    *sample_at(move->line, t) = *sample_at(&move->aside, t);
    *sample_at(&move->aside, t) = sample;
  }
}

// A tap shorter than a block would read the old program's own samples within the block, and
// blended ones before it: a step at every block. So its own are kept aside, and put back for it.
void transfer_before_old(const Transfer *transfer, uint64_t time) {
  for (uint32_t i = 0; i < transfer->lines.count; i++)
    if (transfer->lines.items[i].aside.samples)
      swap_aside(transfer, &transfer->lines.items[i], time);
}

void transfer_after_old(const Transfer *transfer, uint64_t time, uint32_t frames) {
  for (uint32_t i = 0; i < transfer->lines.count; i++) {
    const LineMove *move = &transfer->lines.items[i];
    const long long end = line_time(move, time + frames);
    if (move->aside.samples) swap_aside(transfer, move, time);
    for (long long t = line_time(move, time); t < end; t++) {
      const double sample = move->old ? *sample_at(move->old, t) : 0;
      *sample_at(move->aside.samples ? &move->aside : move->line, t) = sample;
    }
  }
}
