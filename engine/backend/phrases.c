#include "engine/backend/phrases.h"

#include <stdlib.h>

#include "engine/backend/chains.h"
#include "engine/backend/print.h"

// In words. A cut depends only on the CONTEXT before it, so a repeated passage is cut alike.
enum { FEWEST = 3, SHORTEST_PHRASE = 24, LONGEST_PHRASE = 96, CONTEXT = 8 };

typedef struct {
  const Routine *routine;
  Arena *arena;
  PhraseTaker *take;
  void *context;
  Indices operands;
  uint32_t *registers, *last_reader;  // by instruction
  const Word *first;                  // of the phrase in hand
  uint32_t first_operand;
} Cutter;

static Ref ref_of(const Cutter *cutter, const Word *word) {
  return (Ref)(word->source - cutter->routine->code.items);
}

static bool fits_a_phrase(const Word *word) {
  if (!word->source || word->source->level != LEVEL_FRAME) return false;
  return code_is_arithmetic(word->source->code) || word->code == DO_COPY ||
         word->code == DO_COPY_VEC;
}

static uint64_t cut_rank(const Word *end) {
  uint64_t hash = 0;
  for (const Word *word = end - CONTEXT; word < end; word++) hash = hash_mix(hash, word->code);
  return hash;
}

static const Word *phrase_end(const Word *first, const Word *limit) {
  uint32_t length = 0;
  while (length < LONGEST_PHRASE && first + length < limit && fits_a_phrase(first + length))
    length++;
  const Word *best = first + length;
  for (uint32_t cut = length; length == LONGEST_PHRASE && cut >= SHORTEST_PHRASE; cut--)
    if (cut_rank(first + cut) < cut_rank(best)) best = first + cut;
  return best;
}

static void print_operand(FILE *out, void *context, Ref operand) {
  Cutter *cutter = context;
  const Instruction *source = &cutter->routine->code.items[operand];
  if (operand >= ref_of(cutter, cutter->first) && !code_is_leaf(source->code)) {
    fprintf(out, "v%u", cutter->registers[operand] - cutter->first->y);
    return;
  }
  Indices *operands = &cutter->operands;
  uint32_t k = cutter->first_operand;
  while (k < operands->count && operands->items[k] != cutter->registers[operand]) k++;
  if (k == operands->count) PUSH(cutter->arena, *operands, cutter->registers[operand]);
  fprintf(out, "*(const %s *)(registers + at[%u])", type_name(source->type),
          k - cutter->first_operand);
}

static Word make_phrase(Cutter *cutter, const Word *end) {
  char *text = NULL;
  size_t length;
  uint32_t weight = 0;
  FILE *out = open_memstream(&text, &length);
  if (!out) arena_exhausted(cutter->arena);
  cutter->first_operand = cutter->operands.count;
  fputs("(double *restrict own, const double *registers, const unsigned *at) {\n", out);
  for (const Word *word = cutter->first; word < end; word++) {
    const char *type = type_name(word->source->type);
    const uint32_t name = word->y - cutter->first->y;
    fprintf(out, "const %s v%u = ", type, name);
    print_expression(out, word->source, print_operand, cutter);
    fputs(";\n", out);
    if (cutter->last_reader[ref_of(cutter, word)] > ref_of(cutter, end - 1))
      fprintf(out, "*(%s *)(own + %u) = v%u;\n", type, name, name);
    weight += instruction_weight(word->source);
  }
  fputs("}\n", out);
  if (fclose(out)) arena_exhausted(cutter->arena);
  const uint32_t number = cutter->take(cutter->context, text, weight);
  free(text);
  return (Word){.code = WORD_PHRASE, .y = cutter->first->y, .in = {number, cutter->first_operand}};
}

static const Word *join(void *context, const Word *first, const Word *limit, Word *joined) {
  Cutter *cutter = context;
  const Word *end = phrase_end(first, limit);
  if (end - first < FEWEST) return first + 1;
  cutter->first = first;
  *joined = make_phrase(cutter, end);
  return end;
}

Bytecode phrases_cut(const Routine *routine, Arena *arena, Arena *scratch, PhraseTaker *take,
                     void *context) {
  const Bytecode whole = bytecode_of(routine, scratch, scratch);
  Cutter cutter = {routine,
                   arena,
                   take,
                   context,
                   .registers = NEW(scratch, uint32_t, routine->code.count),
                   .last_reader = NEW(scratch, uint32_t, routine->code.count)};
  for (const Word *word = whole.words.items; word->source; word++) {
    cutter.registers[ref_of(&cutter, word)] = word->y;
    for (uint32_t i = 0; i < instruction_arity(word->source); i++)
      cutter.last_reader[word->source->in[i]] = ref_of(&cutter, word);
  }
  Bytecode cut = bytecode_join(&whole, arena, scratch, join, &cutter);
  cut.operands = cutter.operands;
  return chains_join(&cut, arena, scratch);
}
