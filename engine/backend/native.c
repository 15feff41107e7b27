#include "engine/backend/native.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "engine/backend/emit.h"
#include "engine/backend/library/library.h"
#include "engine/backend/phrases.h"

// The time that code takes to compile, as bytes of C at about 6 µs each. MOST_COST keeps a load
// within seconds, and leaves what is beyond it to the interpreter.
enum { FUNCTION_COST = 800, TEMPLATE_COST = 3500, JOB_COST = 3000, MOST_COST = 600000 };

// A patch with more routines than this leaves its slightest maps to the interpreter.
enum { FEW_ROUTINES = 8, FEW_PASSES = 6 };

typedef struct {
  FILE *stream;
  char *bytes;
  size_t length;
} Text;

static FILE *text_open(Native *native, Text *text) {
  text->stream = open_memstream(&text->bytes, &text->length);
  if (!text->stream) arena_exhausted(native->arena);
  return text->stream;
}

static void text_close(const Native *native, Text *text) {
  if (fclose(text->stream)) arena_exhausted(native->arena);
}

bool native_open(Native *native, Arena *arena, const char *compiler, const char *cache,
                 uint32_t width, char reason[REASON_SIZE]) {
  *native = (Native){.arena = arena, .width = width, .library = &library_2};
#ifdef __x86_64__
  if (width > 2) native->library = width == 4 ? &library_4 : &library_8;
#endif

  if (!compiler_find(&native->compiler, arena, compiler, width, reason)) return false;
  cache_open(&native->cache, arena, cache);
  Text text;
  emit_prelude(text_open(native, &text), width);
  text_close(native, &text);
  native->prelude = arena_string(&native->texts, text.bytes);
  free(text.bytes);
  native->seed = hash_text(native->compiler.identity, native->prelude);
  return true;
}

void native_close(Native *native) {
  cache_close(&native->cache);
  arena_free(&native->texts);
}

static uint32_t add_routine(Native *native, Text *text, bool uses_template) {
  text_close(native, text);
  const uint64_t key = hash_text(native->seed, text->bytes);
  uint32_t *index = hash_slot(native->arena, &native->known, key);
  if (*index == NONE) {
    *index = native->routines.count;
    const char *body = arena_string(&native->texts, text->bytes);
    PUSH(native->arena, native->routines,
         (NativeRoutine){.key = key,
                         .body = body,
                         .cost = text->length + (uses_template ? TEMPLATE_COST : FUNCTION_COST)});
  }
  free(text->bytes);
  native->routines.items[*index].uses++;
  return *index;
}

#define ROUTINE_HEAD "(Binding *b, const Moment *m) {\n"
#define PHRASE_HEAD \
  "(double *restrict own, const double *registers, const double *cells, const unsigned *at) {\n"

static void add_phrases(Native *native, Kernel *kernel) {
  const bool *shared = phrases_cut(kernel, native->arena, &native->texts);
  for (uint32_t i = 0; i < kernel->phrases.count; i++) {
    Phrase *phrase = &kernel->phrases.items[i];
    if (!phrase_is_native(kernel, phrase)) continue;
    Text text;
    fputs(PHRASE_HEAD, text_open(native, &text));
    emit_phrase(text.stream, native->arena, kernel, phrase, shared);
    phrase->index = add_routine(native, &text, false);
  }
  PUSH(native->arena, native->phrased, kernel);
}

static uint32_t count_passes(const Kernel *kernel) {
  uint32_t passes = 0;
  for (Value v = kernel->varying; v < kernel->code.list.count; v++) {
    const Op op = equation(&kernel->code, v)->op;
    if (kernel->shape->kind != PART_MAP || (op != OP_INPUT && !op_is_arithmetic(op))) return 0;
    passes += op != OP_INPUT;
  }
  return passes;
}

uint32_t native_add_kernel(Native *native, Kernel *kernel) {
  if (kernel->routine != NONE) {
    native->routines.items[kernel->routine].uses++;
  } else if (!kernel_is_long(kernel)) {
    Text text;
    fputs(ROUTINE_HEAD, text_open(native, &text));
    emit_kernel(text.stream, kernel, native->width);
    kernel->routine = add_routine(native, &text, false);
    native->routines.items[kernel->routine].passes = count_passes(kernel);
  } else if (!kernel->phrases.count) {
    add_phrases(native, kernel);
  }
  return kernel->routine;
}

uint32_t native_add_small_matrix(Native *native, const StateSpace *system) {
  Text text;
  fprintf(text_open(native, &text), ROUTINE_HEAD "small_matrix_steps(b, m, %u, %u);\n",
          system->panel, (system->states + 1) / 2);
  return add_routine(native, &text, true);
}

Routine *native_routine(const Native *native, uint32_t index) {
  return index == NONE ? NULL : (Routine *)native->routines.items[index].code;
}

#define SYMBOL "kernel_%016" PRIx64

static bool resolve(NativeRoutine *routine, void *library) {
  char name[32];
  snprintf(name, sizeof name, SYMBOL, routine->key);
  void *address = library ? dlsym(library, name) : NULL;
  memcpy(&routine->code, &address, sizeof address);
  return address;
}

typedef LIST(NativeRoutine *) Routines;

// The most used first, since they repay their compilation best.
static int compare_routines(const void *a, const void *b) {
  const NativeRoutine *x = *(NativeRoutine *const *)a, *y = *(NativeRoutine *const *)b;
  if (x->uses != y->uses) return x->uses < y->uses ? 1 : -1;
  return x->key < y->key ? 1 : -1;
}

