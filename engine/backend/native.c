#include "engine/backend/native.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "engine/backend/phrases.h"
#include "engine/backend/print.h"

// Weights are in operations, at about 0.1 ms of the compiler's time each. MOST_WEIGHT keeps a load
// within seconds, and leaves what is beyond it to the interpreter.
enum { FUNCTION_WEIGHT = 40, JOB_WEIGHT = 200, LONGEST_ROUTINE = 5000, MOST_WEIGHT = 30000 };

#define SYMBOL "routine_%016" PRIx64

bool native_open(Native *native, jmp_buf *escape, const char *compiler, const char *cache,
                 uint32_t width, uint32_t routines) {
  Arena *arena = &native->arena;
  arena->escape = escape;
  if (!compiler_find(&native->compiler, arena, compiler, width, native->reason)) return false;
  cache_open(&native->cache, arena, cache);
  native->function_of = arena_indices(arena, routines);
  native->routine_count = routines;

  char *text = NULL;
  size_t length;
  FILE *out = open_memstream(&text, &length);
  if (!out) arena_exhausted(arena);
  fprintf(out, "#define PIECE %u\n", width);
  print_prelude(out, false);
  if (fclose(out)) arena_exhausted(arena);
  native->prelude = arena_string(arena, text);
  free(text);
  native->seed =
      hash_text(hash_text(native->compiler.identity, INSTANTER_VERSION), native->prelude);
  for (uint32_t code = 0; code < CODE_COUNT; code++)
    native->seed = hash_text(native->seed,
                             code_facts[code].text ? code_facts[code].text : code_facts[code].name);
  return true;
}

static uint32_t add_function(Native *native, Function function) {
  uint32_t *index = hash_slot(&native->arena, &native->known, function.key);
  if (*index == NONE) {
    *index = native->functions.count;
    if (function.phrase) function.phrase = arena_string(&native->arena, function.phrase);
    function.weight += FUNCTION_WEIGHT;
    PUSH(&native->arena, native->functions, function);
  }
  native->functions.items[*index].uses++;
  return *index;
}

static uint32_t add_phrase(void *context, const char *text, uint32_t weight) {
  Native *native = context;
  return add_function(native,
                      (Function){hash_text(native->seed, text), .phrase = text, .weight = weight});
}

void native_ask(Native *native, uint32_t index, const Routine *routine) {
  if (native->function_of[index] != NONE) {
    native->functions.items[native->function_of[index]].uses++;
    return;
  }
  for (uint32_t i = 0; i < native->phrased.count; i++)
    if (native->phrased.items[i].routine == index) return;
  uint32_t weight = 0;
  for (Ref ref = 0; ref < routine->code.count; ref++)
    weight += instruction_weight(&routine->code.items[ref]);
  if (weight <= LONGEST_ROUTINE) {
    const uint64_t key = hash_mix(native->seed, routine->key);
    native->function_of[index] = add_function(native, (Function){key, routine, .weight = weight});
    return;
  }
  Arena scratch = {.escape = native->arena.escape};
  const Bytecode cut = phrases_cut(routine, &native->arena, &scratch, add_phrase, native);
  arena_free(&scratch);
  PUSH(&native->arena, native->phrased, (Phrased){index, cut});
}

static bool resolve(Function *function, void *library) {
  char name[32];
  snprintf(name, sizeof name, SYMBOL, function->key);
  void *address = library ? dlsym(library, name) : NULL;
  memcpy(&function->code, &address, sizeof address);
  return address;
}

typedef LIST(Function *) Functions;

// The most used first, since they repay their compilation best.
static int compare_uses(const void *a, const void *b) {
  const Function *x = *(Function *const *)a, *y = *(Function *const *)b;
  if (x->uses != y->uses) return x->uses < y->uses ? 1 : -1;
  return x->key < y->key ? 1 : -1;
}

static int compare_weights(const void *a, const void *b) {
  const Function *x = *(Function *const *)a, *y = *(Function *const *)b;
  return (x->weight < y->weight) - (x->weight > y->weight);
}

static Functions sorted(Native *native, int (*compare)(const void *, const void *)) {
  Functions all = {0};
  for (uint32_t i = 0; i < native->functions.count; i++)
    PUSH(&native->arena, all, &native->functions.items[i]);
  if (all.count) qsort((void *)all.items, all.count, sizeof(Function *), compare);
  return all;
}

// The budget counts cached code too, so that a patch runs alike from a cold and a warm cache.
void native_look_up(Native *native) {
  const Functions all = sorted(native, compare_uses);
  for (uint32_t i = 0, total = 0; i < all.count; i++) {
    Function *function = all.items[i];
    function->wanted = total + function->weight <= MOST_WEIGHT;
    native->skipped += !function->wanted;
    if (!function->wanted) continue;
    total += function->weight;
    native->missing += !resolve(function, cache_find(&native->cache, function->key));
  }
}

