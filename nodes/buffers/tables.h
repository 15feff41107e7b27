// What the nodes that take a table share. The binding makes a `buffer` node of every table, so
// all the readers of one list or file hold one memory.
#pragma once

#include "nodes/common.h"

#define BUFFERS "Buffers"

#define TABLE(text) \
  { .name = "table", .takes = TAKES_TABLE, .help = (text) }

enum { MOST_BUFFER_FRAMES = 1 << 27 };  // of 8 bytes, in all the buffers of a patch

extern const NodeType buffer_node;

// The length of a `buffer` node of silence.
static inline double frames_of_silence(double seconds, double rate) {
  return fmax(round(seconds * rate), 1);
}

typedef struct {
  Term memory;            // for `lookup` and `store`
  const double *numbers;  // that it starts with; NULL for silence
  uint32_t count;
  bool is_file;
} Frames;

// The output of a `buffer` node.
Term frames_make(Expansion *node, const double *numbers, uint32_t count, bool is_file);

Frames frames_of(Expansion *node, const char *name);

// For a node that reads the numbers once, at load, and for one that writes to the memory. A buffer
// that meets both draws a warning.
Frames fixed_frames_of(Expansion *node, const char *name);
Frames written_frames_of(Expansion *node, const char *name);

// A place for what the nodes of a patch work out from one table. It holds NONE at first, and is
// valid until the next term is made.
uint32_t *shared_slot(Expansion *node, Frames frames, const char *purpose, uint32_t detail);

// A whole number, modulo the length. Half a frame keeps the quotient clear of whole numbers,
// whichever way it is rounded.
static inline Term around(Term whole, Term length) {
  const Term turns = apply(OP_FLOOR, mul(add(whole, 0.5), divide(1, length)));
  return sub(whole, mul(turns, length));
}
