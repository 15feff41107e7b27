// A patch for small signals: each variable is a sum of others, scaled and delayed.
//
// An equation that is oversampled by n gives n variables, one for each of its samples within a
// frame. So the whole system runs at the patch's rate, and aliases that fold back are counted.
#pragma once

#include "engine/analysis/operating_point.h"
#include "engine/base/sparse.h"

typedef struct {
  Real gain;
  uint32_t delay;  // in frames
} Link;

// It holds only what lies between the input and the output. The input has no links of its own.
typedef struct {
  uint32_t count;  // of variables; 0 if no path leads from the input to the output
  uint32_t input, output;
  Digraph edges;     // from each variable to those in its sum
  LIST(Link) links;  // one for each edge
  Value *origin;     // by variable: its equation
  Components loops;
} System;

System system_linearise(Arena *arena, const OperatingPoint *point);

// The same response and the same poles from fewer variables, which have no `origin`.
System system_condense(Arena *arena, const System *system);

static inline const Link *system_links(const System *system, uint32_t variable) {
  return system->links.items + (variable ? system->edges.ends.items[variable - 1] : 0);
}

// Some of a system's variables, to be solved for together.
typedef struct {
  const System *system;
  Span members;
  uint32_t *place;  // by variable: its index among the members, or NONE
  Sparse *matrix;
} Part;

Part part_create(Arena *arena, const System *system);
void part_select(Part *part, Span members);

// Factors the members' equations. `factors` holds z^-delay for each of the system's links; with
// NULL, only links without delay count. False if the equations are singular.
bool part_factor(Part *part, const Complex *factors);

// A variable in a zero-delay loop that has no solution or runs away at once, or NONE.
uint32_t system_find_runaway(Arena *arena, const System *system);
