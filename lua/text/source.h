// A Lua file as editors save it, made into text that Lua accepts with the same line numbers.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// From malloc, with a zero after the last byte.
typedef struct {
  char *data;
  size_t size;
} Bytes;

typedef struct {
  char text[160];
} Problem;

// To the end of the file. Returns 0 or an errno value, which is EFBIG past `most` bytes.
int bytes_read(int file, size_t most, Bytes *bytes);

// The same for a patch or a module, and its errors in words.
int source_read(const char *path, Bytes *bytes);
Problem source_problem(int error);

// Turns UTF-16 and UTF-32 into UTF-8 and every line end into \n, and drops byte-order marks and a
// shebang. Other bytes stay, so comments may be in any code page. Returns NULL, or why the bytes
// are not a patch; only in the first case is there `text` to free.
const char *source_decode(const char *bytes, size_t size, Bytes *text);
