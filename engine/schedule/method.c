#include "engine/schedule/method.h"

#include "engine/equations/term.h"
#include "engine/limits.h"

// Finding a matrix costs its sources times the kernel's operations, and it fills sources times
// results. One that follows a control is found on the audio thread, at the cube of its states.
enum { MOST_PROBING = 1 << 26, MOST_ENTRIES = 1 << 21, MOST_CONTROLLED_STATES = 16 };

uint32_t op_weight(Op op) {
  switch (op) {
    case OP_WIRE:
    case OP_INPUT:
    case OP_LINE:
    case OP_TABLE: return 0;
    case OP_TAP: return 4;
    case OP_DIV:
    case OP_SQRT:
    case OP_MOD:
    case OP_SCRAMBLE: return 8;
    case OP_TANH:
    case OP_SIN:
    case OP_COS:
    case OP_TAN:
    case OP_LOOKUP: return 20;
    default: return op_is_steep(op) || op_reads_line(op) ? 20 : 1;
  }
}

static bool suits_a_matrix(const Kernel *kernel) {
  const Shape *shape = kernel->shape;
  size_t sources = kernel->cells.count;
  for (uint32_t i = 0; i < shape->inputs.count; i++) {
    const bool is_signal = equation(&shape->body, shape->inputs.items[i])->pace == PACE_SAMPLE;
    if (!is_signal && kernel->cells.count > MOST_CONTROLLED_STATES) return false;
    sources += is_signal ? WIDTH : 0;
  }
  const size_t results = kernel->cells.count + (size_t)kernel->outputs.count * WIDTH;
  return shape->kind == PART_LINEAR && sources * results <= MOST_ENTRIES &&
         sources * (kernel->code.list.count - kernel->varying) <= MOST_PROBING;
}

// A value as gain·s + drive, for the kernel's one state s.
typedef struct {
  Term gain, drive;
  bool holds;
} Affine;

static Affine affine_of(Equations *code, const Affine *known, Value value) {
  const Equation e = *equation(code, value);
  if (e.pace < PACE_STATE) return (Affine){literal(0), term_of(code, value), true};
  if (e.op == OP_STATE) return (Affine){literal(1), literal(0), true};
  Term drives[3] = {0};
  bool moves[3] = {false}, holds = true;
  for (uint32_t i = 0; i < equation_arity(&e); i++) {
    if (e.in[i] == NONE) return (Affine){.holds = false};
    drives[i] = known[e.in[i]].drive;
    moves[i] = equation(code, e.in[i])->pace >= PACE_STATE;
    holds &= known[e.in[i]].holds;
  }
  if (!holds || !op_is_linear(e.op, moves)) return (Affine){.holds = false};
  Affine y = {literal(0), drives[0], true};
  if (e.op != OP_WIRE) y.drive = term_operation(e.op, drives[0], drives[1], drives[2]);
  for (uint32_t i = 0; i < 3; i++)
    if (moves[i])
      y.gain = add(mul(term_slope(e.op, i, drives, y.drive), known[e.in[i]].gain), y.gain);
  return y;
}

// With a gain of 1, or of 0 at a restart, it is all the same when the whole cycles are taken off.
static bool commutes_with_wrap(const Equations *code, Term gain) {
  if (!gain.owner) return gain.literal == 0 || gain.literal == 1;
  const Equation *e = equation(code, gain.value);
  return e->op == OP_CHOOSE && commutes_with_wrap(code, term_of(gain.owner, e->in[1])) &&
         commutes_with_wrap(code, term_of(gain.owner, e->in[2]));
}

// s ← max(gain·s, drive) composes like a sum, if neither can be negative.
static Affine peak_of(Equations *code, const Affine *known, Equation next) {
  const bool first_is_fed = equation(code, next.in[0])->pace < PACE_STATE;
  const Affine held = known[next.in[first_is_fed]], fed = known[next.in[!first_is_fed]];
  const bool holds = held.holds && fed.holds && term_is(held.drive, 0) && term_is(fed.gain, 0) &&
                     !((term_signs(held.gain) | term_signs(fed.drive)) & MAY_BE_NEGATIVE);
  return (Affine){held.gain, fed.drive, holds};
}

static bool find_scan(Method *method, Arena *arena, const Kernel *kernel) {
  const uint32_t count = kernel->code.list.count;
  Equations *code = &method->code;
  Equation *copy = arena_copy(arena, kernel->code.list.items, count, sizeof *copy);
  *code = (Equations){.arena = arena, .list = {copy, count, count}, .symbolic = true};
  Affine *known = NEW(arena, Affine, count);
  for (Value v = 0; v < count; v++) known[v] = affine_of(code, known, v);

  const Value next = kernel->cells.items[0].next;
  const Equation last = *equation(code, next);
  const bool wraps =
      last.op == OP_FRACT || (last.op == OP_WRAP && equation(code, last.in[1])->pace < PACE_STATE);
  method->join = last.op == OP_MAX ? OP_MAX : OP_ADD;
  const Affine step =
      last.op == OP_MAX ? peak_of(code, known, last) : known[wraps ? last.in[0] : next];
  if (!step.holds || (wraps && !commutes_with_wrap(code, step.gain))) return false;
  method->wrap = wraps ? next : NONE;
  method->gain = term_value(code, step.gain);
  method->drive = term_value(code, step.drive);
  return true;
}

static MethodKind choose_kind(Method *method, Arena *arena, const Kernel *kernel) {
  if (kernel->newtons.count) return METHOD_FRAMES;
  if (!kernel->cells.count) return METHOD_MAP;
  if (kernel->cells.count > 1) return suits_a_matrix(kernel) ? METHOD_MATRIX : METHOD_FRAMES;
  if (kernel->cells.items[0].next < kernel->recursive) return METHOD_SHIFT;
  return find_scan(method, arena, kernel) ? METHOD_SCAN : METHOD_FRAMES;
}

static uint32_t weight_of(const Kernel *kernel, MethodKind kind) {
  const uint32_t states = kernel->cells.count;
  if (kind == METHOD_MATRIX)
    return (VECTORS_FOR(states) + kernel->outputs.count) * (WIDTH + states);
  uint32_t weight = kind == METHOD_SCAN ? WIDTH : 0;
  for (Value v = kernel->varying; v < kernel->code.list.count; v++)
    weight += op_weight(equation(&kernel->code, v)->op);
  return weight;
}

const Method *method_of(Arena *arena, Shape *shape) {
  if (shape->method) return shape->method;
  Method *method = shape->method = NEW(arena, Method, 1);
  *method = (Method){.kind = METHOD_MAP, .weight = 2, .wrap = NONE};
  if (!shape_has_kernel(shape)) return method;
  method->kind = choose_kind(method, arena, shape->kernels[0]);
  method->weight = weight_of(shape->kernels[0], method->kind);
  return method;
}
