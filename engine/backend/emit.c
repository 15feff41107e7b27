// A map is one loop over vectors of frames. A lone recursion takes a strip of frames at a time:
// first its feed, in vectors, then the recursion on what that left in `tiles`. Lanes keep the
// feed in the recursion, where it fills idle time, and `tiles` holds their transposed buffers.
#include "engine/backend/emit.h"

#include "engine/backend/interpreter.h"
#include "engine/solve/search.h"

// A strip is as long as keeps the tiles in the first-level cache.
enum { LONGEST_STRIP = 32, SHORTEST_STRIP = 8, TILE_DOUBLES = 2048 };

// With more cells than this there are no registers to keep them in.
enum { MOST_HELD_CELLS = 24 };

typedef struct {
  FILE *out;
  const Kernel *kernel;
  uint32_t width, strip;
  uint32_t *datum, *tile;  // by value, or NONE
  bool framewise;          // the loop in hand takes a vector of frames
  const char *type;        // of its values
} Emitter;

#define PUT(...) fprintf(emitter->out, __VA_ARGS__)

void emit_prelude(FILE *out, uint32_t width) {
  static const char binding[] = {
#include "generated/binding.h.inc"
  };
  static const char vectors[] = {
#include "generated/vectors.h.inc"
  };
  static const char maths[] = {
#include "generated/maths.h.inc"
  };
  static const char matrix[] = {
#include "generated/matrix.h.inc"
  };
  fprintf(out, "#define W %u\n%s%s%s", width, binding, vectors, matrix);
  for (int lone = 0; lone < 2; lone++) {
    const char *type = lone ? "pair" : "vec";
    fprintf(out, "#define V %s\n#define B %s_bits\n#define N %s\n#define F(name) %s_##name\n%s",
            type, type, lone ? "1" : "W", type, maths);
    fputs("#undef V\n#undef B\n#undef N\n#undef F\n", out);
  }
}

const char *emit_infix(Op op) {
  switch (op) {
    case OP_WIRE: return "@;";
    case OP_ADD: return "@ + @;";
    case OP_SUB: return "@ - @;";
    case OP_NEG: return "-@;";
    case OP_MUL: return "@ * @;";
    case OP_DIV: return "@ / @;";
    default: return NULL;
  }
}

const char *emit_arguments(Op op) {
  static const char *const lists[] = {NULL, "@);", "@, @);", "@, @, @);"};
  return op == OP_TAP || op == OP_CONVOLVE ? "@, time + i, @);" : lists[operations[op].arity];
}

static const Equation *code_at(const Emitter *emitter, Value value) {
  return equation(&emitter->kernel->code, value);
}

static void put_number(const Emitter *emitter, Value value) {
  const double number = code_at(emitter, value)->number;
  if (emitter->datum[value] != NONE)
    PUT("data[%u]", emitter->datum[value]);
  else if (isfinite(number))
    PUT("%a", number);
  else
    PUT(isnan(number) ? "__builtin_nan(\"\")"
        : number > 0  ? "__builtin_inf()"
                      : "-__builtin_inf()");
}

static void put_value(const Emitter *emitter, Value value) {
  const Kernel *kernel = emitter->kernel;
  const Equation *e = code_at(emitter, value);
  if (emitter->datum[value] != NONE && !emitter->framewise) {
    PUT("%s_get(data, %u)", emitter->type, emitter->datum[value]);
  } else if (value < kernel->varying) {
    PUT("%s_splat(", emitter->type);
    put_number(emitter, value);
    PUT(")");
  } else if (e->op == OP_LINE || e->op == OP_TABLE) {
    PUT(emitter->framewise ? "memories[%u]" : "memories + %u", e->index * kernel->lanes);
  } else if (e->op == OP_INPUT && kernel->lanes == 1) {
    PUT(emitter->framewise ? "AT(in%u + i)" : "pair_splat(in%u[i])", e->index);
  } else if (e->op == OP_INPUT || (emitter->tile[value] != NONE && !emitter->framewise)) {
    PUT("%s_get(tiles, %u + j)", emitter->type,
        (e->op == OP_INPUT ? e->index : emitter->tile[value]) * emitter->strip);
  } else {
    PUT("v%u", value);
  }
}

// A line of C in which each @ stands for the next of the values.
static void put_line(const Emitter *emitter, const char *text, const Value *values) {
  for (; *text; text++) {
    if (*text == '@')
      put_value(emitter, *values++);
    else
      fputc(*text, emitter->out);
  }
  fputc('\n', emitter->out);
}

