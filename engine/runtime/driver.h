// Runs a block: the knobs move, then each call runs in the form that suits. A glide is a straight
// line that ends, so a control at rest is exactly constant, and what follows it costs nothing.
#ifndef INSTANTER_RUNTIME_DRIVER_H
#define INSTANTER_RUNTIME_DRIVER_H

#include "engine/runtime/machine.h"

// Machine.status: what a knob's or a call's buffers did in this block. Unless they are moving, they
// hold one value to their ends.
enum { MOTION_NONE, MOTION_ENDED, MOTION_MOVING, MOTION_BITS = 3 };

// Why a call cannot run in its resting form.
enum { STATUS_STALE = 4, STATUS_UNFIT = 8 };

// Making a matrix takes microseconds. Calls that must wait for theirs go sample by sample.
enum { REBUILDS_A_BLOCK = 1 };

// Before its first frame a knob jumps. NaN is ignored.
static inline void knob_turn(Knob *knob, const KnobPlan *plan, Progress *progress, double value) {
  value = value < plan->low ? plan->low : value > plan->high ? plan->high : value;
  if (value - value != 0 || value == knob->target) return;
  knob->target = value;
  knob->filled = 0;
  knob->remaining = knob->used ? plan->glide : 0;
  if (knob->used && plan->pulses)
    knob->queue[knob->queued < KNOB_QUEUE ? knob->queued++ : KNOB_QUEUE - 1] = value;
  progress->stirred = 1;
}

static inline int knob_fill(Knob *knob, double *buffer, int frames) {
  if (knob->filled) return MOTION_NONE;
  if (knob->remaining > 1) {
    const double slope = (knob->target - knob->value) / knob->remaining;
    for (int i = 0; i < frames; i++) {
      knob->remaining -= knob->remaining > 0;
      knob->value = knob->target - slope * knob->remaining;
      if (buffer) buffer[i] = knob->value;
    }
    return MOTION_MOVING;
  }
  knob->remaining = 0;
  knob->value = knob->queued ? knob->queue[0] : knob->target;
  for (int k = 1; k < knob->queued; k++) knob->queue[k - 1] = knob->queue[k];
  knob->queued -= knob->queued > 0;
  knob->filled = !knob->queued;
  for (int i = 0; buffer && i < BLOCK; i++) buffer[i] = knob->value;
  return MOTION_ENDED;
}

// How many of the frames that are wanted the next block may have.
static inline int machine_frames(const Machine *m, unsigned long long wanted) {
  for (int k = 0; m->progress->stirred && k < m->knob_count; k++)
    if (m->knobs[k].queued > 1) return 1;
  return wanted < BLOCK ? (int)wanted : BLOCK;
}

static inline void machine_begin(const Machine *m, int frames) {
  Progress *progress = m->progress;
  progress->stirring = progress->stirred;
  progress->stirred = 0;
  progress->rebuilds = REBUILDS_A_BLOCK;
  for (int k = 0; progress->stirring && k < m->knob_count; k++) {
    const int buffer = m->knob_plans[k].buffer;
    m->status[k] =
        (unsigned char)knob_fill(&m->knobs[k], buffer < 0 ? 0 : m->memory + buffer, frames);
    m->knobs[k].used |= frames > 0;
    progress->stirred |= m->status[k] != MOTION_NONE || !frames;
  }
}

static inline void machine_enter(const Machine *m, const Call *call, Stretch *stretch, int form) {
  stretch->routine = call->routines[form];
  stretch->call = call;
  m->entries[stretch->routine](m, stretch, m->places + call->places, m->memories,
                               m->memory + call->data, m->memory + call->cells, m->work);
}

// Passes on the motion of the call's sources, and renews its data once they rest.
static inline int machine_follow(const Machine *m, const Call *call, int status) {
  Progress *progress = m->progress;
  int motion = MOTION_NONE;
  for (int k = 0; k < call->source_count; k++) {
    const int source = m->status[m->places[call->sources + k]] & MOTION_BITS;
    if (source > motion) motion = source;
  }
  if (call->only_follows || !(motion || status & STATUS_STALE))
    return (status & ~MOTION_BITS) | motion;
  // A control that has only just stopped may well move again in the next block.
  if (call->has_matrices ? motion || progress->rebuilds-- <= 0 : motion == MOTION_MOVING) {
    progress->stirred = 1;
    return STATUS_STALE | motion;
  }
  Stretch none = {0, 0, 0, WIDTH, BLOCK, 0, 0, 0, 0};
  progress->unfit = 0;
  if (call->routines[FORM_FOLLOW] >= 0) machine_enter(m, call, &none, FORM_FOLLOW);
  return (progress->unfit ? STATUS_UNFIT : 0) | motion;
}

