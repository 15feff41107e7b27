// Works out a patch's response on a thread of its own, since a large one can take a second.
#pragma once

#include <stdatomic.h>
#include <uv.h>

#include "cli/panel/json.h"
#include "engine/compile.h"

// Zeroed, it is idle.
typedef struct {
  bool busy;
  uv_thread_t thread;
  atomic_bool done;

  // The thread's, while it is busy.
  Arena arena;
  Graph *graph;
  HashTable places;  // in `values`, by a param's key
  double *values;
  Json result;
} Analyst;

// When it is not busy. `values` are the params', as from the tap. It may outlive both.
void analyst_start(Analyst *analyst, const Program *program, const double *values);

// The result once it is there, and else NULL: JSON from malloc, which holds either `readings`, each
// [hz, dB, degrees], or the `reason` why there are none.
char *analyst_poll(Analyst *analyst);

void analyst_stop(Analyst *analyst);  // waits for it