typedef struct {
  double low, high;
} Range;

// What literals and the last few operations say of a value.
static Range range_of(const Emitter *emitter, Value value,
                      int depth) {  // NOLINT(misc-no-recursion)
  const Equation *e = code_at(emitter, value);
  if (e->op == OP_LITERAL) return (Range){e->number, e->number};
  if (e->op == OP_FRACT) return (Range){0, 1};
  if (!depth || (e->op != OP_MIN && e->op != OP_MAX && e->op != OP_MUL))
    return (Range){-INFINITY, INFINITY};
  const Range a = range_of(emitter, e->in[0], depth - 1),
              b = range_of(emitter, e->in[1], depth - 1);
  if (e->op != OP_MUL)
    return (Range){op_evaluate(e->op, a.low, b.low, 0), op_evaluate(e->op, a.high, b.high, 0)};
  const double most = fmax(-a.low, a.high) * fmax(-b.low, b.high);
  return (Range){-most, most};
}

// A phase or a clamped cutoff needs no test for huge angles.
static bool is_near(const Emitter *emitter, const Equation *e) {
  if (e->op != OP_SIN && e->op != OP_COS && e->op != OP_TAN) return false;
  const Range angle = range_of(emitter, e->in[0], 4);
  return angle.low > -100 && angle.high < 100;
}

static void put_definition(const Emitter *emitter, Value value) {
  const Equation *e = code_at(emitter, value);
  if (e->op == OP_INPUT || e->op == OP_LINE || e->op == OP_TABLE) return;
  if (e->op == OP_STATE) {
    if (emitter->kernel->cells.count <= MOST_HELD_CELLS)
      PUT("v%u = s%u;\n", value, e->index);
    else
      PUT("v%u = %s_get(cells, %u);\n", value, emitter->type, e->index);
    return;
  }
  PUT("v%u = ", value);
  if (emit_infix(e->op)) {
    put_line(emitter, emit_infix(e->op), e->in);
  } else if (e->op == OP_TAP && emitter->framewise && e->in[1] < emitter->kernel->varying) {
    PUT("steady_tap_frames(b, memories[%u], time + i, ", code_at(emitter, e->in[0])->index);
    put_number(emitter, e->in[1]);
    PUT(");\n");
  } else {
    if (emitter->framewise && !op_is_arithmetic(e->op))
      PUT("%s_frames(b, ", operations[e->op].name);
    else
      PUT("%s_%s%s(", emitter->type, is_near(emitter, e) ? "near_" : "", operations[e->op].name);
    put_line(emitter, emit_arguments(e->op), e->in);
  }
}

static void put_definitions(const Emitter *emitter, Value begin, Value end) {
  for (Value v = begin; v < end; v++) put_definition(emitter, v);
}

static void put_declarations(const Emitter *emitter, Value begin, Value end) {
  for (Value v = begin; v < end; v++) PUT(v == begin ? "%s v%u" : "%.0s, v%u", emitter->type, v);
  PUT(";\n");
}

static void put_newton(const Emitter *emitter, uint32_t group) {
  const Newton *newton = &emitter->kernel->newtons.items[group];
  const Value *readings = newton->readings, nudge = newton->begin + newton->size;
  const char *type = emitter->type;
  for (uint32_t k = 0; k < newton->size; k++)
    put_line(emitter, "@ = @;", (Value[]){newton->begin + k, newton->guesses[k]});
  PUT("v%u = %s_splat(0);\nfor (int step = 0;; step++) {\n", nudge, type);
  put_definitions(emitter, nudge + 1, newton->end);
  PUT("const %s_bits done = (%s_bits)", type, type);
  put_line(emitter, "(@ > 0);", &readings[SEARCH_DONE]);
  PUT("if (%s_all(done)) break;\n", type);
  PUT("if (__builtin_expect(step < %d && %s_all(done | (%s_bits)", SEARCH_PLAIN_STEPS, type, type);
  put_line(emitter, "(@ > 0)), 1)) {", &readings[SEARCH_TAME]);
  // A lane that is done stays put, so that its result does not depend on its neighbours.
  for (uint32_t k = 0; k < newton->size; k++) {
    const Value u = newton->begin + k, step = readings[SEARCH_HEAD + SEARCH_EACH * k + SEARCH_STEP];
    put_line(emitter,
             emitter->kernel->lanes > 1 ? "@ += vec_pick(done, vec_splat(0), @);" : "@ += @;",
             (Value[]){u, step});
  }
  PUT("continue;\n}\n");
  for (uint32_t k = 0; k < SEARCH_READINGS(newton->size); k++) {
    PUT("%s_set(b->work, %u, ", type, k);
    put_line(emitter, "@);", &readings[k]);
  }
  PUT("if (b->search(b, %u, %u, step)) break;\n", group, newton->size);
  for (uint32_t k = 0; k <= newton->size; k++)
    PUT("v%u = %s_get(b->work, %u);\n", newton->begin + k, type,
        k < newton->size ? SEARCH_HEAD + SEARCH_EACH * k + SEARCH_VALUE : SEARCH_NUDGE);
  PUT("}\n");
}

