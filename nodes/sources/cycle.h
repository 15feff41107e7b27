// Where an oscillator is in its period. Only this has memory; a wave is a function of it.
#pragma once

#include "nodes/control/trigger.h"

#define PITCH \
  { .name = "freq", .unit = "Hz", .help = "a negative frequency runs backwards" }

#define PHASE \
  { .name = "phase", .presence = OPTION, .unit = "radians", .help = "added to the phase" }

#define SYNC                                                                 \
  {                                                                          \
    .name = "sync", .presence = SWITCH, .unit = "Hz",                        \
    .help = "hard sync: the wave starts again at this rate, between samples" \
  }

// A moment at which hard sync cuts the wave off and starts it again.
typedef struct {
  Term distance;  // in samples, never negative
  Term way;       // 1 if the phase rises from here towards the cut, else −1
  Term jump;      // what the phase gains across the cut, seen from here
} Cut;

typedef struct {
  Term step;   // cycles a sample, never negative
  Term phase;  // in cycles, not wrapped
  uint32_t cut_count;
  Cut cuts[2];  // with `sync`: the last and the next
  Term level;   // 1, but 0 where cuts come too fast to draw
} Cycle;

// From the node's PITCH, PHASE and RESET.
Cycle free_cycle(Expansion *node);

// The same, with SYNC too.
Cycle cycle_of(Expansion *node);

// A phase in cycles, moved by the node's PHASE.
Term shifted(Expansion *node, Term phase);

// 1 up to `from` cycles a sample, and 0 from `to` on.
static inline Term fade_out(Term step, double from, double to) {
  return clamp(mul(sub(to, step), 1 / (to - from)), 0, 1);
}
