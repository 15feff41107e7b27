// The audio loop. Everything was decided when the instance was made.
#include "engine/backend/interpreter.h"
#include "engine/run/instance.h"

// Working out matrices takes microseconds each. The others go on sample by sample meanwhile.
enum { UPDATES_A_BLOCK = 2 };

Block instance_block(const Instance *instance, uint64_t time, uint32_t frames, bool fading) {
  Block block;
  block.updates = UPDATES_A_BLOCK;
  for (uint8_t clock = 0; clock <= instance->fastest_clock; clock++)
    block.moments[clock] = (Moment){(int)(frames << clock), (long long)(time << clock),
                                    fading ? instance->keep[clock] : NULL};
  return block;
}

void instance_feed(const Instance *instance, const double *const *inputs, uint32_t input_count,
                   uint32_t offset, uint32_t frames) {
  const Equations *equations = instance->schedule->equations;
  for (uint32_t channel = 0; channel < equations->inputs; channel++) {
    if (instance->input_buffers[channel] == NONE) continue;
    double *buffer = instance->buffers + instance->input_buffers[channel] * instance->stride;
    if (channel < input_count || input_count == 1)
      memcpy(buffer, inputs[channel < input_count ? channel : 0] + offset, frames * sizeof *buffer);
    else
      memset(buffer, 0, frames * sizeof *buffer);
  }
  for (uint32_t i = 0; i < equations->controls.count; i++) {
    Knob *knob = &instance->knobs[i];
    if (knob->buffer == NONE)
      knob_fill(knob, NULL, frames);
    else
      instance->motions[knob->buffer] =
          (uint8_t)knob_fill(knob, instance->buffers + knob->buffer * instance->stride, frames);
  }
}

static Motion motion_of(const Instance *instance, const Step *step) {
  uint8_t most = MOTION_NONE;
  for (uint32_t i = 0; i < step->controls.count; i++)
    if (instance->motions[step->controls.items[i]] > most)
      most = instance->motions[step->controls.items[i]];
  return most;
}

static bool has_matrices(const Instance *instance, Step *step, Block *block) {
  const Motion motion = motion_of(instance, step);
  if (motion != MOTION_NONE) step->matrices = MATRICES_STALE;
  // A control that has only just stopped may well move again in the next block.
  if (step->matrices == MATRICES_STALE && motion == MOTION_NONE && block->updates) {
    block->updates--;
    const bool fit = state_space_update(step->system, step->kernel);
    step->matrices = fit ? MATRICES_READY : MATRICES_UNFIT;
  }
  return step->matrices == MATRICES_READY;
}

static void write_line(const Memory *line, const Moment *moment, const double *x) {
  const long long at = moment->time & line->last;
  if (!moment->keep && at + moment->frames - 1 <= line->last)
    memcpy(line->samples + at, x, (size_t)moment->frames * sizeof *x);
  else
    for (int i = 0; i < moment->frames; i++) memory_write(line, moment, i, x[i]);
}

static const Part *first_part(const Instance *instance, const Step *step) {
  const Schedule *schedule = instance->schedule;
  return task_part(schedule, &schedule->tasks.items[step - instance->steps], 0);
}

static void run_built_in(const Instance *instance, const Step *step, const Moment *moment) {
  const Shape *shape = first_part(instance, step)->shape;
  const Equation *e = equation(&shape->body, 0);
  const double *first = step->binding.inputs[0],
               *last = step->binding.inputs[shape->inputs.count - 1];
  if (step->kind == PART_WRITE) {
    write_line(step->binding.memories[0], moment, first);
    return;
  }
  double *y = step->binding.outputs[0];
  const size_t frames = (size_t)moment->frames;
  for (size_t i = 0; step->kind == PART_DECIMATE && i < frames; i++) y[i] = first[2 * i + e->index];
  for (size_t i = 0; step->kind == PART_INTERLEAVE && i < frames / 2; i++) {
    y[2 * i] = first[i];
    y[2 * i + 1] = last[i];
  }
}

// Passes the controls' motion on to the step's outputs.
static Motion follow_controls(const Instance *instance, const Step *step) {
  const Schedule *schedule = instance->schedule;
  const Part *part = first_part(instance, step);
  const Motion motion = motion_of(instance, step);
  for (uint32_t i = 0; i < part->shape->outputs.count; i++)
    instance->motions[schedule->buffer_of[part->origin[part->shape->outputs.items[i]]]] =
        (uint8_t)motion;
  return motion;
}

void instance_run_step(const Instance *instance, Step *step, Block *block) {
  Moment moment = block->moments[step->clock];
  if (step->follows_controls) {
    const Motion motion = follow_controls(instance, step);
    if (motion == MOTION_NONE) return;
    if (motion == MOTION_ENDED) moment.frames = BLOCK << step->clock;
  }
  if (step->stepper && has_matrices(instance, step, block))
    state_space_run(step->system, step->kernel, step->stepper, &step->binding, &moment);
  else if (step->routine)
    step->routine(&step->binding, &moment);
  else if (step->kernel)
    interpret(step->kernel, &step->binding, &moment);
  else
    run_built_in(instance, step, &moment);
}