static void put_results(const Emitter *emitter) {
  const Kernel *kernel = emitter->kernel;
  for (uint32_t i = 0; i < kernel->outputs.count; i++) {
    if (kernel->lanes > 1)
      PUT("vec_set(tiles, %u + j, ", (kernel->shape->inputs.count + i) * emitter->strip);
    else
      PUT("pair_set(out%u, i, ", i);
    put_line(emitter, "@);", &kernel->outputs.items[i]);
  }
  for (uint32_t i = 0; i < kernel->cells.count; i++) {
    if (kernel->cells.count <= MOST_HELD_CELLS)
      PUT("s%u = (", i);
    else
      PUT("%s_set(cells, %u, ", emitter->type, i);
    put_line(emitter, "@);", &kernel->cells.items[i].next);
  }
  for (uint32_t i = 0; i < kernel->writes.count; i++) {
    PUT("%s_write(memories + %u, b->used, m, i, ", emitter->type,
        kernel->writes.items[i].memory * kernel->lanes);
    put_line(emitter, "@);", &kernel->writes.items[i].value);
  }
  for (uint32_t i = 0; i < kernel->doubts.count; i++) {
    if (kernel->doubts.items[i].unstable < kernel->varying) continue;
    PUT("fault%u += ", i);
    put_line(emitter, "@;", &kernel->doubts.items[i].unstable);
  }
}

static void put_recursion(const Emitter *emitter) {
  const Kernel *kernel = emitter->kernel;
  Value next = kernel->lanes > 1 ? kernel->varying : kernel->recursive;
  const char *type = emitter->type;
  // Cells are held only within a strip: across its calls they would live on the stack.
  const uint32_t held = kernel->cells.count <= MOST_HELD_CELLS ? kernel->cells.count : 0;
  for (uint32_t i = 0; i < held; i++) PUT("%s s%u = %s_get(cells, %u);\n", type, i, type, i);
  PUT("for (int j = 0, i = first; j < count; j++, i++) {\n");
  put_declarations(emitter, next, kernel->code.list.count);
  for (uint32_t i = 0; i < kernel->newtons.count; i++) {
    put_definitions(emitter, next, kernel->newtons.items[i].begin);
    put_newton(emitter, i);
    next = kernel->newtons.items[i].end;
  }
  put_definitions(emitter, next, kernel->code.list.count);
  put_results(emitter);
  PUT("}\n");
  for (uint32_t i = 0; i < held; i++) PUT("%s_set(cells, %u, s%u);\n", type, i, i);
}

// The work that waits for no earlier sample. In a map, that is all of it.
static void put_feed(Emitter emitter_value, const char *loop) {
  const Emitter *emitter = &emitter_value;
  const Kernel *kernel = emitter->kernel;
  emitter_value.framewise = true;
  emitter_value.type = "vec";
  PUT("%s {\n", loop);
  put_declarations(emitter, kernel->varying, kernel->recursive);
  for (Value v = kernel->varying; v < kernel->recursive; v++) {
    put_definition(emitter, v);
    if (emitter->tile[v] != NONE)
      PUT("AT(tiles + %u + j) = v%u;\n", emitter->tile[v] * emitter->strip, v);
  }
  for (uint32_t i = 0; kernel->shape->kind == PART_MAP && i < kernel->outputs.count; i++) {
    PUT("AT(out%u + i) = ", i);
    put_line(emitter, "@;", &kernel->outputs.items[i]);
  }
  PUT("}\n");
}

