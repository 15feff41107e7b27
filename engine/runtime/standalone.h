// An exported patch's instance. Its state holds offsets and no pointers, so a host may copy it and
// put it anywhere; each call binds a Machine to it afresh.
//
// The exporter defines the counts, sizes and services in capitals before this text; and for a patch
// that takes MIDI, the keyboard and `all_wirings`.
#ifndef INSTANTER_RUNTIME_STANDALONE_H
#define INSTANTER_RUNTIME_STANDALONE_H

// A ring, a table, a buffer or a convolver.
typedef struct {
  const double *numbers;  // a table's, or those that a buffer starts with; or none
  long long offset;       // into the state's memory; -1 for a table
  long long last;
  int is_convolver;  // whose taps are the numbers
} Store;

// Memory that does not start at zero.
typedef struct {
  int offset, count;
  double value;
} Preset;

// The patch at one rate.
typedef struct {
  double rate;
  Entry *const *entries;
  const Call *calls;
  const int *places, *inputs, *outputs, *elapsed;
  const KnobPlan *knob_plans;
  const double *initials;  // by knob
  const Store *stores;
  const Preset *presets;
  int call_count, store_count, preset_count, cell_count, clock_count;
  int work, scratch, convolvers;  // offsets into the memory
} Plan;

typedef struct {
  Progress progress;
  Knob knobs[KNOB_COUNT + 1];
  int plan;
  int is_planned;  // its convolvers are
  int shift;       // of the memory, which keeps its vectors within lines of the cache
#ifdef INSTANTER_KEYBOARD_H
  KeyboardState keys;
  KeyboardVoice voices[MOST_VOICES + 1];
#endif
  unsigned char status[KNOB_COUNT + MOST_CALLS + 1];
  double memory[MEMORY_SIZE + WIDTH];
} Standalone;

typedef struct {
  Machine machine;
  Memory memories[2 * MOST_STORES + 1];
  const Plan *plan;
  unsigned float_mode;  // the caller's
} Binding;

static void standalone_enter(Standalone *s, const Plan *plans, Binding *binding) {
  static const Machine blank = {0};
  const Plan *plan = binding->plan = &plans[s->plan];
  const int shift = (int)((0 - (uintptr_t)s->memory / sizeof(double)) % WIDTH);
  if (shift != s->shift)
    memmove(s->memory + shift, s->memory + s->shift, MEMORY_SIZE * sizeof(double));
  s->shift = shift;
  Machine *m = &binding->machine;
  *m = blank;
  m->memory = s->memory + shift;
  m->work = m->memory + plan->work;
  m->scratch = m->memory + plan->scratch;
  m->memories = binding->memories;
  m->places = plan->places;
  m->calls = plan->calls;
  m->knob_plans = plan->knob_plans;
  m->call_count = plan->call_count;
  m->knob_count = KNOB_COUNT;
  m->entries = plan->entries;
  m->knobs = s->knobs;
  m->status = s->status;
  m->progress = &s->progress;
  m->search = SEARCH_SERVICE;
  m->probe = PROBE_SERVICE;
  m->convolve = CONVOLVE_SERVICE;
  for (int k = 0; k < 2 * plan->store_count; k++) {
    const Store *store = &plan->stores[k / 2];
    binding->memories[k].samples =
        store->offset < 0 ? (double *)(uintptr_t)store->numbers : m->memory + store->offset;
    binding->memories[k].last = store->last;
  }
  binding->float_mode = float_mode();
  float_mode_change(binding->float_mode | FLUSH_MODE);
}

static inline void standalone_set(Standalone *s, const Plan *plans, int knob, double value) {
  knob_turn(&s->knobs[knob], &plans[s->plan].knob_plans[knob], &s->progress, value);
}

#ifdef INSTANTER_KEYBOARD_H
typedef struct {
  Standalone *state;
  const Plan *plans;
} Played;

static void standalone_turn(void *context, uint32_t knob, double value) {
  const Played *played = context;
  standalone_set(played->state, played->plans, (int)knob, value);
}

static Keyboard standalone_keyboard(Played *played) {
  Standalone *s = played->state;
  const Keyboard keyboard = {&all_wirings[s->plan], &s->keys, s->voices, standalone_turn, played};
  return keyboard;
}

static void standalone_midi(Standalone *s, const Plan *plans, const unsigned char *bytes,
                            size_t count) {
  Played played = {s, plans};
  const Keyboard keyboard = standalone_keyboard(&played);
  keyboard_receive(&keyboard, bytes, count);
}

// Each voice is as before its first note.
static void standalone_lift_keys(Standalone *s, const Plan *plans) {
  Played played = {s, plans};
  const Keyboard keyboard = standalone_keyboard(&played);
  keyboard_reset(&keyboard);
  for (uint32_t v = 0; v < keyboard.wiring->voice_count; v++) {
    const KeyboardControls *voice = &keyboard.wiring->controls[v];
    const uint32_t knobs[] = {voice->freq, voice->gate, voice->velocity};
    for (int k = 0; k < 3; k++)
      if (knobs[k] != KEYBOARD_UNUSED)
        s->knobs[knobs[k]].target = plans[s->plan].initials[knobs[k]];
  }
}
#endif