// Shares what is missing out among the processors, the heaviest first.
static uint32_t share_out(Native *native, Functions batches[MOST_JOBS]) {
  const Functions all = sorted(native, compare_weights);
  const long processors = sysconf(_SC_NPROCESSORS_ONLN);
  uint32_t weights[MOST_JOBS] = {0}, count = 0;
  for (uint32_t i = 0; i < all.count; i++) {
    if (!all.items[i]->wanted || all.items[i]->code) continue;
    uint32_t lightest = 0;
    for (uint32_t k = 1; k < count; k++)
      if (weights[k] < weights[lightest]) lightest = k;
    if (!count || (weights[lightest] >= JOB_WEIGHT && count < MOST_JOBS && count < processors))
      lightest = count++;
    weights[lightest] += all.items[i]->weight;
    PUSH(&native->arena, batches[lightest], all.items[i]);
  }
  return count;
}

static bool write_source(const Native *native, const char *path, Functions batch) {
  FILE *file = fopen(path, "we");
  if (!file) return false;
  fputs(native->prelude, file);
  for (uint32_t i = 0; i < batch.count; i++) {
    const Function *function = batch.items[i];
    if (function->phrase) {
      fprintf(file, "void " SYMBOL "%s", function->key, function->phrase);
    } else {
      fprintf(file, "ROUTINE(" SYMBOL ")", function->key);
      print_routine(file, function->routine, true);
    }
  }
  const bool written = !ferror(file);
  return !fclose(file) && written;
}

static bool load_batch(Native *native, const char *path, Functions batch) {
  uint64_t *keys = NEW(&native->arena, uint64_t, batch.count);
  for (uint32_t i = 0; i < batch.count; i++) keys[i] = batch.items[i]->key;
  void *library = cache_add(&native->cache, path, keys, batch.count);
  for (uint32_t i = 0; i < batch.count; i++)
    if (!resolve(batch.items[i], library)) return false;
  return true;
}

static bool fail(Native *native, const char *why) {
  snprintf(native->reason, sizeof native->reason, "%s", why);
  return false;
}

static bool compile(Native *native) {
  if (!cache_open_workshop(&native->cache))
    return fail(native, "there is no writable folder for the C compiler");
  Functions batches[MOST_JOBS] = {0};
  Job jobs[MOST_JOBS];
  const uint32_t count = share_out(native, batches);
  for (uint32_t i = 0; i < count; i++) {
    jobs[i] = (Job){arena_format(&native->arena, "%s/%u.c", native->cache.workshop, i),
                    arena_format(&native->arena, "%s/%u.so", native->cache.workshop, i)};
    if (!write_source(native, jobs[i].source, batches[i]))
      return fail(native, "the C source could not be written");
  }
  if (!compiler_run(&native->compiler, &native->arena, jobs, count, native->reason)) return false;
  for (uint32_t i = 0; i < count; i++)
    if (!load_batch(native, jobs[i].library, batches[i]))
      return fail(native, "what the C compiler made could not be loaded");
  cache_prune(&native->cache);
  return true;
}

static bool compile_or_escape(Native *native) {
  jmp_buf escape;
  native->arena.escape = &escape;
  if (setjmp(escape)) return fail(native, "there is no memory to run the C compiler");
  if (compile(native)) return true;
  // The cache's disk may be full, or mounted so that no code runs from it.
  if (!native->cache.keeps || native->compiler.hung) return false;
  cache_close_workshop(&native->cache);
  native->cache.folder = NULL;
  return compile(native);
}

static void *build(void *context) {
  Native *native = context;
  const bool built = !native->missing || compile_or_escape(native);
  native->arena.escape = NULL;
  cache_close_workshop(&native->cache);
  native->state = built ? NATIVE_BUILT : NATIVE_FAILED;
  return NULL;
}

void native_build(Native *native, bool in_background) {
  if (in_background && native->missing) {
    sigset_t all, before;  // signals are for the host's own threads
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    native->compiler.yields = true;
    native->has_thread = !pthread_create(&native->thread, NULL, build, native);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
  }
  if (!native->has_thread) build(native);
}

void native_wait(Native *native) {
  if (native->has_thread) pthread_join(native->thread, NULL);
  native->has_thread = false;
}

static bool has_phrases(const Native *native, const Bytecode *bytecode) {
  for (uint32_t w = 0; w < bytecode->words.count; w++) {
    const Word *word = &bytecode->words.items[w];
    if (word->code == WORD_PHRASE && !native->functions.items[word->in[0]].code) return false;
  }
  return true;
}

void native_link(const Native *native, Entry **entries, Interpreter *interpreter) {
  const Function *functions = native->functions.items;
  for (uint32_t r = 0; r < native->routine_count; r++) {
    const uint32_t index = native->function_of[r];
    if (index != NONE && functions[index].code) entries[r] = (Entry *)functions[index].code;
  }
  for (uint32_t i = 0; i < native->functions.count; i++)
    interpreter->phrases[i] = (Phrase *)functions[i].code;
  for (uint32_t i = 0; i < native->phrased.count; i++) {
    const Phrased *phrased = &native->phrased.items[i];
    if (has_phrases(native, &phrased->bytecode))
      interpreter->routines[phrased->routine] = phrased->bytecode;
  }
}

void native_close(Native *native) {
  native->compiler.called_off = true;
  native_wait(native);
  cache_close(&native->cache);
  arena_free(&native->arena);
}
