#include "engine/base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Anything larger than LARGE has a block to itself, which a growing list can resize.
enum { SHARED_BLOCK = 1 << 15, LARGE = 1 << 12 };

struct ArenaBlock {
  ArenaBlock *next, *previous;
  alignas(max_align_t) char bytes[];
};

static _Thread_local jmp_buf *last_resort;

_Noreturn void arena_exhausted(const Arena *arena) {
  jmp_buf *escape = arena->escape ? arena->escape : last_resort;
  if (escape) longjmp(*escape, 1);
  abort();
}

bool arena_try(void (*work)(void *context), void *context) {
  jmp_buf here, *const outer = last_resort;
  if (setjmp(here)) {
    last_resort = outer;
    return false;
  }
  last_resort = &here;
  work(context);
  last_resort = outer;
  return true;
}

static char *add_block(Arena *arena, size_t size) {
  ArenaBlock *block = calloc(1, sizeof *block + size);
  if (!block) arena_exhausted(arena);
  block->next = arena->blocks;
  if (block->next) block->next->previous = block;
  arena->blocks = block;
  return block->bytes;
}

static char *resize_block(Arena *arena, char *bytes, size_t size) {
  ArenaBlock *block = realloc(bytes - offsetof(ArenaBlock, bytes), sizeof *block + size);
  if (!block) arena_exhausted(arena);
  if (block->next) block->next->previous = block;
  *(block->previous ? &block->previous->next : &arena->blocks) = block;
  return block->bytes;
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
  if (size && count > SIZE_MAX / 2 / size) arena_exhausted(arena);
  if (count * size > LARGE) return add_block(arena, count * size);
  const size_t padded = (count * size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
  if (!arena->next || (size_t)(arena->end - arena->next) < padded) {
    arena->next = add_block(arena, SHARED_BLOCK);
    arena->end = arena->next + SHARED_BLOCK;
  }
  arena->next += padded;
  return arena->next - padded;
}

void arena_release(Arena *arena, void *items, size_t count, size_t size) {
  if (count * size <= LARGE) return;
  ArenaBlock *block = (ArenaBlock *)((char *)items - offsetof(ArenaBlock, bytes));
  if (block->next) block->next->previous = block->previous;
  *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
  free(block);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
  void *copy = arena_allocate(arena, count, size);
  return count ? memcpy(copy, items, count * size) : copy;
}

char *arena_string(Arena *arena, const char *text) {
  return arena_copy(arena, text, strlen(text) + 1, 1);
}

char *arena_format(Arena *arena, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = NEW(arena, char, size);
  va_start(arguments, format);
  vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

void *arena_reserve(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t size) {
  if (count < *capacity) return items;
  if (count > UINT32_MAX / 2) arena_exhausted(arena);
  *capacity = count ? 2 * count : 2;
  if (count * size > LARGE) return resize_block(arena, items, *capacity * size);
  void *larger = arena_allocate(arena, *capacity, size);
  return count ? memcpy(larger, items, count * size) : larger;
}

uint32_t *arena_indices(Arena *arena, size_t count) {
  return memset(NEW(arena, uint32_t, count), 0xff, count * sizeof(uint32_t));
}

double *arena_vectors(Arena *arena, size_t count) {
  enum { ALIGNMENT = 64 };
  double *numbers = NEW(arena, double, count + ALIGNMENT / sizeof(double));
  return numbers + -(uintptr_t)numbers % ALIGNMENT / sizeof(double);
}

void arena_free(Arena *arena) {
  while (arena->blocks) {
    ArenaBlock *block = arena->blocks;
    arena->blocks = block->next;
    free(block);
  }
  arena->next = arena->end = NULL;
}
