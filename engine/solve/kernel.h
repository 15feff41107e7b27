// A shape with its loops solved: code that runs from top to bottom, but for Newton's iterations.
// It is sorted by pace, so each stage can be hoisted as far as it allows:
//
//   [0, varying)           constants: worked out at load, and handed to the rest as data
//   [varying, recursive)   what depends on inputs alone: free to run in vectors of samples
//   [recursive, end)       what waits for the sample before
//
// Each equation's `node` is the value of the shape's body that it serves.
#pragma once

#include "engine/schedule/schedule.h"

// The variables of a group of n unknowns are ITERATE equations: n values, then the nudge, which
// is added to each pivot and is 0 until the careful search takes over.
typedef struct {
  uint32_t size;
  Value begin, end;  // the body of the iteration; it opens with the variables
  Value *guesses;    // where the unknowns start
  Value *readings;   // laid out as in search.h
  Value member;      // of the shape's body
} Newton;

typedef struct {
  uint32_t row, column;
  Value value;
} Coefficient;

// A linear loop that its signs alone do not prove stable.
typedef struct {
  Value unstable;  // 1 or 0
  Value member;
  bool avoidable;  // with more caution: it is a trusted pivot, or lies within a nonlinear group
  // I - M, where x = M·x + b is what remained once the safe unknowns were eliminated.
  uint32_t size;
  LIST(Coefficient) core;
} Doubt;

typedef struct {
  Span members;       // of the shape's body
  uint32_t unknowns;  // solved for together
  bool nonlinear;
} Group;

typedef struct {
  uint32_t memory;
  Value value;
} Write;

// One double of state. The shape's own states come first, then what Newton's method remembers.
typedef struct {
  Value next;
  Value member;   // of the shape's body
  uint32_t role;  // tells apart the cells of one member
} Cell;

struct Kernel {
  const Shape *shape;
  uint32_t lanes;
  Equations code;
  Value varying, recursive;
  Indices data, literals;  // the constants that later stages read
  Indices outputs;
  LIST(Cell) cells;
  LIST(Write) writes;
  LIST(Newton) newtons;
  LIST(Doubt) doubts;
  LIST(Group) groups;
};

enum { MOST_KERNEL_CODE = 3000000 };

// The shape's kernel for that many lanes. NULL if a group is past a limit; `culprit` then
// receives one of its members.
Kernel *kernel_of(Arena *arena, Shape *shape, uint32_t lanes, Value *culprit);

// By value: whether a result, or the code from `from` on, reads it.
bool *kernel_reads(const Kernel *kernel, Arena *arena, Value from);

// Fills registers [0, varying) from a part's numbers.
void kernel_constants(const Kernel *kernel, const Equations *equations, const Part *part,
                      double *registers);

// Solves each part's shape, and refuses a loop whose constant gains leave it with no stable
// solution. It may give a part another shape.
bool solve_parts(Schedule *schedule, Arena *arena, const Graph *graph, Report *report);

// Prints "line 3" or "lines 3-5, 9" for members of a part's body; other files are named.
void part_print_lines(const Schedule *schedule, const Graph *graph, const Part *part, Span members,
                      FILE *stream);
