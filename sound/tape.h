// The bytes of a file or a pipe, read by position. Decoders seek about in a header, so a pipe's
// bytes are kept until they are let go.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ENDLESS (INT64_MAX / 4)  // the size of a pipe

typedef struct {
  int descriptor;
  int64_t size;
  bool piped;  // it came through a pipe, even if it now lies in a file
  int error;   // an errno, once a read has failed
  // Of a pipe: `held` bytes from `first` on.
  unsigned char *bytes;
  int64_t first;
  size_t held, capacity;
} Tape;

// "-" is standard input. Gives NULL, or why it cannot be read. Close it either way.
const char *tape_open(Tape *tape, const char *path);
void tape_close(Tape *tape);

// Before any of a pipe is let go: copies all of it to a file. False with `error` set.
bool tape_spool(Tape *tape);

// Gives fewer bytes at the end, and none from far ahead in a pipe.
size_t tape_read(Tape *tape, int64_t at, void *bytes, size_t count);
void tape_let_go(Tape *tape, int64_t before);

// A part of a tape, which a decoder takes for a whole file.
typedef struct {
  Tape *tape;
  int64_t start, end, at;
} Window;

size_t window_read(Window *window, void *bytes, size_t count);
int64_t window_seek(Window *window, int64_t offset, int whence);  // as lseek
