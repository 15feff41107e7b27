// One step of Newton's method while its code is being written.
#pragma once

#include "engine/solve/solver.h"

// Past these values of an unknown an exponential of it is above 1, and steps are limited.
typedef struct {
  Term low, high;
  Term scale;                  // the move that makes it e times larger
  Term quiet_low, quiet_high;  // between these, all are too small to matter in a circuit
  bool any;
} Knees;

typedef struct {
  Solver *solver;
  Span members;  // they are placed
  Indices tears;
  bool circuit;
  Term nudge;
  Indices order;  // of indices in `members`, each after its operands unless those are torn
  // By member:
  bool *evaluated;  // it has a value at the unknowns; in a circuit the linear members have none
  bool *guarded;    // its value or slope may be NaN or infinite where it does not count
  bool *has_knee;   // it is an exponential of one unknown
  Term *results;    // for a torn one, what its equation gives
  Term *moves;      // how far the step takes it from `solver->terms`, which is 0 with no value
  // By unknown:
  Term *pivots, *residuals;
  Knees *knees;
} Iteration;

// An evaluated member's operands and result, and its slope by operand i.
void iteration_operands(const Iteration *iteration, uint32_t m, Term operands[3]);
Term iteration_value(const Iteration *iteration, uint32_t m);
Term iteration_slope(const Iteration *iteration, uint32_t m, uint32_t i);

// `term`, or for a guarded member 0 where `test` is not finite.
Term iteration_guard(const Iteration *iteration, uint32_t m, Term test, Term term);

// Each evaluates the group at its unknowns, and finds the moves, pivots and residuals. The members
// are placed afterwards. False if a limit was passed.
bool step_of_loop(Iteration *iteration);
bool step_of_circuit(Iteration *iteration);

void iteration_find_knees(Iteration *iteration);

// How far the equations will be from holding after the step, against SEARCH_TOLERANCE.
Term iteration_bend(const Iteration *iteration);
double iteration_bend_unit(const Iteration *iteration);  // what an error of 1 counts for in it

// Combines terms as a balanced tree, in place.
Term terms_reduce(Op op, Term *terms, uint32_t count);
