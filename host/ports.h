// A program as its host sees it: its params, its wiring to the keyboard, and its latency. It is
// made with the program, so that the audio thread has nothing to allocate.
#pragma once

#include "engine/compile.h"
#include "host/instanter.h"
#include "host/midi/wiring.h"

typedef struct {
  LIST(InstanterParam) params;
  HashTable controls;  // of the params, by `param_key`
  KeyboardWiring wiring;
  KeyboardVoice *voices;  // the audio thread's
  double latency;
} PatchPorts;

static inline uint64_t param_key(const char *name) { return hash_text(0, name); }

PatchPorts *ports_create(Arena *arena, const Graph *graph, const Equations *equations);

// Of a program that a Loader made.
static inline const PatchPorts *ports_of(const Program *program) {
  return program_graph(program)->attachment;
}
