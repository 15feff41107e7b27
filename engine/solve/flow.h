// A sparse linear system whose coefficients are terms, so that solving it writes code. It is read
// as a signal flow graph: x[row] = Σ weight·x[column] + source.
#pragma once

#include "engine/equations/term.h"

typedef struct Flow Flow;

typedef enum {
  KEEP_NOT,
  KEEP_LONG,  // among equals it is eliminated later: a loop is best solved for its wire
  KEEP_LAST,  // after all others and without pivoting: an unknown of Newton's method
} Keep;

typedef struct {
  uint32_t row, column;
  Term value;
} FlowCoefficient;

typedef struct {
  Term *values;
  Term *pivots;    // by variable
  Term unstable;   // 1 where the determinant is not positive; the loop then gives 0
  Term mistrust;   // a constant: 1 if a pivot that was trusted is too small
  uint32_t loops;  // variables that came to depend on themselves
  uint32_t core_size;
  LIST(FlowCoefficient) core;  // I - M over the variables that needed pivoting
} FlowSolution;

// If it `trusts`, constant pivots get no exchange of rows, and are checked by `mistrust` instead.
Flow *flow_create(Arena *arena, uint32_t size, bool trusts);
void flow_add_edge(Flow *flow, uint32_t row, uint32_t column, Term weight);
void flow_add_source(Flow *flow, uint32_t row, Term source);
void flow_keep(Flow *flow, uint32_t variable, Keep keep);

// Spends a few more multiplications, so that fewer divisions wait for one another.
void flow_hurry(Flow *flow);

// The variable is eliminated after all those of earlier rounds. They start in round 0.
void flow_defer(Flow *flow, uint32_t variable, uint32_t round);

// The row reads 0 = Σ weight·x[column] + source instead, and its pivot is known to be safe. Call it
// before adding to the row.
void flow_make_implicit(Flow *flow, uint32_t row);

// False if the code grew past `most_code` equations.
bool flow_solve(Flow *flow, const Equations *code, uint32_t most_code, FlowSolution *solution);
