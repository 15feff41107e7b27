#include "engine/backend/bytecode.h"

enum { STRIP_REGISTER = STRIP + WIDTH };  // the padding spreads them over the cache's sets

typedef struct {
  const Routine *routine;
  Arena *arena, *scratch;
  Bytecode bytecode;
  uint32_t *registers, *last_reader;  // by instruction
  Indices vacant;                     // registers for strips, which are reused to stay in the cache
  Indices open;                       // the words that opened the loops in hand
} Encoder;

static bool is_strip(const Instruction *instruction) {
  return instruction->level == LEVEL_STEP && !code_is_leaf(instruction->code);
}

static uint32_t take_register(Encoder *encoder, const Instruction *instruction) {
  if (is_strip(instruction) && encoder->vacant.count)
    return encoder->vacant.items[--encoder->vacant.count];
  uint32_t *used = &encoder->bytecode.registers;
  const uint32_t size = instruction->type == TYPE_ONE ? 2
                        : is_strip(instruction)       ? STRIP_REGISTER
                                                      : WIDTH;
  if (size >= WIDTH) *used = VECTORS_FOR(*used) * WIDTH;
  *used += size;
  return *used - size;
}

// Sets the jumps that lead out of a loop or a test, and adds the one that leads back.
static void close_loop(Encoder *encoder, const Instruction *end) {
  if (!encoder->open.count) return;  // the verifier has refused that
  const uint32_t opening = encoder->open.items[--encoder->open.count];
  Bytecode *bytecode = &encoder->bytecode;
  const Code code = (Code)bytecode->words.items[opening].code;
  if (code_tests(code)) {
    bytecode->words.items[opening].y = bytecode->words.count;
    return;
  }
  const uint16_t back = code == DO_STEPS    ? WORD_NEXT_STRIP
                        : code == DO_FRAMES ? WORD_NEXT_FRAME
                                            : WORD_JUMP;
  PUSH(encoder->arena, bytecode->words, (Word){.code = back, .y = opening + 1, .source = end});
  for (uint32_t w = opening; code == DO_LOOP && w < bytecode->words.count; w++) {
    Word *word = &bytecode->words.items[w];
    if (word->code == DO_BREAK || word->code == DO_BREAK_VEC) word->y = bytecode->words.count;
    if (word->code == DO_CONTINUE) word->y = opening + 1;
  }
}

static void encode(Encoder *encoder, Ref ref) {
  const Instruction *code = encoder->routine->code.items, *own = &code[ref];
  Word word = {.code = own->code, .on_strip = is_strip(own), .source = own};
  if (code_is_arithmetic(own->code) && !word.on_strip)
    word.code = (uint16_t)(word.code + (own->type == TYPE_ONE ? WORD_ONE : WORD_VEC));
  for (uint32_t i = 0; i < instruction_arity(own); i++) {
    const Ref operand = own->in[i];
    word.in[i] = encoder->registers[operand];
    word.strides[i] = is_strip(&code[operand]) ? WIDTH : 0;
    if (!word.strides[i] || encoder->last_reader[operand] != ref) continue;
    PUSH(encoder->scratch, encoder->vacant, word.in[i]);
    encoder->last_reader[operand] = NONE;
  }
  if (own->type != TYPE_VOID) word.y = encoder->registers[ref] = take_register(encoder, own);
  if (code_opens(own->code)) PUSH(encoder->scratch, encoder->open, encoder->bytecode.words.count);
  encoder->bytecode.single_steps |= own->code == DO_BAND;
  PUSH(encoder->arena, encoder->bytecode.words, word);
}

Bytecode bytecode_of(const Routine *routine, Arena *arena, Arena *scratch) {
  const Instructions *code = &routine->code;
  Encoder encoder = {routine,
                     arena,
                     scratch,
                     .bytecode.registers = FIXED_REGISTERS,
                     .registers = arena_indices(scratch, code->count),
                     .last_reader = arena_indices(scratch, code->count)};
  for (Ref ref = 0; ref < code->count; ref++)
    for (uint32_t i = 0; i < instruction_arity(&code->items[ref]); i++)
      encoder.last_reader[code->items[ref].in[i]] = ref;
  for (Ref ref = 0; ref < code->count; ref++)
    if (code_is_leaf(code->items[ref].code)) encode(&encoder, ref);
  for (Ref ref = 0; ref < code->count; ref++) {
    if (code->items[ref].code == DO_END)
      close_loop(&encoder, &code->items[ref]);
    else if (!code_is_leaf(code->items[ref].code))
      encode(&encoder, ref);
  }
  PUSH(arena, encoder.bytecode.words, (Word){.code = WORD_RETURN});
  return encoder.bytecode;
}

static bool jumps(const Word *word) {
  return code_tests(word->code) || (word->code >= DO_BREAK && word->code <= DO_CONTINUE) ||
         (word->code >= WORD_NEXT_STRIP && word->code <= WORD_JUMP);
}

Bytecode bytecode_join(const Bytecode *whole, Arena *arena, Arena *scratch, Joiner *join,
                       void *context) {
  const Word *words = whole->words.items;
  const uint32_t count = whole->words.count;
  bool *is_target = NEW(scratch, bool, count);
  for (uint32_t w = 0; w < count; w++)
    if (jumps(&words[w])) is_target[words[w].y] = true;

  Bytecode result = {.registers = whole->registers, .single_steps = whole->single_steps};
  uint32_t *moved = NEW(scratch, uint32_t, count);
  for (uint32_t w = 0, limit = 0; w < count;) {
    while (limit <= w || (limit < count && !is_target[limit])) limit++;
    Word word = words[w];
    moved[w] = result.words.count;
    w = (uint32_t)(join(context, words + w, words + limit, &word) - words);
    PUSH(arena, result.words, word);
  }
  for (uint32_t w = 0; w < result.words.count; w++) {
    Word *word = &result.words.items[w];
    if (jumps(word)) word->y = moved[word->y];
  }
  return result;
}