static void put_strips(const Emitter *emitter) {
  const Kernel *kernel = emitter->kernel;
  const uint32_t inputs = kernel->shape->inputs.count, strip = emitter->strip;
  PUT("for (int first = 0; first < frames; first += %u) {\n", strip);
  PUT("const int count = frames - first < %u ? frames - first : %u;\n", strip, strip);
  if (kernel->lanes == 1)
    put_feed(*emitter, "for (int j = 0, i = first; j < count; j += W, i += W)");
  for (uint32_t i = 0; kernel->lanes > 1 && i < inputs; i++)
    PUT("b->library->gather(tiles + %u * W, b->inputs + %u * W, first, count);\n", i * strip, i);
  put_recursion(emitter);
  for (uint32_t i = 0; kernel->lanes > 1 && i < kernel->outputs.count; i++)
    PUT("b->library->scatter(tiles + %u * W, b->outputs + %u * W, first, count);\n",
        (inputs + i) * strip, i);
  PUT("}\n");
}

static void put_loop(const Emitter *emitter) {
  const Kernel *kernel = emitter->kernel;
  const char *type = emitter->type;
  const size_t tiles = (search_work(kernel) + emitter->width - 1) / emitter->width * emitter->width;
  PUT("double *restrict cells = b->cells, *restrict tiles = b->work + %zu;\n", tiles);
  for (uint32_t i = 0; i < kernel->doubts.count; i++) PUT("%s fault%u = {0};\n", type, i);
  put_strips(emitter);
  for (uint32_t i = 0; i < kernel->doubts.count; i++) {
    const uint32_t k = kernel->newtons.count + i;
    if (kernel->doubts.items[i].unstable < kernel->varying) continue;
    PUT("b->alarm |= %s_any((%s_bits)(fault%u > 0));\n", type, type, i);
    PUT("%s_set(b->faults, %u, %s_get(b->faults, %u) + fault%u);\n", type, k, type, k, i);
  }
}

// Numbers the values of the feed that the recursion reads, and returns the count of all tiles.
static uint32_t assign_tiles(const Kernel *kernel, Arena *arena, uint32_t *tile) {
  if (kernel->shape->kind == PART_MAP) return 0;
  if (kernel->lanes > 1) return kernel->shape->inputs.count + kernel->outputs.count;
  const bool *read = kernel_reads(kernel, arena, kernel->recursive);
  uint32_t count = 0;
  for (Value v = kernel->varying; v < kernel->recursive; v++)
    if (read[v] && equation(&kernel->code, v)->in[0] != NONE) tile[v] = count++;
  return count;
}

static uint32_t strip_for(const Kernel *kernel, uint32_t tiles) {
  return tiles * kernel->lanes * LONGEST_STRIP <= TILE_DOUBLES ? LONGEST_STRIP : SHORTEST_STRIP;
}

size_t emitted_work(const Kernel *kernel, uint32_t width) {
  Arena arena = {0};
  const uint32_t tiles =
      assign_tiles(kernel, &arena, arena_indices(&arena, kernel->code.list.count));
  arena_free(&arena);
  return search_work(kernel) + width + (size_t)tiles * strip_for(kernel, tiles) * kernel->lanes;
}

void emit_kernel(FILE *out, const Kernel *kernel, uint32_t width) {
  Arena arena = {0};
  Emitter *emitter = &(Emitter){.out = out,
                                .kernel = kernel,
                                .width = width,
                                .datum = arena_indices(&arena, kernel->code.list.count),
                                .tile = arena_indices(&arena, kernel->code.list.count),
                                .type = kernel->lanes > 1 ? "vec" : "pair"};
  emitter->strip = strip_for(kernel, assign_tiles(kernel, &arena, emitter->tile));
  for (uint32_t i = 0; i < kernel->data.count; i++) emitter->datum[kernel->data.items[i]] = i;

  PUT("const double *restrict data = b->data;\nMemory *const *memories = b->memories;\n");
  PUT("const int frames = m->frames;\nconst long long time = m->time;\n");
  for (uint32_t i = 0; kernel->lanes == 1 && i < kernel->shape->inputs.count; i++)
    PUT("const double *in%u = b->inputs[%u];\n", i, i);
  for (uint32_t i = 0; kernel->lanes == 1 && i < kernel->outputs.count; i++)
    PUT("double *restrict out%u = b->outputs[%u];\n", i, i);
  if (kernel->shape->kind == PART_MAP)
    put_feed(*emitter, "for (int i = 0; i < frames; i += W)");
  else
    put_loop(emitter);
  arena_free(&arena);
}
