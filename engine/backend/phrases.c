#include "engine/backend/phrases.h"

#include "engine/backend/emit.h"

// Lengths are in operations, where a function such as tanh counts for what it expands to.
enum {
  LONGEST_KERNEL = 2500,
  FUNCTION_LENGTH = 12,
  SHORTEST_PHRASE = 24,
  LONGEST_PHRASE = 96,
  CONTEXT = 8
};

bool kernel_is_long(const Kernel *kernel) {
  size_t length = 0;
  for (Value v = kernel->varying; v < kernel->code.list.count; v++) {
    const Op op = equation(&kernel->code, v)->op;
    length += emit_infix(op)                                      ? 1
              : op_is_arithmetic(op) && operations[op].arity == 1 ? FUNCTION_LENGTH
                                                                  : 3;
  }
  return kernel->shape->kind != PART_MAP && length > LONGEST_KERNEL;
}

static bool is_native(const Kernel *kernel, Value value) {
  const Op op = equation(&kernel->code, value)->op;
  return op_is_arithmetic(op) || op == OP_WIRE || op == OP_STATE;
}

// Depends only on the operations just before, so a repeated passage is cut at the same place.
static uint64_t cut_rank(const Kernel *kernel, Value end) {
  uint64_t hash = 0;
  for (Value v = end - CONTEXT; v < end; v++) hash = hash_mix(hash, equation(&kernel->code, v)->op);
  return hash;
}

static Value phrase_end(const Kernel *kernel, Value begin, Value limit) {
  Value end = begin + 1;
  while (end < limit && end < begin + LONGEST_PHRASE &&
         is_native(kernel, end) == is_native(kernel, begin))
    end++;
  if (end < begin + LONGEST_PHRASE) return end;
  Value best = end;
  for (Value cut = end; cut >= begin + SHORTEST_PHRASE; cut--)
    if (cut_rank(kernel, cut) < cut_rank(kernel, best)) best = cut;
  return best;
}

static void cut_range(Kernel *kernel, Arena *arena, Value begin, Value limit) {
  while (begin < limit) {
    const Value end = phrase_end(kernel, begin, limit);
    PUSH(arena, kernel->phrases, (Phrase){.begin = begin, .end = end, .index = NONE});
    begin = end;
  }
}

const bool *phrases_cut(Kernel *kernel, Arena *arena, Arena *scratch) {
  Value next = kernel->varying;
  for (uint32_t i = 0; i < kernel->newtons.count; i++) {
    const Newton *newton = &kernel->newtons.items[i];
    cut_range(kernel, arena, next, newton->begin);
    cut_range(kernel, arena, newton->begin + newton->size + 1, newton->end);
    next = newton->end;
  }
  cut_range(kernel, arena, next, kernel->code.list.count);

  bool *shared = kernel_reads(kernel, scratch, kernel->code.list.count);
  for (uint32_t p = 0; p < kernel->phrases.count; p++) {
    const Phrase *phrase = &kernel->phrases.items[p];
    for (Value v = phrase->begin; v < phrase->end; v++) {
      const Equation *e = equation(&kernel->code, v);
      for (uint32_t i = 0; i < equation_arity(e); i++)
        if (e->in[i] < phrase->begin) shared[e->in[i]] = true;
    }
  }
  return shared;
}

static void put_operand(FILE *out, Arena *arena, const Phrase *phrase, Indices *at, Value operand) {
  if (operand >= phrase->begin) {
    fprintf(out, "v%u", operand - phrase->begin);
    return;
  }
  uint32_t k = 0;
  while (k < at->count && at->items[k] != operand) k++;
  if (k == at->count) PUSH(arena, *at, operand);
  fprintf(out, "pair_splat(registers[at[%u]])", k);
}

bool phrase_is_native(const Kernel *kernel, const Phrase *phrase) {
  return is_native(kernel, phrase->begin);
}

void emit_phrase(FILE *out, Arena *arena, const Kernel *kernel, Phrase *phrase,
                 const bool *shared) {
  Indices at = {0};
  for (Value v = phrase->begin; v < phrase->end; v++) {
    const Equation *e = equation(&kernel->code, v);
    fprintf(out, "const pair v%u = ", v - phrase->begin);
    if (e->op == OP_STATE) {
      fprintf(out, "pair_splat(cells[at[%u]]);", at.count);
      PUSH(arena, at, e->index * kernel->lanes);
    } else {
      if (!emit_infix(e->op)) fprintf(out, "pair_%s(", operations[e->op].name);
      const Value *operand = e->in;
      for (const char *c = emit_infix(e->op) ? emit_infix(e->op) : emit_arguments(e->op); *c; c++) {
        if (*c == '@')
          put_operand(out, arena, phrase, &at, *operand++);
        else
          fputc(*c, out);
      }
    }
    if (shared[v]) fprintf(out, " own[%u] = v%u[0];", v - phrase->begin, v - phrase->begin);
    fputc('\n', out);
  }
  phrase->at = at.items;
}
