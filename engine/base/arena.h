// Memory that is freed all at once. An arena belongs to one thread at a time.
#pragma once

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct ArenaBlock ArenaBlock;

// A zeroed Arena is empty and ready.
typedef struct {
  ArenaBlock *blocks;
  char *next, *end;
  jmp_buf *escape;  // where to go when memory runs out; with none, see arena_try
} Arena;

// Zeroed, aligned for any type, never NULL.
void *arena_allocate(Arena *arena, size_t count, size_t size);
void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
char *arena_string(Arena *arena, const char *text);
__attribute__((format(printf, 2, 3))) char *arena_format(Arena *arena, const char *format, ...);
void arena_free(Arena *arena);
void arena_release(Arena *arena, void *items, size_t count, size_t size);  // early, if it is large
_Noreturn void arena_exhausted(const Arena *arena);

// Runs `work`, and gives false if an arena with no escape ran out of memory meanwhile. What it had
// allocated is then lost, but the process lives.
bool arena_try(void (*work)(void *context), void *context);

#define NEW(arena, Type, count) ((Type *)arena_allocate(arena, count, sizeof(Type)))

// A list that grows in an arena. Zeroed, it is empty. Pushing may move its items.
#define LIST(Type)            \
  struct {                    \
    Type *items;              \
    uint32_t count, capacity; \
  }

#define ITEM_SIZE(list) (sizeof *(list).items) /* NOLINT(bugprone-sizeof-expression): any type */

#define PUSH(arena, list, ...)                                                              \
  ((list).items =                                                                           \
       arena_reserve(arena, (list).items, (list).count, &(list).capacity, ITEM_SIZE(list)), \
   (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)

void *arena_reserve(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t size);

typedef LIST(uint32_t) Indices;

#define NONE UINT32_MAX  // no index
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

// `count` indices, all NONE.
uint32_t *arena_indices(Arena *arena, size_t count);

// `count` doubles, aligned for the widest vector.
double *arena_vectors(Arena *arena, size_t count);
