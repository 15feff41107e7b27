#include "engine/backend/phrases.h"

#include <stdlib.h>

#include "engine/backend/print.h"

// In words. A cut depends only on the CONTEXT before it, so a repeated passage is cut alike.
enum { FEWEST = 3, SHORTEST_PHRASE = 24, LONGEST_PHRASE = 96, CONTEXT = 8 };

typedef struct {
  const Routine *routine;
  const Bytecode *whole;
  Arena *arena;
  Bytecode cut;
  uint32_t *registers, *last_reader;  // by instruction
  const Word *first;                  // of the phrase in hand
  uint32_t first_operand;
} Cutter;

static Ref ref_of(const Cutter *cutter, const Word *word) {
  return (Ref)(word->source - cutter->routine->code.items);
}

static bool fits_a_phrase(const Word *word) {
  if (!word->source || word->source->level != LEVEL_FRAME) return false;
  return code_is_arithmetic(word->source->code) || word->code == DO_COPY || word->code == DO_COPY_VEC;
}

static uint64_t cut_rank(const Word *end) {
  uint64_t hash = 0;
  for (const Word *word = end - CONTEXT; word < end; word++) hash = hash_mix(hash, word->code);
  return hash;
}

static const Word *phrase_end(const Word *first, const bool *is_target) {
  uint32_t length = 0;
  while (length < LONGEST_PHRASE && fits_a_phrase(first + length) && !(length && is_target[length]))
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
  Indices *operands = &cutter->cut.operands;
  uint32_t k = cutter->first_operand;
  while (k < operands->count && operands->items[k] != cutter->registers[operand]) k++;
  if (k == operands->count) PUSH(cutter->arena, *operands, cutter->registers[operand]);
  fprintf(out, "*(const %s *)(registers + at[%u])", type_name(source->type), k - cutter->first_operand);
}

static Word make_phrase(Cutter *cutter, const Word *end, PhraseTaker *take, void *context) {
  char *text = NULL;
  size_t length;
  uint32_t weight = 0;
  FILE *out = open_memstream(&text, &length);
  if (!out) arena_exhausted(cutter->arena);
  cutter->first_operand = cutter->cut.operands.count;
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
  const uint32_t number = take(context, text, weight);
  free(text);
  return (Word){.code = WORD_PHRASE, .y = cutter->first->y, .in = {number, cutter->first_operand}};
}

static bool jumps(const Word *word) {
  return code_tests(word->code) ||
         (word->code >= DO_BREAK && word->code <= DO_CONTINUE) ||
         (word->code >= WORD_NEXT_STRIP && word->code <= WORD_JUMP);
}

Bytecode phrases_cut(const Routine *routine, const Bytecode *whole, Arena *arena, Arena *scratch,
                     PhraseTaker *take, void *context) {
  const Word *words = whole->words.items;
  Cutter cutter = {routine, whole, arena,
                   .cut = {.registers = whole->registers, .single_steps = whole->single_steps},
                   .registers = NEW(scratch, uint32_t, routine->code.count),
                   .last_reader = NEW(scratch, uint32_t, routine->code.count)};
  bool *is_target = NEW(scratch, bool, whole->words.count);
  for (const Word *word = words; word->source; word++) {
    if (jumps(word)) is_target[word->y] = true;
    cutter.registers[ref_of(&cutter, word)] = word->y;
    for (uint32_t i = 0; i < instruction_arity(word->source); i++)
      cutter.last_reader[word->source->in[i]] = ref_of(&cutter, word);
  }

  uint32_t *moved = NEW(scratch, uint32_t, whole->words.count);
  for (uint32_t w = 0; w < whole->words.count;) {
    cutter.first = words + w;
    const Word *end = phrase_end(cutter.first, is_target + w);
    const bool is_phrase = end - cutter.first >= FEWEST;
    const Word word = is_phrase ? make_phrase(&cutter, end, take, context) : words[w];
    moved[w] = cutter.cut.words.count;
    PUSH(arena, cutter.cut.words, word);
    w = is_phrase ? (uint32_t)(end - words) : w + 1;
  }
  for (uint32_t w = 0; w < cutter.cut.words.count; w++) {
    Word *word = &cutter.cut.words.items[w];
    if (jumps(word)) word->y = moved[word->y];
  }
  return cutter.cut;
}
