#include "engine/backend/interpreter.h"

#include "engine/backend/phrases.h"
#include "engine/solve/search.h"

// A map runs each operation over this many frames, which pays for decoding it.
enum { STRIP = 128 };

typedef struct {
  const Kernel *kernel;
  const Equation *code;
  Binding *binding;
  const Moment *moment;
  double *registers;
  uint32_t lane;
  int frame;
  bool phrased;  // native phrases run, and fill only the registers that are read later
} Machine;

size_t search_work(const Kernel *kernel) {
  size_t most = 0;
  for (uint32_t i = 0; i < kernel->newtons.count; i++) {
    const size_t n = kernel->newtons.items[i].size;
    if (SEARCH_READINGS(n) + SEARCH_MEMORY(n) > most) most = SEARCH_READINGS(n) + SEARCH_MEMORY(n);
  }
  return most * kernel->lanes;
}

size_t interpreter_work(const Kernel *kernel) {
  return search_work(kernel) +
         (size_t)kernel->code.list.count * (kernel->shape->kind == PART_MAP ? STRIP : 1);
}

static bool search_lane(Binding *binding, int group, int unknowns, int step, int lane) {
  double *memory = binding->work + (ptrdiff_t)SEARCH_READINGS(unknowns) * binding->lanes +
                   (ptrdiff_t)SEARCH_MEMORY(unknowns) * lane;
  const int verdict = newton_search(binding->work + lane, binding->lanes, unknowns, memory, step);
  if (verdict == SEARCH_GAVE_UP && lane < binding->used) {
    binding->faults[group * binding->lanes + lane]++;
    binding->alarm = 1;
  }
  return verdict == SEARCH_FINISHED;
}

int binding_search(Binding *binding, int group, int unknowns, int step) {
  bool finished = true;
  for (int lane = 0; lane < binding->lanes; lane++)
    finished &= search_lane(binding, group, unknowns, step, lane);
  return finished;
}

static size_t slot(const Machine *m, uint32_t index) {
  return (size_t)index * m->kernel->lanes + m->lane;
}

static const Memory *memory_of(const Machine *m, Value value) {
  return m->binding->memories[slot(m, m->code[value].index)];
}

// The value of an equation that is not arithmetic; `b` is its second operand, if it has one.
static double fetch(const Machine *m, const Equation *e, int frame, double b) {
  const long long time = m->moment->time + frame;
  switch (e->op) {
    case OP_INPUT: return m->binding->inputs[slot(m, e->index)][frame];
    case OP_STATE: return m->binding->cells[slot(m, e->index)];
    case OP_TAP: return memory_tap(memory_of(m, e->in[0]), time, b);
    case OP_LOOKUP: return memory_lookup(memory_of(m, e->in[0]), b);
    case OP_CONVOLVE: return memory_convolve(memory_of(m, e->in[0]), time, memory_of(m, e->in[1]));
    default: return 0;
  }
}

static void evaluate_each(const Machine *m, Value begin, Value end) {
  double *r = m->registers;
  for (Value v = begin; v < end; v++) {
    const Equation *e = &m->code[v];
    if (op_is_arithmetic(e->op))
      r[v] = op_evaluate(e->op, r[e->in[0]], r[e->in[1]], r[e->in[2]]);
    else
      r[v] = e->op == OP_WIRE ? r[e->in[0]] : fetch(m, e, m->frame, r[e->in[1]]);
  }
}

static const Phrase *phrase_at(const Kernel *kernel, Value begin) {
  uint32_t low = 0;
  for (uint32_t high = kernel->phrases.count; low + 1 < high;) {
    const uint32_t middle = (low + high) / 2;
    *(kernel->phrases.items[middle].begin <= begin ? &low : &high) = middle;
  }
  return &kernel->phrases.items[low];
}

static void evaluate(const Machine *m, Value begin, Value end) {
  if (!m->phrased) {
    evaluate_each(m, begin, end);
    return;
  }
  for (const Phrase *phrase = phrase_at(m->kernel, begin); begin < end; begin = phrase++->end) {
    if (phrase->routine)
      phrase->routine(m->registers + begin, m->registers, m->binding->cells + m->lane, phrase->at);
    else
      evaluate_each(m, begin, phrase->end);
  }
}

static void iterate(const Machine *m, uint32_t group) {
  const Newton *newton = &m->kernel->newtons.items[group];
  const uint32_t n = newton->size;
  double *r = m->registers, *variables = r + newton->begin, *work = m->binding->work;
  for (uint32_t k = 0; k < n; k++) variables[k] = r[newton->guesses[k]];
  variables[n] = 0;
  for (int step = 0;; step++) {
    evaluate(m, newton->begin + n + 1, newton->end);
    if (r[newton->readings[SEARCH_DONE]] > 0) return;
    for (uint32_t k = 0; k < SEARCH_READINGS(n); k++) work[slot(m, k)] = r[newton->readings[k]];
    if (search_lane(m->binding, (int)group, (int)n, step, (int)m->lane)) return;
    for (uint32_t k = 0; k < n; k++)
      variables[k] = work[slot(m, SEARCH_HEAD + SEARCH_EACH * k + SEARCH_VALUE)];
    variables[n] = work[slot(m, SEARCH_NUDGE)];
  }
}

