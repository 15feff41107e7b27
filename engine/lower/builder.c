#include "engine/lower/builder.h"

Ref builder_add(Builder *builder, Instruction instruction) {
  if (!code_is_arithmetic(instruction.code)) instruction.type = code_facts[instruction.code].gives;
  const bool pure = code_is_pure(instruction.code);
  const uint64_t key = pure ? instruction_hash(instruction.level, &instruction) : 0;
  const Ref known = pure ? hash_find(&builder->known, key) : NONE;
  if (known != NONE) return known;
  if (pure && !builder->conditional)
    *hash_slot(builder->arena, &builder->known, key) = builder->code.count;
  PUSH(builder->arena, builder->code, instruction);
  return builder->code.count - 1;
}

Ref builder_literal(Builder *builder, double number) {
  return ADD(builder, LOAD, VEC, .number = number);
}

static bool is_literal(const Builder *builder, Ref ref, double number) {
  const Instruction *instruction = instruction_at(builder, ref);
  return instruction->code == DO_VEC && instruction->number == number;
}

// What only shows once parts have been joined, or a scan has been written out. NONE if nothing.
static Ref simplify(Builder *builder, Op op, const Ref operands[3]) {
  const Ref a = operands[0], b = operands[1];
  const Instruction first = *instruction_at(builder, a);
  if (op == OP_MUL && is_literal(builder, a, 1)) return b;
  if (op == OP_MUL && is_literal(builder, b, 1)) return a;
  if (op == OP_FRACT && (first.code == OP_FRACT || first.code == OP_WRAP)) return a;
  if (op == OP_GT && first.code == OP_GT && is_literal(builder, b, 0)) return a;
  if (op != OP_CHOOSE || first.code != OP_GT) return NONE;
  const Ref excess = is_literal(builder, first.in[1], 0)
                         ? first.in[0]
                         : builder_binary(builder, OP_SUB, first.in[0], first.in[1]);
  return builder_operation(builder, op, (Ref[]){excess, b, operands[2]});
}

Ref builder_operation(Builder *builder, Op op, const Ref operands[3]) {
  const Ref simpler = simplify(builder, op, operands);
  if (simpler != NONE) return simpler;
  Instruction instruction = {.code = (uint16_t)op, .type = TYPE_VEC, .level = LEVEL_LOAD};
  for (uint32_t i = 0; i < instruction_arity(&instruction); i++) {
    const Instruction *operand = instruction_at(builder, operands[i]);
    instruction.in[i] = operands[i];
    if (operand->level <= instruction.level) continue;
    instruction.level = operand->level;
    instruction.type = operand->type;
  }
  return builder_add(builder, instruction);
}

Ref builder_binary(Builder *builder, Op op, Ref a, Ref b) {
  return builder_operation(builder, op, (Ref[]){a, b, 0});
}

uint32_t builder_tile(Builder *builder, uint32_t rows) {
  builder->tiles += rows;
  return builder->tiles - rows;
}

uint32_t builder_data(Builder *builder, uint32_t count) {
  if (count >= WIDTH) builder->data = VECTORS_FOR(builder->data) * WIDTH;
  builder->data += count;
  return builder->data - count;
}

uint32_t builder_save(Builder *builder, Ref value) {
  const uint32_t datum = builder_data(builder, builder->lanes);
  builder_add(builder, (Instruction){.code = builder->lanes > 1 ? DO_SAVE_VEC : DO_SAVE,
                                     .level = (uint8_t)level_of(builder, value),
                                     .in = {value},
                                     .index = datum});
  return datum;
}

// One routine on its way out of the builder.
typedef struct {
  Builder *builder;
  Instructions code;
  Level lowest;      // values below this level reach it as data
  Ref *moved;        // by instruction of the builder
  uint32_t *data;    // likewise: the datum that holds it
  HashTable leaves;  // by instruction and type
} Parting;

