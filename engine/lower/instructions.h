// What a routine is made of, beside the arithmetic of equations/operations.h. A row's C is all
// there is to know: the interpreter runs it, and native and exported code contain it.
//
// A routine steps through its frames, `count` at a time, from frame `i`. Within a step, a loop may
// take them one by one, as frame `j` of the step. In the C:
//   a, b, c             the operands
//   index, size, other  numbers that are part of the instruction; a literal has `number`, and
//                       a tap adds it to its age
//   buffer(k)           the call's buffer k, and memory(k) its ring or table
//   tile(k, rows)       room for that many vectors in this step, and tiles(k) the same for a loop
//                       over single frames
#pragma once

#include "engine/equations/operations.h"

// A `one` is a single frame. A `vec` is a step's frames or, in a loop over frames, its lanes.
typedef enum { TYPE_VOID, TYPE_ONE, TYPE_VEC } Type;

// clang-format off
#define INSTRUCTIONS(ROW)                                                                          \
  /*  code        name        gives takes             C */                                         \
  ROW(ONE,        one,        ONE,  VOID, VOID, VOID, one_splat(number))                           \
  ROW(VEC,        vec,        VEC,  VOID, VOID, VOID, vec_splat(number))                           \
  ROW(DATUM,      datum,      ONE,  VOID, VOID, VOID, one_splat(data[index]))                      \
  ROW(SPREAD,     spread,     VEC,  VOID, VOID, VOID, vec_splat(data[index]))                      \
  ROW(DATA,       data,       VEC,  VOID, VOID, VOID, vec_load(data + index))                      \
  /* The instructions above are leaves: C has them in place, and they never change. */             \
  ROW(PRESENT,    present,    VEC,  VOID, VOID, VOID, vec_sub(vec_splat(count), vec_ordinals()))   \
  ROW(WIDEN,      widen,      VEC,  ONE,  VOID, VOID, vec_splat(one_first(a)))                     \
  ROW(NARROW,     narrow,     ONE,  VEC,  VOID, VOID, vec_final(a))                                \
  ROW(SLIDE,      slide,      VEC,  VEC,  VEC,  VOID, vec_slide(a, b, size))                       \
  ROW(LAST,       last,       VEC,  VEC,  VOID, VOID, vec_last(a, count))                          \
  ROW(CONTROL,    control,    VEC,  VOID, VOID, VOID, vec_splat(*buffer(index)))                   \
  ROW(CONTROLS,   controls,   VEC,  VOID, VOID, VOID, vec_firsts(memory, places + index))          \
  ROW(LOAD,       load,       VEC,  VOID, VOID, VOID, vec_load(buffer(index) + i))                 \
  ROW(DECIMATE,   decimate,   VEC,  VOID, VOID, VOID, vec_decimate(buffer(index) + 2 * i, size))   \
  ROW(INTERLEAVE, interleave, VEC,  VOID, VOID, VOID,                                              \
      vec_interleave(buffer(index) + i / 2, buffer(other) + i / 2))                                \
  ROW(STEADY_TAP, steady_tap, VEC,  ONE,  VOID, VOID,                                              \
      vec_load(ring_at(memory(index), time + i, one_first(a))))                                    \
  ROW(TAP,        tap,        VEC,  VEC,  VOID, VOID,                                              \
      vec_tap(memory(index), time + i - (int)number, a))                                           \
  ROW(TAP_ONE,    tap_one,    ONE,  ONE,  VOID, VOID,                                              \
      one_splat(*ring_at(memory(index), time + i + j, one_first(a))))                              \
  ROW(LOOKUP,     lookup,     VEC,  VEC,  VOID, VOID, vec_lookup(memory(index), a))                \
  ROW(PLAYBACK,   playback,   VEC,  VEC,  VOID, VOID,                                              \
      vec_splat(table_at(memory(index), vec_first(a))))                                            \
  ROW(LOOKUP_ONE, lookup_one, ONE,  ONE,  VOID, VOID,                                              \
      one_splat(table_at(memory(index), one_first(a))))                                            \
  ROW(CONVOLVE,   convolve,   VEC,  VOID, VOID, VOID,                                              \
      vec_convolve(memory(index), time + i, memory(other)))                                        \
  ROW(PRODUCT,    product,    VEC,  VEC,  VEC,  VOID,                                              \
      vec_product(a, b, data + index, size, other, 0))                                             \
  ROW(RESPONSE,   response,   VEC,  VEC,  VEC,  VOID,                                              \
      vec_product(a, b, data + index, WIDTH, WIDTH, 1))                                            \
  /* The instructions above are pure: equal ones are shared, and those that are not read go. */    \
  ROW(COPY,       copy,       ONE,  ONE,  VOID, VOID, a)                                           \
  ROW(COPY_VEC,   copy_vec,   VEC,  VEC,  VOID, VOID, a)                                           \
  ROW(CELL,       cell,       ONE,  VOID, VOID, VOID, one_splat(cells[index]))                     \
  ROW(CELLS,      cells,      VEC,  VOID, VOID, VOID, vec_load(cells + index))                     \
  ROW(STATES,     states,     VEC,  VOID, VOID, VOID, vec_states(cells + index, size))             \
  ROW(GET,        get,        VEC,  VOID, VOID, VOID, vec_load(tile(index, size) + other))         \
  ROW(PICK,       pick,       ONE,  VOID, VOID, VOID, one_splat(tiles(index)[j]))                  \
  ROW(PICK_VEC,   pick_vec,   VEC,  VOID, VOID, VOID, vec_load(tiles(index) + j * WIDTH))          \
  ROW(FETCH,      fetch,      ONE,  VOID, VOID, VOID, one_splat(m->scratch[index]))                \
  ROW(FETCH_VEC,  fetch_vec,  VEC,  VOID, VOID, VOID, vec_load(m->scratch + index))                \
  ROW(BAND,       band,       VEC,  VEC,  VOID, VOID,                                              \
      vec_band(a, data + index, size, cells + other))                                              \
  /* The instructions below have effects, so they stay, and in their order. */                     \
  ROW(ASSIGN,     assign,     VOID, ONE,  ONE,  VOID, a = b)                                       \
  ROW(ASSIGN_VEC, assign_vec, VOID, VEC,  VEC,  VOID, a = b)                                       \
  ROW(KEEP,       keep,       VOID, ONE,  VOID, VOID, cells[index] = one_first(a))                 \
  ROW(KEEP_VEC,   keep_vec,   VOID, VEC,  VOID, VOID, vec_store(cells + index, a))                 \
  ROW(SAVE,       save,       VOID, VEC,  VOID, VOID, data[index] = vec_first(a))                  \
  ROW(SAVE_VEC,   save_vec,   VOID, VEC,  VOID, VOID, vec_store(data + index, a))                  \
  ROW(STASH,      stash,      VOID, ONE,  VOID, VOID, m->scratch[index] = one_first(a))            \
  ROW(STASH_VEC,  stash_vec,  VOID, VEC,  VOID, VOID, vec_store(m->scratch + index, a))            \
  ROW(STORE,      store,      VOID, VEC,  VOID, VOID, vec_store(buffer(index) + i, a))             \
  ROW(PUT,        put,        VOID, VEC,  VOID, VOID, vec_store(tile(index, size) + other, a))     \
  ROW(PLACE,      place,      VOID, ONE,  VOID, VOID, tiles(index)[j] = one_first(a))              \
  ROW(PLACE_VEC,  place_vec,  VOID, VEC,  VOID, VOID, vec_store(tiles(index) + j * WIDTH, a))      \
  ROW(TRANSPOSE,  transpose,  VOID, VOID, VOID, VOID,                                              \
      tile_transpose(tile(index, WIDTH), tile(other, WIDTH)))                                      \
  ROW(SHIFT,      shift,      VEC,  VEC,  VEC,  VOID, vec_shift(&a, b, count))                     \
  ROW(CARRY,      carry,      VEC,  VEC,  VEC,  VEC,  vec_carry(&a, b, c, size))                   \
  ROW(ADVANCE,    advance,    VEC,  VEC,  VEC,  VOID, vec_advance(&a, b, data + index, size))      \
  ROW(TWIN,       twin,       ONE,  ONE,  ONE,  VOID, one_twin(&a, b, size))                       \
  ROW(WRITE,      write,      VOID, VEC,  VOID, VOID, ring_write(memory(index), time + i, a))      \
  ROW(RECORD,     record,     VOID, VEC,  VEC,  VOID,                                              \
      table_write(m, memory(index), vec_first(a), vec_first(b)))                                   \
  ROW(TAIL,       tail,       VEC,  VOID, VOID, VOID,                                              \
      vec_tail(m, memory(index), memory(other), time + i, count))                                  \
  ROW(SEAM,       seam,       VEC,  VEC,  VOID, VOID, vec_seam(stretch, index, i, a))              \
  ROW(FAULT,      fault,      VOID, VEC,  VOID, VOID, vec_fault(m, cells + index, a))              \
  ROW(SEARCH,     search,     ONE,  ONE,  VOID, VOID,                                              \
      one_splat(m->search(m, other, size, (int)one_first(a), cells + index)))                      \
  ROW(PROBE,      probe,      ONE,  ONE,  ONE,  ONE,                                               \
      one_splat(m->probe(m, data + index, size, (int)one_first(b), (int)one_first(c), other,       \
                         (int)one_first(a))))

