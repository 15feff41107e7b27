// What the consumers of a routine rely on, and so do not check: types, order, nesting and bounds.
#include "engine/lower/routine.h"

enum { DEEPEST = 8 };

typedef struct {
  const Routine *routine;
  Bounds bounds;
  Ref open[DEEPEST];
  uint32_t depth;
  bool *usable;  // by instruction
} Verifier;

static bool is_within(const Verifier *verifier, Code code) {
  for (uint32_t i = 0; i < verifier->depth; i++)
    if (verifier->routine->code.items[verifier->open[i]].code == code) return true;
  return false;
}

static const char *check_operands(const Verifier *verifier, Ref ref) {
  const Instruction *code = verifier->routine->code.items, *own = &code[ref];
  const bool arithmetic = code_is_arithmetic(own->code);
  if (arithmetic ? own->type == TYPE_VOID : own->type != code_facts[own->code].gives)
    return "it gives the wrong type";
  for (uint32_t i = 0; i < instruction_arity(own); i++) {
    if (own->in[i] >= ref || !verifier->usable[own->in[i]]) return "an operand is not defined here";
    const Instruction *source = &code[own->in[i]];
    if (source->type != (arithmetic ? own->type : code_facts[own->code].takes[i]))
      return "an operand has the wrong type";
    if (source->level >= LEVEL_STEP && source->level != own->level)
      return "an operand passes between loops, and not through a tile or a variable";
  }
  const uint32_t target = code_assigns(own->code) ? code[own->in[0]].code : DO_COPY;
  return target == DO_COPY || target == DO_COPY_VEC ? NULL : "it assigns to no variable";
}

static const char *check_nesting(Verifier *verifier, Ref ref) {
  const Instruction *own = &verifier->routine->code.items[ref];
  if (own->code == DO_END) {
    if (!verifier->depth) return "it ends nothing";
    const Instruction *code = verifier->routine->code.items;
    const Ref opening = verifier->open[--verifier->depth];
    for (Ref inner = opening; code_tests(code[opening].code) && inner < ref; inner++)
      verifier->usable[inner] = code_is_leaf(code[inner].code);
    return NULL;
  }
  if (!code_is_leaf(own->code) &&
      (is_within(verifier, DO_FRAMES) != (own->level == LEVEL_FRAME) ||
       is_within(verifier, DO_STEPS) != (own->level == LEVEL_STEP || own->level == LEVEL_FRAME)))
    return "it is in the wrong loop";
  if (own->code >= DO_BREAK && own->code <= DO_CONTINUE && !is_within(verifier, DO_LOOP))
    return "it has no loop to leave";
  if (!code_opens(own->code)) return NULL;
  if (verifier->depth == DEEPEST) return "it is nested too deeply";
  verifier->open[verifier->depth++] = ref;
  return NULL;
}

// The instruction's own C says what its numbers are an index into.
static const char *check_bounds(const Verifier *verifier, const Instruction *own) {
  const Bounds *bounds = &verifier->bounds;
  const Routine *routine = verifier->routine;
  const struct {
    const char *text;
    uint32_t last, count;
  } uses[] = {{"cells[index", own->index, bounds->cells},
              {"cells + index", own->index + WIDTH - 1, bounds->cells},
              {"data[index", own->index, bounds->data},
              {"data + index", own->index + WIDTH - 1, bounds->data},
              {"scratch[index", own->index, routine->scratch},
              {"scratch + index", own->index + WIDTH - 1, routine->scratch},
              {"buffer(index", own->index, bounds->places},
              {"buffer(other", own->other, bounds->places},
              {"memory(index", own->index, bounds->places},
              {"memory(other", own->other, bounds->places},
              {"places + index", own->index + WIDTH - 1, bounds->places},
              {"tile(index", own->index, routine->tiles},
              {"tile(other", own->other, routine->tiles},
              {"tiles(index", own->index, routine->tiles},
              {"stretch, index", own->index, bounds->seams}};
  const char *text = code_facts[own->code].text;
  for (size_t i = 0; text && i < COUNT_OF(uses); i++)
    if (uses[i].last >= uses[i].count && strstr(text, uses[i].text)) return "it reaches too far";
  return own->code == DO_MARK && own->index >= bounds->marks ? "it marks no output" : NULL;
}

const char *routine_verify(const Routine *routine, Bounds bounds, Arena *scratch, Ref *culprit) {
  Verifier verifier = {routine, bounds, .usable = NEW(scratch, bool, routine->code.count)};
  for (*culprit = 0; *culprit < routine->code.count; ++*culprit) {
    const Instruction *own = &routine->code.items[*culprit];
    const char *fault = own->code >= DO_NUMBER ? "it is no instruction" : NULL;
    if (!fault) fault = check_operands(&verifier, *culprit);
    if (!fault) fault = check_nesting(&verifier, *culprit);
    if (!fault) fault = check_bounds(&verifier, own);
    if (fault) return fault;
    verifier.usable[*culprit] = true;
  }
  return verifier.depth ? "a loop has no end" : NULL;
}