static int compare_costs(const void *a, const void *b) {
  const NativeRoutine *x = *(NativeRoutine *const *)a, *y = *(NativeRoutine *const *)b;
  return (x->cost < y->cost) - (x->cost > y->cost);
}

// Compiling a map saves about 0.2 ns a frame for each pass, and costs a load about 5 ms.
static bool gains_little(const NativeRoutine *routine) {
  return routine->passes && routine->passes * routine->uses <= FEW_PASSES;
}

// The budget counts cached code too, so that a patch runs alike from a cold and a warm cache.
static Routines find_missing(Native *native) {
  Routines all = {0}, missing = {0};
  for (uint32_t i = 0; i < native->routines.count; i++)
    PUSH(&native->texts, all, &native->routines.items[i]);
  if (all.count) qsort(all.items, all.count, sizeof(NativeRoutine *), compare_routines);
  size_t total = 0;
  for (uint32_t i = 0; i < all.count; i++) {
    NativeRoutine *routine = all.items[i];
    if (all.count > FEW_ROUTINES && gains_little(routine)) continue;
    if (total + routine->cost > MOST_COST) {
      native->skipped++;
      continue;
    }
    total += routine->cost;
    if (!resolve(routine, cache_find(&native->cache, routine->key)))
      PUSH(&native->texts, missing, routine);
  }
  return missing;
}

// Shares the routines out among the processors, the costliest first.
static uint32_t share_out(Native *native, Routines missing, Routines batches[MOST_JOBS]) {
  size_t total = 0, costs[MOST_JOBS] = {0};
  for (uint32_t i = 0; i < missing.count; i++) total += missing.items[i]->cost;
  const long processors = sysconf(_SC_NPROCESSORS_ONLN);
  uint32_t count = 1;
  while (count < MOST_JOBS && count < processors && count < missing.count &&
         count < total / JOB_COST)
    count++;
  qsort(missing.items, missing.count, sizeof(NativeRoutine *), compare_costs);
  for (uint32_t i = 0; i < missing.count; i++) {
    uint32_t lightest = 0;
    for (uint32_t k = 1; k < count; k++)
      if (costs[k] < costs[lightest]) lightest = k;
    costs[lightest] += missing.items[i]->cost;
    PUSH(&native->texts, batches[lightest], missing.items[i]);
  }
  return count;
}

static bool write_source(const Native *native, const char *path, Routines batch) {
  FILE *file = fopen(path, "w");
  if (!file) return false;
  fputs(native->prelude, file);
  for (uint32_t i = 0; i < batch.count; i++)
    fprintf(file, "void " SYMBOL "%s}\n", batch.items[i]->key, batch.items[i]->body);
  const bool written = !ferror(file);
  return !fclose(file) && written;
}

static bool load_batch(Native *native, const char *path, Routines batch) {
  uint64_t *keys = NEW(&native->texts, uint64_t, batch.count);
  for (uint32_t i = 0; i < batch.count; i++) keys[i] = batch.items[i]->key;
  void *library = cache_add(&native->cache, path, keys, batch.count);
  for (uint32_t i = 0; i < batch.count; i++)
    if (!resolve(batch.items[i], library)) return false;
  native->compiled += batch.count;
  return true;
}

static bool fail(char reason[REASON_SIZE], const char *why) {
  snprintf(reason, REASON_SIZE, "%s", why);
  return false;
}

static bool compile(Native *native, Routines missing, char reason[REASON_SIZE]) {
  Routines batches[MOST_JOBS] = {0};
  Job jobs[MOST_JOBS];
  const uint32_t count = share_out(native, missing, batches);
  for (uint32_t i = 0; i < count; i++) {
    jobs[i] = (Job){arena_format(&native->texts, "%s/%u.c", native->cache.workshop, i),
                    arena_format(&native->texts, "%s/%u.so", native->cache.workshop, i)};
    if (!write_source(native, jobs[i].source, batches[i]))
      return fail(reason, "the C source could not be written");
  }
  if (!compiler_run(&native->compiler, &native->texts, jobs, count, reason)) return false;
  for (uint32_t i = 0; i < count; i++)
    if (!load_batch(native, jobs[i].library, batches[i]))
      return fail(reason, "what the C compiler made could not be loaded");
  return true;
}

static bool compile_in_workshop(Native *native, Routines missing, char reason[REASON_SIZE]) {
  if (!cache_open_workshop(&native->cache))
    return fail(reason, "there is no writable folder for the C compiler");
  const bool built = compile(native, missing, reason);
  cache_close_workshop(&native->cache);
  return built;
}

static void link_phrases(const Native *native, const Kernel *kernel) {
  for (uint32_t i = 0; i < kernel->phrases.count; i++) {
    Phrase *phrase = &kernel->phrases.items[i];
    if (phrase->index != NONE)
      phrase->routine = (PhraseRoutine *)native->routines.items[phrase->index].code;
  }
}

bool native_build(Native *native, char reason[REASON_SIZE]) {
  const Routines missing = find_missing(native);
  bool built = !missing.count || compile_in_workshop(native, missing, reason);
  // The cache's disk may be full, or mounted so that no code runs from it.
  if (!built && native->cache.keeps && !native->compiler.hung) {
    native->cache.folder = NULL;
    built = compile_in_workshop(native, missing, reason);
  }
  arena_free(&native->texts);
  for (uint32_t k = 0; built && k < native->phrased.count; k++)
    link_phrases(native, native->phrased.items[k]);
  return built;
}