// Instructions that choose which comes next. An item holds if it is above 0.
#define CONTROL_FLOW(ROW)                                                                          \
  ROW(STEPS,      steps,      VOID, "for (int i = first; i < end; i += count) {")                  \
  ROW(FRAMES,     frames,     VOID, "for (int j = 0; j < count; j++) {")                           \
  ROW(LOOP,       loop,       VOID, "for (;;) {")                                                  \
  ROW(IF,         if,         ONE,  "if (!RARELY(!one_all(a))) {")                                 \
  ROW(IF_VEC,     if_vec,     VEC,  "if (!RARELY(!vec_all(a))) {")                                 \
  ROW(WHEN,       when,       VEC,  "if (vec_some(a)) {")                                          \
  ROW(UNLESS,     unless,     VEC,  "if (!vec_all(a)) {")                                          \
  ROW(END,        end,        VOID, "}")                                                           \
  ROW(BREAK,      break,      ONE,  "if (one_all(a)) break;")                                      \
  ROW(BREAK_VEC,  break_vec,  VEC,  "if (vec_all(a)) break;")                                      \
  ROW(CONTINUE,   continue,   VOID, "continue;")                                                   \
  /* A part's output, for the guard to measure or silence. Only the interpreter heeds it. */       \
  ROW(MARK,       mark,       VEC,  "")
