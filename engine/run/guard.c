#include "engine/run/guard.h"

// Live, a resonance may fairly reach +40 dB and be left to the limiter. Offline nobody's ears are
// at stake. An input is blamed for a loud output from SUSPECT of that level on.
static const double LIVE_LEVEL = 100, OFFLINE_LEVEL = 1e9, SUSPECT = 0.16;
static const double WILD = 1e30;  // as bad as infinite: a float can hardly hold it

enum { MOST_STRIKES = 3 };

static double usual_level(const Guard *guard) { return guard->live ? LIVE_LEVEL : OFFLINE_LEVEL; }
static double suspect_level(const Guard *guard) { return SUSPECT * usual_level(guard); }
static uint64_t now(const Guard *guard) { return (uint64_t)guard->instance->progress.time; }
static const Schedule *schedule_of(const Guard *guard) { return &guard->program->schedule; }

// A NaN counts as infinite.
static double peak(const double *x, size_t count) {
  double most = 0;
  for (size_t i = 0; i < count; i++)
    if (!(fabs(x[i]) <= most)) most = isnan(x[i]) ? INFINITY : fabs(x[i]);
  return most;
}

// The interpreter shows each part's outputs, before anything reads them.
static void watch(void *context, const Call *call, uint32_t mark, double *frames, int count) {
  Guard *guard = context;
  const Lowered *lowered = guard->instance->lowered;
  const Task *task = &schedule_of(guard)->tasks.items[call - lowered->calls];
  const Spot spot = lowered->recipes[call - lowered->calls]->marks.items[mark];
  if (spot.slot >= task->parts.count) return;
  Mute *mute = &guard->mutes[task->parts.items[spot.slot]];
  const double size = mute->until || guard->measuring ? peak(frames, (size_t)count) : 0;
  double *most = &guard->peaks[spot_value(schedule_of(guard), task, spot)];
  if (!mute->until) {
    if (size > *most) *most = size;
    return;
  }
  mute->wild |= size >= suspect_level(guard);
  memset(frames, 0, (size_t)count * sizeof *frames);
}

void guard_create(Guard *guard, Arena *arena, Program *program, bool live) {
  const Schedule *schedule = &program->schedule;
  const size_t copied = program->lowered.cell_count + BLOCK;
  *guard = (Guard){.program = program,
                   .instance = &program->instance,
                   .live = live,
                   .saved = arena_vectors(arena, copied),
                   .spare = arena_vectors(arena, copied),
                   .peaks = NEW(arena, double, schedule->equations->list.count),
                   .mutes = NEW(arena, Mute, schedule->parts.count),
                   .muted_in = NEW(arena, uint32_t, schedule->tasks.count),
                   .path.items = NEW(arena, uint32_t, schedule->parts.count),
                   .on_path = NEW(arena, bool, schedule->parts.count)};
  guard->level = usual_level(guard);
}

void guard_start(Guard *guard) {
  const Lowered *lowered = guard->instance->lowered;
  memcpy(guard->saved, lowered->memory, lowered->cell_count * sizeof(double));
}

static double peak_of_cells(const Guard *guard, const Part *part) {
  const Kernel *kernel = lowered_kernel(guard->instance->lowered, part);
  double most = 0;
  for (uint32_t k = 0; kernel && k < kernel->cells.count; k++)
    most = fmax(most, peak(lowered_cell(guard->instance->lowered, part, k), 1));
  return most;
}

static void reset_part(const Guard *guard, const Part *part) {
  lowered_reset_cells(guard->instance->lowered, part);
  for (uint32_t i = 0; i < part->shape->memories.count; i++) {
    const Equation *e =
        equation(guard->instance->equations, part->origin[part->shape->memories.items[i]]);
    if (e->op == OP_LINE)
      instance_soil(guard->instance, e->index, (long long)now(guard) << e->clock);
  }
}

static uint64_t after_seconds(const Guard *guard, uint64_t time, double seconds) {
  return time + (uint64_t)(seconds * guard->program->graph->rate) + 1;
}

// A second at the first strike, and four times as long at each further one.
static uint64_t mute_end(const Guard *guard, const Mute *mute) {
  return after_seconds(guard, now(guard), 1 << 2 * (mute->strikes - 1));
}

// A muted part runs on unheard, to show whether it would run away again.
static void review(Guard *guard, const Part *part, Mute *mute) {
  if (mute->wild || peak_of_cells(guard, part) >= WILD) {
    lowered_reset_cells(guard->instance->lowered, part);
    mute->relapsed = true;
  }
  mute->wild = false;
  if (now(guard) < mute->until) return;
  if (mute->relapsed) reset_part(guard, part);
  mute->until = mute->relapsed ? mute_end(guard, mute) : 0;
  guard->muted -= !mute->relapsed;
  guard->muted_in[part->task] -= !mute->relapsed;
  mute->relapsed = false;
  instance_stir(guard->instance);  // what follows the controls may have been silenced
}