static Ref operand_in(Parting *parting, Ref ref, Type type) {
  Builder *builder = parting->builder;
  Instruction leaf = *instruction_at(builder, ref);
  if (leaf.level >= parting->lowest) return parting->moved[ref];
  Ref *known = hash_slot(builder->arena, &parting->leaves, hash_mix(ref, type));
  if (*known != NONE) return *known;
  if (leaf.code == DO_VEC) {
    leaf.code = type == TYPE_ONE ? DO_ONE : DO_VEC;
  } else {
    if (parting->data[ref] == NONE) parting->data[ref] = builder_save(builder, ref);
    const Code code = type == TYPE_ONE ? DO_DATUM : builder->lanes > 1 ? DO_DATA : DO_SPREAD;
    leaf = (Instruction){.code = (uint16_t)code, .index = parting->data[ref]};
  }
  leaf.type = (uint8_t)type;
  leaf.level = LEVEL_LOAD;
  PUSH(builder->arena, parting->code, leaf);
  return *known = parting->code.count - 1;
}

static void move_levels(Parting *parting, const bool *live, uint32_t count, Level from, Level to) {
  Builder *builder = parting->builder;
  // The saves that earlier routines asked for come after the first `count`.
  for (Ref ref = 0; ref < builder->code.count; ref++) {
    Instruction own = *instruction_at(builder, ref);
    if (own.level < from || own.level > to || (ref < count && !live[ref])) continue;
    for (uint32_t i = 0; i < instruction_arity(&own); i++) {
      const uint8_t type = code_is_arithmetic(own.code) ? own.type : code_facts[own.code].takes[i];
      own.in[i] = operand_in(parting, own.in[i], (Type)type);
    }
    if (ref < count) parting->moved[ref] = parting->code.count;
    PUSH(builder->arena, parting->code, own);
  }
}

static void note_readers(Instruction *code, const Instruction *reader) {
  const bool sums = reader->code == OP_ADD || reader->code == OP_SUB;
  for (uint32_t i = 0; reader->code != DO_MARK && i < instruction_arity(reader); i++) {
    uint8_t *readers = &code[reader->in[i]].readers;
    *readers = sums && *readers == READ_BY_NONE ? READ_BY_A_SUM : READ_BY_OTHERS;
  }
}

static Routine take_routine(Parting *parting, Arena *arena) {
  const uint32_t count = parting->code.count;
  Routine routine = {
      .code = {arena_copy(arena, parting->code.items, count, sizeof(Instruction)), count, count},
      .tiles = parting->builder->tiles,
      .scratch = parting->builder->scratch};
  for (Ref ref = 0; ref < count; ref++) {
    routine.key = instruction_hash(routine.key, &routine.code.items[ref]);
    note_readers(routine.code.items, &routine.code.items[ref]);
  }
  parting->code.count = 0;
  parting->leaves = (HashTable){0};
  return routine;
}

static bool *find_live(const Builder *builder) {
  bool *live = NEW(builder->arena, bool, builder->code.count);
  for (Ref ref = builder->code.count; ref--;) {
    const Instruction *own = instruction_at(builder, ref);
    live[ref] |= code_has_effect(own->code);
    for (uint32_t i = 0; live[ref] && i < instruction_arity(own); i++) live[own->in[i]] = true;
  }
  return live;
}

Built builder_finish(Builder *builder, Arena *arena) {
  const uint32_t count = builder->code.count;
  const bool *live = find_live(builder);
  Parting parting = {.builder = builder,
                     .lowest = LEVEL_CALL,
                     .moved = arena_indices(builder->arena, count),
                     .data = arena_indices(builder->arena, count)};
  Built built;
  move_levels(&parting, live, count, LEVEL_CALL, LEVEL_CALL);
  PUSH(builder->arena, parting.code, (Instruction){.code = DO_STEPS, .level = LEVEL_CALL});
  move_levels(&parting, live, count, LEVEL_STEP, LEVEL_FRAME);
  PUSH(builder->arena, parting.code, (Instruction){.code = DO_END, .level = LEVEL_CALL});
  move_levels(&parting, live, count, LEVEL_RETURN, LEVEL_RETURN);
  parting.code = defer_choices(builder->arena, &parting.code);
  built.run = take_routine(&parting, arena);

  parting.lowest = LEVEL_CONTROL;
  move_levels(&parting, live, count, LEVEL_CONTROL, LEVEL_CONTROL);
  built.follow = take_routine(&parting, arena);

  parting.lowest = LEVEL_LOAD;
  move_levels(&parting, live, count, LEVEL_LOAD, LEVEL_LOAD);
  built.constants = take_routine(&parting, arena).code;
  return built;
}