// clang-format on

// Below DO_ONE, a code is an arithmetic Op.
typedef enum {
  DO_LAST_ARITHMETIC = OP_LITERAL - 1,
#define ROW(code, ...) DO_##code,
  INSTRUCTIONS(ROW) CONTROL_FLOW(ROW)
#undef ROW
      DO_NUMBER,  // only among a recipe's constants: value `other` of the body of part `index`
  CODE_COUNT
} Code;

typedef struct {
  const char *name, *text;
  uint8_t gives, takes[3];  // Types; for arithmetic, VEC stands for the instruction's own
} CodeFacts;

extern const CodeFacts code_facts[CODE_COUNT];

static inline bool code_is_arithmetic(uint32_t code) { return code < DO_ONE; }
static inline bool code_is_leaf(uint32_t code) { return code >= DO_ONE && code <= DO_DATA; }
static inline bool code_is_pure(uint32_t code) { return code < DO_COPY || code == DO_NUMBER; }
static inline bool code_has_effect(uint32_t code) { return code >= DO_ASSIGN && code != DO_NUMBER; }
static inline bool code_opens(uint32_t code) { return code >= DO_STEPS && code < DO_END; }
static inline bool code_tests(uint32_t code) { return code >= DO_IF && code < DO_END; }

// Whether it changes its first operand, which must then be a copy.
static inline bool code_assigns(uint32_t code) {
  return code == DO_ASSIGN || code == DO_ASSIGN_VEC || code == DO_SHIFT || code == DO_CARRY ||
         code == DO_ADVANCE || code == DO_TWIN;
}
