#include "engine/lower/routine.h"

#include "engine/schedule/method.h"

#define ARITHMETIC_TAKES(arity) \
  { TYPE_VEC, (arity) > 1 ? TYPE_VEC : TYPE_VOID, (arity) > 2 ? TYPE_VEC : TYPE_VOID }

const CodeFacts code_facts[CODE_COUNT] = {
#define ROW(op, name, arity, ...) {#name, NULL, TYPE_VEC, ARITHMETIC_TAKES(arity)},
    ARITHMETIC(ROW)
#undef ROW
#define ROW(code, name, gives, a, b, c, text) \
  {#name, #text, TYPE_##gives, {TYPE_##a, TYPE_##b, TYPE_##c}},
        INSTRUCTIONS(ROW)
#undef ROW
#define ROW(code, name, a, text) {#name, text, TYPE_VOID, {TYPE_##a}},
            CONTROL_FLOW(ROW)
#undef ROW
                {"number", NULL, TYPE_VEC, {TYPE_VOID}}};

uint64_t instruction_hash(uint64_t hash, const Instruction *instruction) {
  const uint32_t words[] = {instruction->code,  instruction->type,  instruction->in[0],
                            instruction->in[1], instruction->in[2], instruction->index,
                            instruction->size,  instruction->other};
  for (size_t i = 0; i < COUNT_OF(words); i += 2)
    hash = hash_mix(hash, (uint64_t)words[i] << 32 | words[i + 1]);
  return hash_number(hash, instruction->number);
}

uint32_t instruction_weight(const Instruction *instruction) {
  switch (instruction->code) {
    case DO_PRODUCT:
      return 2 * (instruction->size < instruction->other ? instruction->size : instruction->other);
    case DO_ADVANCE: return 2 * instruction->size;
    case DO_RESPONSE: return 2 * WIDTH;
    case DO_TRANSPOSE: return 5 * WIDTH;
    case DO_TAP:
    case DO_LOOKUP:
    case DO_BAND: return op_weight(OP_LOOKUP);
    case DO_SEAM:
    case DO_WRITE: return 6;
    case DO_MARK: return 0;
    default:
      return code_is_arithmetic(instruction->code) ? op_weight((Op)instruction->code)
                                                   : !code_is_leaf(instruction->code);
  }
}

static void dump_operand(const Routine *routine, Ref ref, FILE *stream) {
  const Instruction *source = &routine->code.items[ref];
  if (source->code == DO_ONE || source->code == DO_VEC)
    fprintf(stream, " %.9g", source->number);
  else if (code_is_leaf(source->code))
    fprintf(stream, " data[%u]", source->index);
  else
    fprintf(stream, " %c%u", source->type == TYPE_ONE ? 's' : 'v', ref);
}

void routine_dump(const Routine *routine, FILE *stream) {
  int depth = 1;
  for (Ref ref = 0; ref < routine->code.count; ref++) {
    const Instruction *instruction = &routine->code.items[ref];
    const CodeFacts *facts = &code_facts[instruction->code];
    if (code_is_leaf(instruction->code)) continue;
    depth -= instruction->code == DO_END;
    fprintf(stream, "%*s", 2 * depth - 1, "");
    depth += code_opens(instruction->code);
    if (instruction->type != TYPE_VOID) {
      dump_operand(routine, ref, stream);
      fputs(" =", stream);
    }
    fprintf(stream, " %s", facts->name);
    for (uint32_t i = 0; i < instruction_arity(instruction); i++)
      dump_operand(routine, instruction->in[i], stream);
    const char *const names[] = {"index", "size", "other"};
    const uint32_t numbers[] = {instruction->index, instruction->size, instruction->other};
    for (size_t i = 0; i < COUNT_OF(names); i++)
      if (numbers[i] || (facts->text && strstr(facts->text, names[i])))
        fprintf(stream, " %s=%u", names[i], numbers[i]);
    fputc('\n', stream);
  }
}
