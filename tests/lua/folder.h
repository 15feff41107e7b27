// Patches and modules as real files. A group of tests runs in a folder of its own.
#pragma once

#include "tests/support/support.h"

int folder_enter(void **state);
int folder_leave(void **state);

void write_bytes(const char *path, const char *bytes, size_t size);
void write_text(const char *path, const char *text);

typedef struct {
  bool loaded;
  double number;  // the first channel, if it is a constant
  const char *messages;
  const char *files;  // each with a blank after it
} Outcome;

Outcome load_file(const char *path);

// What a patch prints. It needs no `return`.
const char *printed_by(const char *statements);
