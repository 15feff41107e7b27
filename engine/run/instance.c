#include "engine/run/instance.h"

#include "engine/backend/chains.h"
#include "engine/runtime/iteration.h"
#include "engine/runtime/probe.h"

enum { WIPED_A_BLOCK = 1 << 15 };  // samples: some tens of microseconds

// What the interpreter takes for an operation: on a vector of a strip, on one that comes alone, and
// within a frame, where Newton's method makes about three rounds. On the examples, the sum is 1 to
// 2 times what a Zen 5 takes.
static const double STRIP_NANOSECONDS = 1, STEP_NANOSECONDS = 3, FRAME_NANOSECONDS = 0.7,
                    ROUNDS = 3;

static const Tier *tier_for(uint32_t width) {
#ifdef __x86_64__
  if (width > 2) return width == 4 ? &tier_4 : &tier_8;
#endif
  (void)width;
  return &tier_2;
}

static void create_interpreter(Instance *instance, Arena *arena, Arena *scratch) {
  const Lowered *lowered = instance->lowered;
  const uint32_t count = lowered->routines.count;
  Bytecode *routines = NEW(arena, Bytecode, count);
  instance->entries = NEW(arena, Entry *, count);
  instance->interpreted = NEW(arena, Entry *, count);
  uint32_t registers = FIXED_REGISTERS;
  for (uint32_t r = 0; r < count; r++) {
    const Bytecode plain = bytecode_of(lowered->routines.items[r], scratch, scratch);
    routines[r] = chains_join(&plain, arena, scratch);
    if (routines[r].registers > registers) registers = routines[r].registers;
    instance->entries[r] = instance->interpreted[r] = instance->tier->interpret;
  }
  instance->interpreter = (Interpreter){routines, .registers = arena_vectors(arena, registers)};
  for (uint32_t k = 0; k < WIDTH; k++) {
    instance->interpreter.registers[REGISTER_MINUS_ZERO + k] = -0.0;
    instance->interpreter.registers[REGISTER_ONE + k] = 1;
  }
}

void instance_create(Instance *instance, Arena *arena, Arena *scratch, const Lowered *lowered,
                     uint32_t width) {
  const Equations *equations = lowered->schedule->equations;
  const uint32_t calls = lowered->schedule->tasks.count, knobs = equations->controls.count;
  const size_t stores = equations->stores.count * ((size_t)BLOCK << lowered->fastest_clock);
  *instance =
      (Instance){.lowered = lowered,
                 .equations = equations,
                 .tier = tier_for(width),
                 .memories = NEW(arena, Memory, table_memory(equations, equations->tables.count)),
                 .journal = NEW(arena, Overwritten, stores),
                 .soiled = NEW(arena, long long, equations->lines.count)};
  create_interpreter(instance, arena, scratch);
  instance->machine =
      (Machine){.memory = lowered->memory,
                .work = arena_vectors(arena, (size_t)lowered->tiles * STRIP),
                .scratch = arena_vectors(arena, lowered->scratch),
                .memories = instance->memories,
                .places = lowered->places.items ? lowered->places.items : NEW(arena, int, 1),
                .calls = lowered->calls,
                .knob_plans = lowered->knob_plans,
                .call_count = (int)calls,
                .knob_count = (int)knobs,
                .entries = instance->entries,
                .knobs = NEW(arena, Knob, knobs),
                .status = NEW(arena, unsigned char, knobs + calls),
                .progress = &instance->progress,
                .search = search_lanes,
                .probe = probe_matrix,
                .convolve = instance->tier->convolve,
                .journal = &instance->journal_end,
                .owner = &instance->interpreter};
  for (uint32_t i = 0; i < equations->tables.count; i++) {
    const Table *table = &equations->tables.items[i];
    Memory *memory = &instance->memories[table_memory(equations, i)];
    memory[0] = memory[1] = (Memory){(double *)table->numbers, table->count - 1};
  }
  for (uint32_t i = 0; i < knobs; i++)
    instance->machine.knobs[i].target = equations->controls.items[i].initial;
  machine_settle(&instance->machine);
}

// The routine that a call runs while its controls rest.
static uint32_t usual_routine(const Instance *instance, uint32_t index) {
  const Machine *machine = &instance->machine;
  const Call *call = &machine->calls[index];
  const bool general = machine->status[(uint32_t)machine->knob_count + index] & STATUS_UNFIT ||
                       (call->has_matrices && call->reach < WIDTH);
  return (uint32_t)call->routines[general ? FORM_GENERAL : FORM_RESTING];
}