void guard_call(Guard *guard, uint32_t call, uint32_t frames) {
  Instance *instance = guard->instance;
  Machine watched = instance->machine;
  watched.entries = instance->interpreted;
  instance->interpreter.watcher = watch;
  instance->interpreter.context = guard;
  machine_call(&watched, (int)call, (int)frames);
  instance->interpreter.watcher = NULL;
  const Span parts = schedule_of(guard)->tasks.items[call].parts;
  for (uint32_t i = 0; !guard->measuring && i < parts.count; i++)
    if (guard->mutes[parts.items[i]].until)
      review(guard, &schedule_of(guard)->parts.items[parts.items[i]],
             &guard->mutes[parts.items[i]]);
}

// The loudest is taken, so that once it has been found harmless the others pass too.
static bool find_loud_output(Guard *guard, uint32_t frames, Suspect *suspect) {
  const Instance *instance = guard->instance;
  const Indices *outputs = &instance->equations->outputs;
  const size_t whole = (size_t)frames / WIDTH * WIDTH;
  bool calm = true;
  suspect->peak = 0;
  for (uint32_t i = 0; i < outputs->count; i++) {
    const Value output = outputs->items[i];
    const double *y = instance_buffer(instance, output);
    double energy = instance->tier->copy_with_energy(guard->spare, y, whole);
    for (size_t n = whole; n < frames; n++) energy += y[n] * y[n];
    calm &= energy < usual_level(guard) * usual_level(guard);
    const double size = energy < guard->level * guard->level ? 0 : peak(y, frames);
    if (size > suspect->peak)
      *suspect = (Suspect){schedule_of(guard)->part_of[output], output, size};
  }
  if (calm) guard->level = usual_level(guard);
  return suspect->peak >= guard->level;
}