// A loop through n samples of delay can advance n frames at a time.
static inline int machine_reach(const Machine *m, const Call *call, int status, int frames) {
  double reach = call->reach;
  for (int k = 0; k < call->age_count; k++) {
    const int *age = m->places + call->ages + 2 * k, follows_controls = age[1];
    const int moving = !follows_controls || (status & MOTION_BITS) == MOTION_MOVING;
    double least[4] = {reach, reach, reach, reach};
    const double *x = m->memory + age[0], *end = x + (moving ? frames : 1);
    for (; x + 4 <= end; x += 4)
      for (int n = 0; n < 4; n++) least[n] = x[n] < least[n] ? x[n] : least[n];
    for (; x < end; x++) least[0] = *x < least[0] ? *x : least[0];
    for (int n = 0; n < 4; n++) reach = least[n] < reach ? least[n] : reach;
  }
  return reach > 1 ? (int)reach : 1;
}

static inline void machine_run(const Machine *m, int index, int frames) {
  const Call *call = &m->calls[index];
  unsigned char *status = &m->status[m->knob_count + index];
  if (m->progress->stirring) *status = (unsigned char)machine_follow(m, call, *status);
  if (call->only_follows && (*status & MOTION_BITS) != MOTION_MOVING)
    frames = *status & MOTION_BITS ? BLOCK : 0;
  if (!frames) return;

  frames <<= call->clock;
  Stretch stretch;
  stretch.time = m->progress->time << call->clock;
  stretch.reach = call->age_count ? machine_reach(m, call, *status, frames) : call->reach;
  stretch.tapes = m->tapes ? m->tapes + call->seams : 0;
  stretch.keep = m->keep ? m->keep[call->clock] : 0;
  // Whole steps, and then a shorter one for what is left.
  stretch.count = stretch.reach < WIDTH ? stretch.reach : WIDTH;
  stretch.end = stretch.count == WIDTH ? frames & -WIDTH : frames - frames % stretch.count;
  for (stretch.first = 0; stretch.first < frames; stretch.end = frames) {
    const int general = *status > MOTION_BITS || (call->has_matrices && stretch.count < WIDTH);
    if (stretch.end) machine_enter(m, call, &stretch, general ? FORM_GENERAL : FORM_RESTING);
    stretch.first = stretch.end;
    stretch.count = frames - stretch.end;
  }
}

// Most of a patch's calls may only follow controls, so passing over them must cost next to nothing.
static inline void machine_call(const Machine *m, int index, int frames) {
  if (m->progress->stirring || !m->calls[index].only_follows) machine_run(m, index, frames);
}

// Brings all that follows the knobs up to date, with no frame played and no limit on the work.
static inline void machine_settle(const Machine *m) {
  for (int c = 0; c < m->call_count; c++)
    m->status[m->knob_count + c] = m->calls[c].only_follows ? 0 : STATUS_STALE;
  for (int round = 0; round < 2; round++) {
    m->progress->stirred = 1;
    machine_begin(m, 0);
    m->progress->rebuilds = m->call_count;
    for (int c = 0; c < m->call_count; c++) machine_call(m, c, 0);
  }
}

// The frames since the start, for a patch that reads them.
static inline void machine_count(const Machine *m, int buffer, int clock, int frames) {
  const double first = (double)(m->progress->time << clock);
  for (int i = 0; i < frames << clock; i++) m->memory[buffer + i] = first + i;
}

// A decay would end in subnormal numbers, which are slow, so the processor is told to flush them.
#if defined(__GNUC__) && !defined(__TINYC__) && defined(__SSE2__)
#define FLUSH_MODE 0x8040U
static inline unsigned float_mode(void) { return __builtin_ia32_stmxcsr(); }
static inline void float_mode_change(unsigned mode) { __builtin_ia32_ldmxcsr(mode); }
#elif defined(__GNUC__) && !defined(__TINYC__) && defined(__aarch64__)
#define FLUSH_MODE (1U << 24)
static inline unsigned float_mode(void) {
  unsigned long long mode;
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  return (unsigned)mode;
}
static inline void float_mode_change(unsigned mode) {
  __asm__ volatile("msr fpcr, %0" : : "r"((unsigned long long)mode));
}
#else
#define FLUSH_MODE 0U
static inline unsigned float_mode(void) { return 0; }
static inline void float_mode_change(unsigned mode) { (void)mode; }
#endif

#endif
