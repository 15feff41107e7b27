// Runs bytecode. Each case is a row of lower/instructions.h or equations/operations.h, so it
// computes what native code does. This file is built once for each width of vector.
#include "engine/backend/bytecode.h"
#include "engine/runtime/convolver.h"

// clang-format off
#include "engine/runtime/pieces.h"
#define V wide
#define B wide_bits
#define N PIECE
#define F(name) wide_##name
#include "engine/runtime/maths.h"
#define V one
#define B one_bits
#define N 1
#define F(name) one_##name
#include "engine/runtime/maths.h"  // NOLINT(readability-duplicate-include): once for each type
#define ROW(op, name, arity, ...) LIFT_##arity(name)
ARITHMETIC(ROW)
#undef ROW
#include "engine/runtime/vectors.h"
#include "engine/runtime/memories.h"
// clang-format on

// Where a routine has come to.
typedef struct {
  int first;          // frame of the strip
  int frames, steps;  // in the strip
  int frame;          // in the strip, within a loop over frames
} Cursor;

// False at the end of the stretch.
INLINE bool start_strip(Cursor *cursor, const Stretch *stretch, bool single_steps, int first) {
  const int left = stretch->end - first, reach = stretch->reach < STRIP ? stretch->reach : STRIP;
  const bool single = single_steps || stretch->count < WIDTH;
  cursor->first = first;
  cursor->steps = single ? 1 : (left < reach ? left : reach) / WIDTH;
  cursor->frames = cursor->steps * stretch->count;
  return left > 0;
}

INLINE bool passes_in_strip(const Word *word, const double *test, int steps) {
  for (int step = 0; step < steps; step++, test += word->strides[0])
    if (word->code == DO_WHEN ? vec_some(vec_load(test)) : !vec_all(vec_load(test))) return true;
  return false;
}

// CHAIN(Type, items) defines chain_Type, for registers of that many doubles.
#define CHAIN(Type, items)                                                                       \
  INLINE void chain_##Type(double *registers, const Link *link, const Link *end) {               \
    for (; link < end; link++) {                                                                 \
      const Type##_bits product_sign = (Type##_bits)Type##_splat(registers[link->product_sign]); \
      const Type##_bits addend_sign = (Type##_bits)Type##_splat(registers[link->addend_sign]);   \
      for (uint32_t k = 0; k < (items); k += sizeof(Type) / sizeof(double)) {                    \
        const Type##_bits x = (Type##_bits)AT(Type, link->in[0] + k);                            \
        const Type##_bits z = (Type##_bits)AT(Type, link->in[2] + k);                            \
        AT(Type, link->y + k) =                                                                  \
            (Type)(x ^ product_sign) * AT(Type, link->in[1] + k) + (Type)(z ^ addend_sign);      \
      }                                                                                          \
    }                                                                                            \
  }
#define AT(Type, offset) ((Type *)(registers + (offset)))[0]
CHAIN(one, 2)
CHAIN(wide, WIDTH)

#define OPERANDS_1(Type) *(const Type *)x0
#define OPERANDS_2(Type) OPERANDS_1(Type), *(const Type *)x1
#define OPERANDS_3(Type) OPERANDS_2(Type), *(const Type *)x2
#define APPLY(function, ...) function(__VA_ARGS__)

#define FOR_EACH_STEP(count)                        \
  for (int step = 0, steps = (count); step < steps; \
       step++, y += WIDTH, x0 += word->strides[0], x1 += word->strides[1], x2 += word->strides[2])

#define ARITHMETIC_CASES(op, name, arity, ...)                                                 \
  case OP_##op: FOR_EACH_STEP(cursor.steps) { vec_store(y, vec_##name(OPERANDS_##arity(vec))); \
    }                                                                                          \
    break;                                                                                     \
  case WORD_VEC + OP_##op: *(vec *)y = vec_##name(OPERANDS_##arity(vec)); break;               \
  case WORD_ONE + OP_##op: *(one *)y = APPLY(one_##name, OPERANDS_##arity(one)); break;

// The names that the rows of instructions go by.
#define TYPE_OF_VOID double
#define TYPE_OF_ONE one
#define TYPE_OF_VEC vec
#define GIVE_VOID
#define GIVE_ONE *(one *)y =
#define GIVE_VEC *(vec *)y =
#define a (*first)
#define b (*second)
#define c (*third)
#define i (cursor.first + step * WIDTH)
#define j cursor.frame
#define buffer(k) (memory + places[k])
#define memory(k) (memories + places[k])
#define tile(k, rows) (tiles(k) + (ptrdiff_t)step * (rows)*WIDTH)
#define tiles(k) (work + (ptrdiff_t)(k)*STRIP)