// This leaves a copy of the cells in `spare`. A runaway can hide in them, behind a saturator.
static bool find_suspect(Guard *guard, uint32_t frames, Suspect *suspect) {
  const Lowered *lowered = guard->instance->lowered;
  if (find_loud_output(guard, frames, suspect)) return true;
  if (guard->instance->tier->copy_with_energy(guard->spare, lowered->memory, lowered->cell_count) <
      WILD * WILD)
    return false;
  for (uint32_t p = 0; p < schedule_of(guard)->parts.count; p++) {
    *suspect = (Suspect){p, NONE, peak_of_cells(guard, &schedule_of(guard)->parts.items[p])};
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

// What is fed to the calls, or follows the controls, was not seen in the replay, but has a buffer.
static double peak_of(const Guard *guard, Value value, uint32_t frames) {
  const Schedule *schedule = schedule_of(guard);
  const Equation *e = equation(schedule->equations, value);
  if (e->op == OP_ELAPSED) return 0;
  if (schedule->part_of[value] != NONE && e->pace == PACE_SAMPLE) return guard->peaks[value];
  return peak(instance_buffer(guard->instance, value), frames);
}

static Suspect loudest_source(const Guard *guard, const Part *part, uint32_t frames) {
  const Schedule *schedule = schedule_of(guard);
  const Shape *shape = part->shape;
  Suspect loudest = {NONE, NONE, 0};
  for (Value local = shape->member_count; local < shape->body.list.count; local++) {
    const Op op = equation(&shape->body, local)->op;
    if (op != OP_LINE && (op != OP_INPUT || is_address(shape, local))) continue;
    const Value value = op == OP_LINE ? equation(schedule->equations, part->origin[local])->in[0]
                                      : part->origin[local];
    const double size = peak_of(guard, value, frames);
    if (size > loudest.peak) loudest = (Suspect){schedule->part_of[value], value, size};
  }
  return loudest;
}

// Follows the loudest source for as long as it is to blame. `circles` tells that the trace came
// round, as it does through a delay.
static Suspect trace(Guard *guard, Suspect suspect, uint32_t frames, bool *circles) {
  guard->path.count = 0;
  while (suspect.part != NONE && !guard->on_path[suspect.part]) {
    guard->on_path[suspect.part] = true;
    guard->path.items[guard->path.count++] = suspect.part;
    const Suspect source =
        loudest_source(guard, &schedule_of(guard)->parts.items[suspect.part], frames);
    if (source.peak < (suspect.peak >= WILD ? WILD : suspect_level(guard))) break;
    suspect = source;
    *circles = suspect.part != NONE && guard->on_path[suspect.part];
  }
  for (uint32_t i = 0; i < guard->path.count; i++) guard->on_path[guard->path.items[i]] = false;
  return suspect;
}

// A part may span many lines. Its loudest state tells which, or else the output that was followed.
static Location locate(const Guard *guard, Suspect culprit) {
  const Schedule *schedule = schedule_of(guard);
  const Part *part = culprit.part == NONE ? NULL : &schedule->parts.items[culprit.part];
  const Kernel *kernel = part ? lowered_kernel(guard->instance->lowered, part) : NULL;
  Value value = culprit.value;
  double loudest = value == NONE ? 0 : suspect_level(guard);
  for (uint32_t k = 0; kernel && k < kernel->cells.count; k++) {
    const double size = peak(lowered_cell(guard->instance->lowered, part, k), 1);
    if (size <= loudest) continue;
    loudest = size;
    value = part->origin[kernel->cells.items[k].member];
  }
  const uint32_t node = value == NONE ? NONE : equation(schedule->equations, value)->node;
  const Graph *graph = guard->program->graph;
  return node == NONE ? (Location){graph->path, 0} : graph->nodes.items[node].location;
}

// The frames before the first that is too loud, or `otherwise`.
static uint32_t calm_frames(const Guard *guard, uint32_t frames, uint32_t otherwise) {
  const Indices *outputs = &guard->instance->equations->outputs;
  for (uint32_t frame = 0; frame < frames; frame++)
    for (uint32_t i = 0; i < outputs->count; i++)
      if (!(fabs(instance_buffer(guard->instance, outputs->items[i])[frame]) < guard->level))
        return frame;
  return otherwise;
}

// Resets the path, and all else that its burst has reached: an echo would repeat it.
static void reset_downstream(const Guard *guard) {
  const Schedule *schedule = schedule_of(guard);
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

static void mute(Guard *guard, uint32_t index) {
  const Part *part = &schedule_of(guard)->parts.items[index];
  Mute *own = &guard->mutes[index];
  guard->muted += !own->until;
  guard->muted_in[part->task] += !own->until;
  if (own->strikes < MOST_STRIKES) own->strikes++;
  own->until = mute_end(guard, own);
  instance_stir(guard->instance);
}

static bool may_be_unstable(const Guard *guard, uint32_t index) {
  if (index == NONE) return false;
  const Lowered *lowered = guard->instance->lowered;
  const Part *part = &schedule_of(guard)->parts.items[index];
  const MethodKind kind = part->shape->method->kind;
  if (kind == METHOD_MAP || kind == METHOD_SHIFT) return false;
  const uint32_t decays =
      kind == METHOD_FRAMES ? NONE : lowered->recipes[part->task]->shares[part->slot].decays;
  const Machine *machine = &guard->instance->machine;
  if (decays == NONE || machine->status[(uint32_t)machine->knob_count + part->task] > MOTION_BITS)
    return true;
  return !(lowered->memory[(uint32_t)lowered->calls[part->task].data + decays] > 0);
}

static void rewind_block(Guard *guard) {
  const Lowered *lowered = guard->instance->lowered;
  memcpy(lowered->memory, guard->saved, lowered->cell_count * sizeof(double));
  instance_undo_stores(guard->instance);
}

bool guard_passes(Guard *guard, uint32_t frames) {
  guard->has_runaway = false;
  guard->sound_frames = frames;
  if (find_suspect(guard, frames, &guard->suspect)) return false;
  double *const saved = guard->saved;
  guard->saved = guard->spare;
  guard->spare = saved;
  return true;
}

static void measure(Guard *guard, uint32_t frames) {
  rewind_block(guard);
  memset(guard->peaks, 0, guard->instance->equations->list.count * sizeof *guard->peaks);
  guard->measuring = true;
  for (uint32_t call = 0; call < schedule_of(guard)->tasks.count; call++)
    guard_call(guard, call, frames);
  guard->measuring = false;
}

bool guard_investigate(Guard *guard, uint32_t frames) {
  const Suspect suspect = guard->suspect;
  const uint32_t frame = calm_frames(guard, frames, 0);
  measure(guard, frames);
  bool circles = false;
  const Suspect culprit = trace(guard, suspect, frames, &circles);
  if (suspect.peak < WILD && !circles && !may_be_unstable(guard, culprit.part)) {
    guard->level = fmin(4 * suspect.peak, WILD);  // it is only loud
    return false;
  }
  const bool mends = guard->live && guard->path.count;
  guard->has_runaway = mends || !guard->helpless;
  guard->runaway = (Runaway){locate(guard, culprit), frame, isfinite(suspect.peak)};
  guard->helpless |= !mends;
  guard->sound_frames = mends ? frames : frame;
  if (!mends) return false;
  rewind_block(guard);
  reset_downstream(guard);
  mute(guard, culprit.part == NONE ? guard->path.items[guard->path.count - 1] : culprit.part);
  return true;
}

void guard_conclude(Guard *guard, uint32_t frames) {
  const uint32_t calm = calm_frames(guard, frames, frames);
  if (calm < guard->sound_frames) guard->sound_frames = calm;
  guard_start(guard);
}

void guard_forgive(Guard *guard, uint64_t time) {
  const uint64_t soon = after_seconds(guard, time, 0.25);
  for (uint32_t p = 0; guard->muted && p < schedule_of(guard)->parts.count; p++) {
    if (guard->mutes[p].until > soon) guard->mutes[p].until = soon;
    if (guard->mutes[p].until) guard->mutes[p].strikes = 1;
  }
}

void guard_clean(const Guard *guard) {
  for (uint32_t p = 0; guard->muted && p < schedule_of(guard)->parts.count; p++)
    if (guard->mutes[p].until) reset_part(guard, &schedule_of(guard)->parts.items[p]);
}
