#include "engine/run/guard.h"

#include "engine/backend/interpreter.h"

// Live, a resonance may fairly reach +40 dB and be left to the limiter. Offline nobody's ears are
// at stake. An input is blamed for a loud output from SUSPECT of that level on.
static const double LIVE_LEVEL = 100, OFFLINE_LEVEL = 1e9, SUSPECT = 0.16;
static const double WILD = 1e30;  // as bad as infinite: a float can hardly hold it

enum { MOST_STRIKES = 3 };

static double usual_level(const Guard *guard) { return guard->live ? LIVE_LEVEL : OFFLINE_LEVEL; }
static double suspect_level(const Guard *guard) { return SUSPECT * usual_level(guard); }

void guard_create(Guard *guard, Arena *arena, const Program *program, bool live) {
  const Schedule *schedule = &program->schedule;
  *guard = (Guard){.program = program,
                   .live = live,

                   .saved = NEW(arena, double, program->instance.cell_count),
                   .peaks = NEW(arena, double, schedule->equations->list.count),
                   .mutes = NEW(arena, Mute, schedule->parts.count),
                   .path.items = NEW(arena, uint32_t, schedule->parts.count),
                   .on_path = NEW(arena, bool, schedule->parts.count)};
  guard->level = usual_level(guard);
}