// What follows the controls, and the last few frames of an odd block, are left to the interpreter.
void instance_ask(Instance *instance, Arena *arena, Native *native, bool still) {
  const Lowered *lowered = instance->lowered;
  for (uint32_t t = 0; t < lowered->schedule->tasks.count; t++) {
    const Call *call = &lowered->calls[t];
    const uint32_t routines[] = {usual_routine(instance, t),
                                 (uint32_t)call->routines[FORM_GENERAL]};
    const bool varies = call->age_count || (call->source_count && !still);
    const uint32_t count = call->only_follows ? 0 : varies ? 2 : 1;
    for (uint32_t i = 0; i < count; i++)
      native_ask(native, routines[i], lowered->routines.items[routines[i]]);
  }
  native_look_up(native);
  instance->interpreter.phrases = NEW(arena, Phrase *, native->functions.count);
  native_link(native, instance->entries, &instance->interpreter);
  instance->awaited = native;
}

static double routine_cost(const Routine *routine, const Call *call) {
  const double frames_a_step = fmin(call->reach, WIDTH);
  const double a_step = call->reach < STRIP / 4 ? STEP_NANOSECONDS : STRIP_NANOSECONDS;
  double cost = 0, rounds = 1;
  for (Ref ref = 0; ref < routine->code.count; ref++) {
    const Instruction *own = &routine->code.items[ref];
    const double weight = 1 + instruction_weight(own) / 4.0;
    if (own->code == DO_LOOP) rounds = ROUNDS;
    if (own->code == DO_BREAK || own->code == DO_BREAK_VEC) rounds = 1;
    if (own->level == LEVEL_STEP) cost += weight * a_step / frames_a_step;
    if (own->level == LEVEL_FRAME) cost += weight * rounds * FRAME_NANOSECONDS;
  }
  return ldexp(cost, call->clock);
}

double instance_cost(const Instance *instance) {
  const Lowered *lowered = instance->lowered;
  double cost = 0;
  for (uint32_t t = 0; t < lowered->schedule->tasks.count; t++) {
    const uint32_t routine = usual_routine(instance, t);
    if (!lowered->calls[t].only_follows && instance->entries[routine] == instance->tier->interpret)
      cost += routine_cost(lowered->routines.items[routine], &lowered->calls[t]);
  }
  return cost;
}

void instance_link(Instance *instance) {
  if (!instance->awaited || instance->awaited->state == NATIVE_BUSY) return;
  native_link(instance->awaited, instance->entries, &instance->interpreter);
  instance->awaited = NULL;
}

void instance_soil(Instance *instance, uint32_t line, long long before) {
  static const double silence[WIDTH];
  instance->soiled[line] = before;
  instance->is_soiled |= before > 0;
  if (before > 0) instance->memories[line_memory(line)] = (Memory){(double *)silence, 0};
}

// From the newest soiled sample back, as far as the ring still holds them.
static void wipe_lines(Instance *instance) {
  const Equations *equations = instance->equations;
  long long budget = WIPED_A_BLOCK;
  instance->is_soiled = false;
  for (uint32_t line = 0; line < equations->lines.count; line++) {
    Memory *memory = &instance->memories[line_memory(line)];
    long long *soiled = &instance->soiled[line];
    const long long now = instance->progress.time << equations->lines.items[line].clock;
    const long long oldest = now > memory[1].last ? now - memory[1].last : 0;
    for (; *soiled > oldest && budget; budget--) ring_set(&memory[1], --*soiled, 0);
    instance->is_soiled |= *soiled > oldest;
    if (*soiled > oldest) continue;
    *soiled = 0;
    memory[0] = memory[1];
  }
}

void instance_feed(Instance *instance, uint64_t time, const double *const *inputs,
                   uint32_t input_count, uint32_t offset, uint32_t frames) {
  const Lowered *lowered = instance->lowered;
  instance->progress.time = (long long)time;
  instance->journal_end = instance->journal;
  instance_link(instance);
  if (instance->is_soiled) wipe_lines(instance);
  for (uint32_t channel = 0; channel < instance->equations->inputs; channel++) {
    if (lowered->inputs[channel] < 0) continue;
    double *buffer = lowered->memory + lowered->inputs[channel];
    if (channel < input_count || input_count == 1)
      memcpy(buffer, inputs[channel < input_count ? channel : 0] + offset, frames * sizeof *buffer);
    else
      memset(buffer, 0, frames * sizeof *buffer);
  }
  for (int clock = 0; clock <= lowered->fastest_clock; clock++)
    if (lowered->elapsed[clock] >= 0)
      machine_count(&instance->machine, lowered->elapsed[clock], clock, (int)frames);
  machine_begin(&instance->machine, (int)frames);
}

void instance_stir(Instance *instance) {
  for (int k = 0; k < instance->machine.knob_count; k++) instance->machine.knobs[k].filled = 0;
  instance->progress.stirred = 1;
}

void instance_undo_stores(Instance *instance) {
  while (instance->journal_end > instance->journal) {
    const Overwritten *entry = --instance->journal_end;
    *entry->place = entry->value;
  }
}
