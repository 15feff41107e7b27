// The audio thread's half of a transfer.
#include "engine/run/transfer.h"

// From 1 down to 0, with level ends.
static double fade_out(double progress) {
  return progress < 1 ? 1 - progress * progress * (3 - 2 * progress) : 0;
}

static uint32_t line_count(const Transfer *transfer) {
  return transfer->to->equations->lines.count;
}

static bool is_copied(const LineMove *move) {
  return move->old.samples && move->old.samples != move->ring.samples;
}

static long long line_time(const LineMove *move, uint64_t time) {
  return (long long)time << move->clock;
}

static double sample_at(const Memory *ring, long long time) {
  return ring->samples[time & ring->last];
}

// The copy runs from the oldest sample on, far faster than the old program overwrites them. Its
// start fades in, because the longer line will play that edge.
static size_t copy_history(LineMove *move, long long now, uint32_t fade, size_t budget) {
  const long long size =
      (move->old.last < move->ring.last ? move->old.last : move->ring.last) + 1 - WIDTH;
  if (move->copied < 0 || move->copied < now - size)
    move->copied = move->oldest = now > size ? now - size : 0;
  const bool has_edge = move->oldest && move->old.last < move->ring.last;
  const double ramp =
      has_edge ? fmin((double)((uint64_t)fade << move->clock), (double)size / 2) : 0;
  for (; move->copied < now && budget; move->copied++, budget--) {
    const double age = (double)(move->copied - move->oldest);
    const double gain = age < ramp ? 1 - fade_out(age / ramp) : 1;
    ring_set(&move->ring, move->copied, gain * sample_at(&move->old, move->copied));
  }
  return budget;
}

bool transfer_catch_up(Transfer *transfer, uint64_t time, size_t budget) {
  bool ready = true;
  for (uint32_t i = 0; i < line_count(transfer) && ready; i++) {
    LineMove *move = &transfer->lines[i];
    if (!is_copied(move)) continue;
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
  const Machine *machine = &transfer->to->machine;
  const double initial = transfer->to->equations->controls.items[index].initial;
  const double old_initial = transfer->from->equations->controls.items[old].initial;
  Knob *knob = &machine->knobs[index];
  *knob = transfer->from->machine.knobs[old];
  knob->filled &= knob->value == initial;
  knob->remaining = fmin(knob->remaining, machine->knob_plans[index].glide);
  instance_turn(transfer->to, index, initial == old_initial ? knob->target : initial);
}

void transfer_apply(Transfer *transfer, uint64_t time) {
  transfer->start = time;
  for (uint32_t i = 0; i < transfer->cells.count; i++) {
    const CellMove *move = &transfer->cells.items[i];
    lowered_set_cell(transfer->to->lowered, move->part, move->cell, *move->from);
  }
  for (uint32_t i = 0; i < transfer->to->equations->controls.count; i++)
    if (transfer->old_knobs[i] != NONE) take_knob(transfer, i);
  for (uint32_t i = 0; i < line_count(transfer); i++) {
    const LineMove *move = &transfer->lines[i];
    if (!move->old.samples) continue;
    const long long soiled = transfer->from->soiled[move->old_line];
    instance_soil(transfer->to, i, soiled && is_copied(move) ? line_time(move, time) : soiled);
  }
}

static void swap_aside(const Transfer *transfer, const LineMove *move, uint64_t time) {
  const long long now = line_time(move, time), start = line_time(move, transfer->start);
  for (long long t = now - move->reach > start ? now - move->reach : start; t < now; t++) {
    const double sample = sample_at(&move->ring, t);
    ring_set(&move->ring, t, sample_at(&move->aside, t));
    ring_set(&move->aside, t, sample);
  }
}

// A tap shorter than a block would read the old program's own samples within the block, and
// blended ones before it: a step at every block. So its own are kept aside, and put back for it.
void transfer_before_old(const Transfer *transfer, uint64_t time, uint32_t frames) {
  for (uint8_t clock = 0; clock <= transfer->to->lowered->fastest_clock; clock++) {
    const double first = (double)((time - transfer->start) << clock);
    const double length = (double)((uint64_t)transfer->fade << clock);
    for (uint32_t i = 0; i < frames << clock; i++)
      transfer->keep[clock][i] = fade_out((first + i) / length);
  }
  transfer->from->machine.tapes = transfer->old_tapes;
  transfer->to->machine.tapes = transfer->tapes;
  transfer->to->machine.keep = (const double *const *)transfer->keep;
  for (uint32_t i = 0; i < line_count(transfer); i++)
    if (transfer->lines[i].aside.samples) swap_aside(transfer, &transfer->lines[i], time);
}

// Both programs share their buffers, which only the new one may change.
void transfer_after_old(const Transfer *transfer, uint64_t time, uint32_t frames, bool sound) {
  instance_undo_stores(transfer->from);
  if (!sound) transfer->to->machine.tapes = NULL;
  for (uint32_t i = 0; i < line_count(transfer); i++) {
    const LineMove *move = &transfer->lines[i];
    if (!move->aside.samples) continue;
    swap_aside(transfer, move, time);
    for (long long t = line_time(move, time); t < line_time(move, time + frames); t++)
      ring_set(&move->aside, t, sample_at(&move->ring, t));
  }
}

void transfer_end(const Transfer *transfer) {
  transfer->to->machine.tapes = NULL;
  transfer->to->machine.keep = NULL;
}
