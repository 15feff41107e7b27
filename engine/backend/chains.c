#include "engine/backend/chains.h"

typedef struct {
  Arena *arena, *scratch;
  Links links;
} Chaining;

// Words of one kind make a chain. A product may wait for its sum, so no assignment comes between.
typedef enum { KIND_NONE, KIND_PICK, KIND_ARITHMETIC, KIND_ASSIGN } Kind;

static Kind kind_of(const Word *word) {
  if (!word->source || word->source->level != LEVEL_FRAME || word->code >= WORD_NEXT_STRIP)
    return KIND_NONE;
  switch (word->source->code) {
    case DO_PICK: return KIND_PICK;
    case DO_ASSIGN:
    case DO_ASSIGN_VEC: return KIND_ASSIGN;
    case DO_COPY:
    case DO_COPY_VEC:
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
    case OP_NEG: return KIND_ARITHMETIC;
    default: return KIND_NONE;
  }
}

static bool is_wide(const Word *word) {
  return word->source->type == TYPE_VEC || word->code == DO_ASSIGN_VEC;
}

static uint8_t sign(bool negative) { return negative ? REGISTER_MINUS_ZERO : REGISTER_ZERO; }

// Adding -0 changes nothing, not even a zero's sign.
static Link link_of(const Word *word) {
  const uint32_t *in = word->in;
  const uint32_t code = word->source->code;
  Link link = {word->y,
               {in[0], REGISTER_ONE, REGISTER_MINUS_ZERO},
               sign(code == OP_NEG),
               sign(code == OP_SUB)};
  if (code == OP_MUL) link.in[1] = in[1];
  if (code == OP_ADD || code == OP_SUB) link.in[2] = in[1];
  if (code == DO_PICK) link.in[0] = word->source->index;
  if (kind_of(word) == KIND_ASSIGN) {
    link.y = in[0];
    link.in[0] = in[1];
  }
  return link;
}

static void take_product(Link *sum, const Link *product) {
  if (sum->in[2] == product->y) {
    sum->in[2] = sum->in[0];
    sum->product_sign = sum->addend_sign;
    sum->addend_sign = sign(false);
  }
  sum->in[0] = product->in[0];
  sum->in[1] = product->in[1];
}

static void add_links(Chaining *chaining, const Word *first, const Word *end) {
  const uint32_t count = (uint32_t)(end - first);
  Link *links = NEW(chaining->scratch, Link, count);
  bool *taken = NEW(chaining->scratch, bool, count);
  HashTable products = {0};  // that only a sum reads, by register
  for (uint32_t k = 0; k < count; k++) {
    const Instruction *own = first[k].source;
    links[k] = link_of(&first[k]);
    if (own->code == OP_MUL && own->readers == READ_BY_A_SUM)
      *hash_slot(chaining->scratch, &products, hash_mix(0, links[k].y)) = k;
    if (own->code != OP_ADD && own->code != OP_SUB) continue;
    uint32_t product = hash_find(&products, hash_mix(0, links[k].in[0]));
    if (product == NONE) product = hash_find(&products, hash_mix(0, links[k].in[2]));
    if (product == NONE) continue;
    take_product(&links[k], &links[product]);
    taken[product] = true;
  }
  for (uint32_t k = 0; k < count; k++)
    if (!taken[k]) PUSH(chaining->arena, chaining->links, links[k]);
}

static const Word *join(void *context, const Word *first, const Word *limit, Word *joined) {
  Chaining *chaining = context;
  const Kind kind = kind_of(first);
  const Word *end = first + 1;
  while (kind && end < limit && kind_of(end) == kind && is_wide(end) == is_wide(first)) end++;
  if (end == first + 1) return end;
  const uint32_t first_link = chaining->links.count;
  add_links(chaining, first, end);
  *joined = (Word){.code = kind == KIND_PICK ? WORD_PICKS
                           : is_wide(first)  ? WORD_CHAIN_VEC
                                             : WORD_CHAIN,
                   .in = {first_link, chaining->links.count}};
  return end;
}

Bytecode chains_join(const Bytecode *whole, Arena *arena, Arena *scratch) {
  Chaining chaining = {.arena = arena, .scratch = scratch};
  Bytecode joined = bytecode_join(whole, arena, scratch, join, &chaining);
  joined.operands = whole->operands;
  joined.links = chaining.links;
  return joined;
}
