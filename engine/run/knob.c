// A glide is a straight line that ends, so that a control at rest is exactly constant.
#include "engine/run/instance.h"

void knob_set(Knob *knob, const Control *control, double rate, double value) {
  if (isnan(value)) return;
  if (control->low < control->high) value = fmin(fmax(value, control->low), control->high);
  if (!isfinite(value) || value == knob->target) return;
  knob->target = value;
  knob->filled = false;
  knob->remaining = knob->used ? (uint64_t)fmin(control->glide * rate, 1e15) : 0;
  if (!knob->used)
    knob->value = value;
  else if (control->pulses)
    knob->queue[knob->queued < KNOB_QUEUE ? knob->queued++ : KNOB_QUEUE - 1] = value;
}

static void advance(Knob *knob) {
  if (knob->queued) {
    knob->value = knob->queue[0];
    memmove(knob->queue, knob->queue + 1, --knob->queued * sizeof *knob->queue);
  } else if (knob->remaining > 1) {
    knob->value += (knob->target - knob->value) / (double)knob->remaining--;
  } else {
    knob->value = knob->target;
    knob->remaining = 0;
  }
}

Motion knob_fill(Knob *knob, double *buffer, uint32_t frames) {
  knob->used = true;
  if (knob->filled) return MOTION_NONE;
  knob->filled = knob->queued + knob->remaining <= 1;
  for (uint32_t i = 0; i < (knob->filled ? BLOCK : frames); i++) {
    advance(knob);
    if (buffer) buffer[i] = knob->value;
  }
  return knob->filled ? MOTION_ENDED : MOTION_MOVING;
}