// Goes back to the first sample. Only the plans and the params' targets stay.
static void standalone_reset(Standalone *s, const Plan *plans) {
#ifdef INSTANTER_KEYBOARD_H
  standalone_lift_keys(s, plans);
#endif
  memset(&s->progress, 0, sizeof s->progress);
  memset(s->status, 0, sizeof s->status);
  for (int k = 0; k < KNOB_COUNT; k++) {
    const double target = s->knobs[k].target;
    memset(&s->knobs[k], 0, sizeof s->knobs[k]);
    s->knobs[k].target = target;
  }
  Binding binding;
  standalone_enter(s, plans, &binding);
  const Plan *plan = binding.plan;
  double *memory = binding.machine.memory;
  memset(memory, 0, (size_t)plan->convolvers * sizeof(double));
  for (const Preset *p = plan->presets; p < plan->presets + plan->preset_count; p++)
    for (int i = 0; i < p->count; i++) memory[p->offset + i] = p->value;
  for (const Store *store = plan->stores; store < plan->stores + plan->store_count; store++) {
    if (!store->numbers || store->offset < 0) continue;
    double *own = memory + store->offset;
    if (!store->is_convolver) memcpy(own, store->numbers, (size_t)(store->last + 1) * sizeof *own);
#ifdef INSTANTER_RUNTIME_CONVOLVER_H
    if (store->is_convolver && !s->is_planned)
      convolver_plan(own, store->numbers, (size_t)(store->last + 1));
    if (store->is_convolver) convolver_forget(own);
#endif
  }
  s->is_planned = 1;
  machine_settle(&binding.machine);
  float_mode_change(binding.float_mode);
}

// 0 for a rate that has no plan.
static int standalone_init(Standalone *s, const Plan *plans, double rate) {
  int plan = 0;
  while (plan < PLAN_COUNT && plans[plan].rate != rate) plan++;
  if (plan == PLAN_COUNT) return 0;
  s->plan = plan;
  s->shift = s->is_planned = 0;
  for (int k = 0; k < KNOB_COUNT; k++) s->knobs[k].target = plans[plan].initials[k];
  standalone_reset(s, plans);
  return 1;
}

static void standalone_block(const Binding *binding, int frames) {
  const Machine *m = &binding->machine;
  const Plan *plan = binding->plan;
  for (int clock = 0; clock < plan->clock_count; clock++)
    if (plan->elapsed[clock] >= 0) machine_count(m, plan->elapsed[clock], clock, frames);
  machine_begin(m, frames);
  for (int c = 0; c < m->call_count; c++) machine_call(m, c, frames);
  m->progress->time += frames;
  for (int k = 0; !FLUSH_MODE && k < plan->cell_count; k++)
    if (fabs(m->memory[k]) < 1e-100) m->memory[k] = 0;
}

// The block of an output. Where it has run away, it is copied to `spare`, with zeros there.
static const double *standalone_output(const Binding *binding, int channel, int frames,
                                       double *spare) {
  const double *x = binding->machine.memory + binding->plan->outputs[channel], most = 1e30;
  vec total = vec_splat(0);
  for (int i = 0; i < frames; i += WIDTH) total = vec_add(total, vec_abs(vec_load(x + i)));
  if (vec_all(vec_sub(vec_splat(most), total))) return x;
  for (int i = 0; i < frames; i++) {
    spare[i] = fabs(x[i]) <= most ? x[i] : 0;
    if (spare[i] != x[i]) binding->machine.progress->alarms |= ALARM_RUNAWAY;
  }
  return spare;
}

// A piece at a time, which compilers would not do by themselves at every level of optimisation.
#if PIECE > 1
#define CONVERT(To, to, From, from, frames)                                                        \
  do {                                                                                             \
    typedef From Before __attribute__((vector_size(PIECE * sizeof(From)), aligned(sizeof(From)))); \
    typedef To After __attribute__((vector_size(PIECE * sizeof(To)), aligned(sizeof(To))));        \
    int i = 0;                                                                                     \
    for (; i + PIECE <= (frames); i += PIECE)                                                      \
      *(After *)((to) + i) = __builtin_convertvector(*(const Before *)((from) + i), After);        \
    for (; i < (frames); i++) (to)[i] = (To)(from)[i];                                             \
  } while (0)
#else
#define CONVERT(To, to, From, from, frames) \
  for (int i = 0; i < (frames); i++) (to)[i] = (To)(from)[i]
#endif

#define STANDALONE_PROCESS(name, Sample)                                         \
  static int name(Standalone *s, const Plan *plans, const Sample *const *inputs, \
                  Sample *const *outputs, size_t count) {                        \
    Binding binding;                                                             \
    double spare[BLOCK];                                                         \
    standalone_enter(s, plans, &binding);                                        \
    s->progress.alarms = 0;                                                      \
    for (size_t done = 0; done < count;) {                                       \
      const int frames = machine_frames(&binding.machine, count - done);         \
      for (int c = 0; c < INPUT_COUNT; c++) {                                    \
        if (binding.plan->inputs[c] < 0) continue;                               \
        double *x = binding.machine.memory + binding.plan->inputs[c];            \
        CONVERT(double, x, Sample, inputs[c] + done, frames);                    \
      }                                                                          \
      standalone_block(&binding, frames);                                        \
      for (int c = 0; c < OUTPUT_COUNT; c++) {                                   \
        const double *y = standalone_output(&binding, c, frames, spare);         \
        CONVERT(Sample, outputs[c] + done, double, y, frames);                   \
      }                                                                          \
      done += (size_t)frames;                                                    \
    }                                                                            \
    float_mode_change(binding.float_mode);                                       \
    return s->progress.alarms;                                                   \
  }

STANDALONE_PROCESS(standalone_floats, float)
STANDALONE_PROCESS(standalone_doubles, double)

#endif