#define INSTRUCTION_CASE(code, name, gives, A, B, C, text)                                        \
  case DO_##code: {                                                                               \
    const int index = (int)word->source->index, size = (int)word->source->size;                   \
    const int other = (int)word->source->other;                                                   \
    const double number = word->source->number;                                                   \
    FOR_EACH_STEP(TYPE_##gives != TYPE_ONE && word->on_strip ? cursor.steps : 1) {                \
      TYPE_OF_##A *const first = (TYPE_OF_##A *)x0;                                               \
      TYPE_OF_##B *const second = (TYPE_OF_##B *)x1;                                              \
      TYPE_OF_##C *const third = (TYPE_OF_##C *)x2;                                               \
      (void)first, (void)second, (void)third, (void)index, (void)size, (void)other, (void)number; \
      GIVE_##gives text;                                                                          \
    }                                                                                             \
  } break;

// NOLINTBEGIN(readability-function-*,bugprone-*,readability-non-const-parameter): a case a row
static void interpret(const Machine *m, const Stretch *restrict stretch, const int *restrict places,
                      const Memory *restrict memories, double *restrict data,
                      double *restrict cells, double *restrict work) {
  const Interpreter *interpreter = m->owner;
  const Bytecode *bytecode = &interpreter->routines[stretch->routine];
  const Word *const words = bytecode->words.items;
  const Link *const links = bytecode->links.items;
  double *const registers = interpreter->registers, *const memory = m->memory;
  const int count = stretch->count;
  const long long time = stretch->time;
  Cursor cursor = {0};
  for (const Word *next = words;;) {
    const Word *const word = next++;
    double *y = registers + word->y, *x0 = registers + word->in[0];
    double *x1 = registers + word->in[1], *x2 = registers + word->in[2];
    switch (word->code) {
      ARITHMETIC(ARITHMETIC_CASES)
      INSTRUCTIONS(INSTRUCTION_CASE)
      case DO_STEPS: start_strip(&cursor, stretch, bytecode->single_steps, stretch->first); break;
      case WORD_NEXT_STRIP:
        if (start_strip(&cursor, stretch, bytecode->single_steps, cursor.first + cursor.frames))
          next = words + word->y;
        break;
      case DO_FRAMES: cursor.frame = 0; break;
      case WORD_NEXT_FRAME:
        if (++cursor.frame < cursor.frames) next = words + word->y;
        break;
      case DO_IF:
      case DO_BREAK:
        if (one_all(*(const one *)x0) == (word->code == DO_BREAK)) next = words + word->y;
        break;
      case DO_IF_VEC:
      case DO_BREAK_VEC:
        if (vec_all(*(const vec *)x0) == (word->code == DO_BREAK_VEC)) next = words + word->y;
        break;
      case DO_WHEN:
      case DO_UNLESS:
        if (!passes_in_strip(word, x0, cursor.steps)) next = words + word->y;
        break;
      case DO_CONTINUE:
      case WORD_JUMP: next = words + word->y; break;
      case DO_MARK:
        if (interpreter->watcher)
          interpreter->watcher(interpreter->context, stretch->call, word->source->index, x0,
                               cursor.frames);
        break;
      case WORD_PHRASE:
        interpreter->phrases[word->in[0]](y, registers, bytecode->operands.items + word->in[1]);
        break;
      case WORD_CHAIN: chain_one(registers, links + word->in[0], links + word->in[1]); break;
      case WORD_CHAIN_VEC: chain_wide(registers, links + word->in[0], links + word->in[1]); break;
      case WORD_PICKS:
        for (const Link *link = links + word->in[0]; link < links + word->in[1]; link++)
          AT(one, link->y) = one_splat(tiles(link->in[0])[j]);
        break;
      case WORD_RETURN: return;
      default: break;
    }
  }
}
// NOLINTEND(readability-function-*,bugprone-*,readability-non-const-parameter)

#undef i

static double copy_with_energy(double *to, const double *from, size_t count) {
  vec even = vec_splat(0), odd = even;
  for (size_t k = 0; k < count; k += WIDTH) {
    const vec x = vec_load(from + k), sum = vec_add(even, vec_mul(x, x));
    vec_store(to + k, x);
    even = odd;
    odd = sum;
  }
  vec sums = vec_add(even, odd);
  EACH(k, 4, if (k) sums = vec_add(sums, vec_slide(vec_splat(0), sums, (1 << k) / 2)));
  return vec_first(vec_last(sums, WIDTH));
}

const Tier TIER = {interpret, copy_with_energy, convolver_run};