static double energy(const double *x, size_t count) {
  double sums[8] = {0};
  size_t i = 0;
  for (; i + 8 <= count; i += 8) {
#pragma GCC unroll 8
    for (size_t k = 0; k < 8; k++) sums[k] += x[i + k] * x[i + k];
  }
  for (; i < count; i++) sums[0] += x[i] * x[i];
  return ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

// A NaN counts as infinite.
static double peak(const double *x, size_t count, size_t stride) {
  double most = 0;
  for (size_t i = 0; i < count; i++)
    if (!(fabs(x[i * stride]) <= most))
      most = isnan(x[i * stride]) ? INFINITY : fabs(x[i * stride]);
  return most;
}

static double peak_of(const Guard *guard, const Block *block, Value value) {
  const Instance *instance = &guard->program->instance;
  const uint8_t clock = equation(instance->schedule->equations, value)->clock;
  return peak(instance_buffer(instance, value), (size_t)block->moments[0].frames << clock, 1);
}

static double peak_of_cells(const Guard *guard, const Part *part) {
  const Step *step = &guard->program->instance.steps[part->task];
  return step->kernel ? peak(step->binding.cells + part->lane, step->kernel->cells.count,
                             step->kernel->lanes)
                      : 0;
}

static void reset_part(const Guard *guard, const Part *part) {
  const Instance *instance = &guard->program->instance;
  instance_reset_cells(instance, part);
  for (uint32_t i = 0; i < part->shape->memories.count; i++) {
    const Equation *e =
        equation(instance->schedule->equations, part->origin[part->shape->memories.items[i]]);
    if (e->op != OP_LINE) continue;
    const Memory *line = &instance->lines[e->index];
    memset(line->samples, 0, ((size_t)line->last + 1) * sizeof(double));
  }
}

static uint64_t after_seconds(const Guard *guard, uint64_t time, double seconds) {
  return time + (uint64_t)(seconds * guard->program->graph->rate) + 1;
}

// A second at the first strike, and four times as long at each further one.
static uint64_t mute_end(const Guard *guard, const Mute *mute, uint64_t time) {
  return after_seconds(guard, time, 1 << 2 * (mute->strikes - 1));
}

// A muted part runs on unheard, to show whether it would run away again.
static void silence_part(Guard *guard, const Block *block, uint32_t index) {
  const Instance *instance = &guard->program->instance;
  const Part *part = &instance->schedule->parts.items[index];
  Mute *mute = &guard->mutes[index];
  bool wild = peak_of_cells(guard, part) >= WILD;
  for (uint32_t i = 0; i < part->shape->outputs.count; i++) {
    const Value output = part->origin[part->shape->outputs.items[i]];
    wild |= peak_of(guard, block, output) >= suspect_level(guard);
    memset(instance_buffer(instance, output), 0, instance->stride * sizeof(double));
  }
  if (wild) instance_reset_cells(instance, part);
  mute->relapsed |= wild;
  const uint64_t time = (uint64_t)block->moments[0].time;
  if (time < mute->until) return;
  if (mute->relapsed) reset_part(guard, part);
  mute->until = mute->relapsed ? mute_end(guard, mute, time) : 0;
  guard->muted -= !mute->relapsed;
  // What follows the controls is only worked out when they move, and may have been silenced.
  for (uint32_t i = 0; i < instance->schedule->equations->controls.count; i++)
    instance->knobs[i].filled = false;
  mute->relapsed = false;
}

// Runs the tasks before `end`.
static void run_tasks(Guard *guard, Block *block, uint32_t end, bool measure) {
  const Instance *instance = &guard->program->instance;
  for (uint32_t t = 0; t < end; t++) {
    instance_run_step(instance, &instance->steps[t], block);
    if (!guard->muted && !measure) continue;
    const Span parts = instance->schedule->tasks.items[t].parts;
    for (uint32_t p = 0; p < parts.count; p++) {
      const Part *part = &instance->schedule->parts.items[parts.items[p]];
      if (guard->mutes[parts.items[p]].until) silence_part(guard, block, parts.items[p]);
      for (uint32_t i = 0; measure && i < part->shape->inputs.count; i++) {
        const Value input = part->origin[part->shape->inputs.items[i]];
        guard->peaks[input] = peak_of(guard, block, input);
      }
    }
  }
}

static void rewind_cells(const Guard *guard) {
  const Instance *instance = &guard->program->instance;
  memcpy(instance->cells, guard->saved, instance->cell_count * sizeof(double));
}

// Where a trace starts or has come to. The value is NONE for a part's cells.
typedef struct {
  uint32_t part;
  Value value;
  double peak;
} Suspect;

static bool find_suspect(Guard *guard, const Block *block, Suspect *suspect) {
  const Instance *instance = &guard->program->instance;
  const Schedule *schedule = instance->schedule;
  const size_t frames = (size_t)block->moments[0].frames;
  bool calm = true;
  for (uint32_t i = 0; i < schedule->equations->outputs.count; i++) {
    const Value output = schedule->equations->outputs.items[i];
    const double sum = energy(instance_buffer(instance, output), frames);
    calm &= sum < usual_level(guard) * usual_level(guard);
    if (sum < guard->level * guard->level) continue;
    *suspect = (Suspect){schedule->part_of[output], output, peak_of(guard, block, output)};
    if (suspect->peak >= guard->level) return true;
  }
  if (calm) guard->level = usual_level(guard);
  // A runaway can hide behind a saturator.
  if (energy(instance->cells, instance->cell_count) < WILD * WILD) return false;
  for (uint32_t p = 0; p < schedule->parts.count; p++) {
    *suspect = (Suspect){p, NONE, peak_of_cells(guard, &schedule->parts.items[p])};
    if (suspect->peak >= WILD) return true;
  }
  return false;
}

// An age or an index is large by nature, and does not reach the output as such.
static bool is_address(const Shape *shape, Value local) {
  for (Value m = 0; m < shape->member_count; m++) {
    const Equation *e = equation(&shape->body, m);
    if ((e->op == OP_TAP || e->op == OP_LOOKUP) && e->in[1] == local) return true;
  }
  return false;
}

static Suspect loudest_source(const Guard *guard, const Part *part) {
  const Schedule *schedule = &guard->program->schedule;
  const Shape *shape = part->shape;
  Suspect loudest = {NONE, NONE, 0};
  for (Value local = shape->member_count; local < shape->body.list.count; local++) {
    const Op op = equation(&shape->body, local)->op;
    if (op != OP_LINE && (op != OP_INPUT || is_address(shape, local))) continue;
    const Value value = op == OP_LINE ? equation(schedule->equations, part->origin[local])->in[0]
                                      : part->origin[local];
    if (guard->peaks[value] > loudest.peak)
      loudest = (Suspect){schedule->part_of[value], value, guard->peaks[value]};
  }
  return loudest;
}

// Follows the loudest source for as long as it is to blame. `circles` tells that the trace came
// round, as it does through a long delay.
static Suspect trace(Guard *guard, Suspect suspect, bool *circles) {
  const Schedule *schedule = &guard->program->schedule;
  guard->path.count = 0;
  while (suspect.part != NONE && !guard->on_path[suspect.part]) {
    guard->on_path[suspect.part] = true;
    guard->path.items[guard->path.count++] = suspect.part;
    const Suspect source = loudest_source(guard, &schedule->parts.items[suspect.part]);
    if (source.peak < (suspect.peak >= WILD ? WILD : suspect_level(guard))) break;
    suspect = source;
    *circles = suspect.part != NONE && guard->on_path[suspect.part];
  }
  for (uint32_t i = 0; i < guard->path.count; i++) guard->on_path[guard->path.items[i]] = false;
  return suspect;
}

// The interpreter finds the very equation, since a part may span many lines.
static Location locate(Guard *guard, Block *block, Suspect culprit, bool circles) {
  const Program *program = guard->program;
  if (culprit.part == NONE || circles) {
    const uint32_t node = equation(program->schedule.equations, culprit.value)->node;
    return node == NONE ? (Location){program->graph->path, 0}
                        : program->graph->nodes.items[node].location;
  }
  const Part *part = &program->schedule.parts.items[culprit.part];
  Step *step = &program->instance.steps[part->task];
  Value value = NONE;
  if (step->kernel) {
    rewind_cells(guard);
    run_tasks(guard, block, part->task, false);
    value = interpret_until(step->kernel, &step->binding, &block->moments[step->clock], part->lane,
                            culprit.peak >= WILD ? WILD : suspect_level(guard));
  }
  return part_location(&program->schedule, program->graph, part,
                       value == NONE ? 0 : equation(&step->kernel->code, value)->node);
}

static uint32_t calm_frames(const Guard *guard, uint32_t frames) {
  const Instance *instance = &guard->program->instance;
  const Indices *outputs = &instance->schedule->equations->outputs;
  for (uint32_t frame = 0; frame < frames; frame++)
    for (uint32_t i = 0; i < outputs->count; i++)
      if (!(fabs(instance_buffer(instance, outputs->items[i])[frame]) < guard->level)) return frame;
  return 0;
}

// Resets the path, and all else that its burst has reached: an echo would repeat it.
static void reset_downstream(const Guard *guard) {
  const Schedule *schedule = &guard->program->schedule;
  bool *reached = guard->on_path;
  for (uint32_t i = 0; i < guard->path.count; i++) reached[guard->path.items[i]] = true;
  for (uint32_t p = 0; p < schedule->parts.count; p++) {
    const Part *part = &schedule->parts.items[p];
    for (uint32_t i = 0; i < part->shape->inputs.count; i++) {
      const Value input = part->origin[part->shape->inputs.items[i]];
      const uint32_t source = schedule->part_of[input];
      reached[p] |= source != NONE && reached[source] && guard->peaks[input] >= 1;
    }
    if (reached[p]) reset_part(guard, part);
  }
  memset(reached, 0, schedule->parts.count * sizeof *reached);
}

static void mute(Guard *guard, uint32_t part, uint64_t time) {
  const Instance *instance = &guard->program->instance;
  rewind_cells(guard);
  reset_downstream(guard);
  memcpy(guard->saved, instance->cells, instance->cell_count * sizeof(double));
  Mute *own = &guard->mutes[part];
  guard->muted += !own->until;
  if (own->strikes < MOST_STRIKES) own->strikes++;
  own->until = mute_end(guard, own, time);
}

static bool may_be_unstable(const Guard *guard, uint32_t part) {
  if (part == NONE) return false;
  const Step *step =
      &guard->program->instance.steps[guard->program->schedule.parts.items[part].task];
  if (step->stepper && step->matrices == MATRICES_READY) return !step->system->decays;
  return step->kernel && step->kernel->cells.count + step->kernel->writes.count;
}

// True if the block has been run again and should be looked at again.
static bool investigate(Guard *guard, Block *block, Suspect suspect) {
  const Schedule *schedule = &guard->program->schedule;
  const uint32_t frame = calm_frames(guard, guard->sound_frames);
  rewind_cells(guard);
  run_tasks(guard, block, schedule->tasks.count, true);
  bool circles = false;
  const Suspect culprit = trace(guard, suspect, &circles);

  if (suspect.peak < WILD && !circles && !may_be_unstable(guard, culprit.part)) {
    guard->level = fmin(4 * suspect.peak, WILD);  // it is only loud
    return true;
  }
  const bool mends = guard->live && guard->path.count;
  if (mends || !guard->helpless)
    guard->runaways[guard->runaway_count++] =
        (Runaway){locate(guard, block, culprit, circles), frame, isfinite(suspect.peak)};
  guard->helpless |= !mends;
  if (mends)
    mute(guard, culprit.part == NONE ? guard->path.items[guard->path.count - 1] : culprit.part,
         (uint64_t)block->moments[0].time);
  else
    guard->sound_frames = frame;
  rewind_cells(guard);
  run_tasks(guard, block, schedule->tasks.count, false);
  return mends;
}

void guard_run(Guard *guard, Block *block) {
  const Instance *instance = &guard->program->instance;
  guard->runaway_count = 0;
  guard->sound_frames = (uint32_t)block->moments[0].frames;
  memcpy(guard->saved, instance->cells, instance->cell_count * sizeof(double));
  run_tasks(guard, block, instance->schedule->tasks.count, false);
  Suspect suspect;
  for (uint32_t round = 0; find_suspect(guard, block, &suspect); round++) {
    if (round == MOST_RUNAWAYS) guard->sound_frames = suspect.peak < WILD ? guard->sound_frames : 0;
    if (round == MOST_RUNAWAYS || !investigate(guard, block, suspect)) return;
  }
}

void guard_forgive(Guard *guard, uint64_t time) {
  const uint64_t soon = after_seconds(guard, time, 0.25);
  for (uint32_t p = 0; guard->muted && p < guard->program->schedule.parts.count; p++) {
    if (guard->mutes[p].until > soon) guard->mutes[p].until = soon;
    if (guard->mutes[p].until) guard->mutes[p].strikes = 1;
  }
}

void guard_clean(const Guard *guard) {
  for (uint32_t p = 0; guard->muted && p < guard->program->schedule.parts.count; p++)
    if (guard->mutes[p].until) reset_part(guard, &guard->program->schedule.parts.items[p]);
}