static void run_frame(const Machine *m) {
  const Kernel *kernel = m->kernel;
  Binding *binding = m->binding;
  const double *r = m->registers;
  Value next = kernel->varying;
  for (uint32_t i = 0; i < kernel->newtons.count; i++) {
    evaluate(m, next, kernel->newtons.items[i].begin);
    iterate(m, i);
    next = kernel->newtons.items[i].end;
  }
  evaluate(m, next, kernel->code.list.count);

  for (uint32_t i = 0; i < kernel->outputs.count; i++)
    binding->outputs[slot(m, i)][m->frame] = r[kernel->outputs.items[i]];
  for (uint32_t i = 0; i < kernel->cells.count; i++)
    binding->cells[slot(m, i)] = r[kernel->cells.items[i].next];
  for (uint32_t i = 0; i < kernel->writes.count; i++) {
    const Write write = kernel->writes.items[i];
    memory_write(binding->memories[slot(m, write.memory)], m->moment, m->frame, r[write.value]);
  }
  for (uint32_t i = 0; i < kernel->doubts.count; i++) {
    const Value unstable = kernel->doubts.items[i].unstable;
    if (unstable < kernel->varying || !(r[unstable] > 0)) continue;
    binding->faults[slot(m, kernel->newtons.count + i)]++;
    binding->alarm = 1;
  }
}

// Each register is `width` doubles wide, and a constant fills `filled` of them.
static Machine start(const Kernel *kernel, Binding *binding, const Moment *moment, uint32_t lane,
                     size_t width, size_t filled) {
  const Machine m = {kernel,
                     kernel->code.list.items,
                     binding,
                     moment,
                     binding->work + search_work(kernel),
                     lane,
                     0,
                     false};
  for (uint32_t k = 0; k < kernel->data.count + kernel->literals.count; k++) {
    const bool is_datum = k < kernel->data.count;
    const Value v =
        is_datum ? kernel->data.items[k] : kernel->literals.items[k - kernel->data.count];
    const double number = is_datum ? binding->data[slot(&m, k)] : m.code[v].number;
    for (size_t i = 0; i < filled; i++) m.registers[v * width + i] = number;
  }
  return m;
}

static void operate(int op, double *y, const Operand *x, int frames) {
  switch (op) {
#define ROW(op, name, arity, value, ...)                                             \
  case OP_##op:                                                                      \
    for (int i = 0; i < frames; i++) {                                               \
      const double a = x[0].samples[i & x[0].mask], b = x[1].samples[i & x[1].mask]; \
      const double c = x[2].samples[i & x[2].mask];                                  \
      (void)b, (void)c;                                                              \
      y[i] = value;                                                                  \
    }                                                                                \
    break;
    ARITHMETIC(ROW)
#undef ROW
    default: break;
  }
}

// Where a value of a map is, for the strip that starts at the machine's frame.
static double *strip_of(const Machine *m, Value value) {
  if (m->code[value].op == OP_INPUT) return m->binding->inputs[m->code[value].index] + m->frame;
  if (value >= m->kernel->varying && value == m->kernel->outputs.items[0])
    return m->binding->outputs[0] + m->frame;
  return m->registers + (size_t)value * STRIP;
}

static Operand operand_of(const Machine *m, Value value) {
  return (Operand){strip_of(m, value), value < m->kernel->varying ? 0 : -1};
}

static void run_strip(const Machine *m, int frames) {
  const Kernel *kernel = m->kernel;
  for (Value v = kernel->varying; v < kernel->code.list.count; v++) {
    const Equation *e = &m->code[v];
    if (e->in[0] == NONE) continue;
    const Operand x[] = {operand_of(m, e->in[0]), operand_of(m, e->in[1]), operand_of(m, e->in[2])};
    double *y = strip_of(m, v);
    if (op_is_arithmetic(e->op))
      (m->binding->library ? m->binding->library->operate : operate)(e->op, y, x, frames);
    else
      for (int i = 0; i < frames; i++)
        y[i] = fetch(m, e, m->frame + i, x[1].samples[i & x[1].mask]);
  }
  for (uint32_t k = 0; k < kernel->outputs.count; k++) {
    const Operand x = operand_of(m, kernel->outputs.items[k]);
    double *y = m->binding->outputs[k] + m->frame;
    for (int i = 0; y != x.samples && i < frames; i++) y[i] = x.samples[i & x.mask];
  }
}

static void run_map(const Kernel *kernel, Binding *binding, const Moment *moment) {
  for (Machine m = start(kernel, binding, moment, 0, STRIP, WIDEST_VECTOR);
       m.frame < moment->frames; m.frame += STRIP)
    run_strip(&m, moment->frames - m.frame < STRIP ? moment->frames - m.frame : STRIP);
}

void interpret(const Kernel *kernel, Binding *binding, const Moment *moment) {
  if (kernel->shape->kind == PART_MAP) {
    run_map(kernel, binding, moment);
    return;
  }
  for (uint32_t lane = 0; lane < (uint32_t)binding->used; lane++) {
    Machine m = start(kernel, binding, moment, lane, 1, 1);
    m.phrased = kernel->phrases.count;
    for (; m.frame < moment->frames; m.frame++) run_frame(&m);
  }
}

Value interpret_until(const Kernel *kernel, Binding *binding, const Moment *moment, uint32_t lane,
                      double limit) {
  for (Machine m = start(kernel, binding, moment, lane, 1, 1); m.frame < moment->frames;
       m.frame++) {
    run_frame(&m);
    for (Value v = kernel->varying; v < kernel->code.list.count; v++) {
      const bool own = m.code[v].op != OP_INPUT && m.code[v].pace != PACE_ITERATION;
      if (own && !(fabs(m.registers[v]) < limit)) return v;
    }
  }
  return NONE;
}
