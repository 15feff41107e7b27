// A patch as scalar equations. Each defines one value from others; wires, states and delay lines
// may refer forward, and so close loops.
#pragma once

#include "engine/base/digraph.h"
#include "engine/base/hash.h"
#include "engine/equations/operations.h"
#include "engine/graph/graph.h"

typedef uint32_t Value;  // an index into Equations.list

// How often a value can change.
typedef enum {
  PACE_CONSTANT,
  PACE_CONTROL,  // only while a control moves
  PACE_SAMPLE,
  PACE_STATE,      // in a kernel: each sample, and it waits for the sample before
  PACE_ITERATION,  // in a kernel: each step of Newton's method
} Pace;

// What is known of a value's sign whatever numbers the patch holds.
enum { MAY_BE_NEGATIVE = 1, MAY_BE_POSITIVE = 2, ANY_SIGN = 3 };

typedef struct {
  uint8_t op;     // an Op
  uint8_t pace;   // a Pace
  uint8_t signs;  // MAY_BE_ bits
  uint8_t clock;  // it runs at rate * 2^clock
  Value in[3];
  uint32_t node;  // that emitted it first
  uint32_t index;
  double number;
} Equation;

// The nth delay line that a node asked for.
typedef struct {
  uint32_t node, nth;
} LineUser;

// Taps reach from 1 to `longest` samples back. All that delay one signal share its line.
typedef struct {
  uint32_t longest;
  uint8_t clock;
  LIST(LineUser) users;
} Line;

typedef struct {
  const double *numbers;
  uint32_t count;
  bool is_buffer;    // it may be stored to, and then `numbers` are what it starts with
  bool is_silent;    // they are all zero
  bool is_response;  // a buffer whose memory is a convolver with these taps
} Table;

// A signal that runs although no output needs it.
typedef struct {
  Value value;
  const char *name;  // of a probe
} Watched;

typedef LIST(Watched) WatchedList;

// A value that is set from outside while the patch runs. It is known by its name.
typedef struct {
  const char *name;
  double initial, low, high;
  double glide;      // seconds to reach a new value
  int cc;            // the MIDI controller that sets it, or -1
  bool hidden;       // set by the host, not by the user
  bool pulses;       // each value lasts at least a sample, so that 0 and then 1 starts a note again
  bool logarithmic;  // a controller or a slider moves it in equal ratios; `low` is then above 0
  const char *unit;  // NULL if none
  uint32_t node;
} Control;

// At rest, `value` is not solved for: it equals `like`, or with NONE its own `number`.
typedef struct {
  Value value, like;
} Rest;

// A value that has a name at the operating point.
typedef struct {
  Value wire;         // NONE once the operating point has been found
  const char *label;  // as in "v(out)"
  const char *unit;   // NULL for an implicit unknown, which only errors name
  double number;
} NamedValue;

// The name of the hidden control that tells a new clock where the last program's first one was: the
// frames that it would have taken to get there at its last tempo, less those that it took.
#define BEAT_SO_FAR "=beat"

typedef struct {
  Arena *arena;
  LIST(Equation) list;
  LIST(Line) lines;
  LIST(Table) tables;
  LIST(Control) controls;
  LIST(Rest) rests;
  LIST(NamedValue) readings;
  WatchedList clocks;  // for each clock its beat, and then the beats in a sample
  WatchedList probes;
  Indices stores;   // each is kept for as long as its buffer is
  Indices outputs;  // a value for each channel
  uint32_t inputs;  // the highest channel read, from 1
  double *latency;  // by node: the samples of delay that it adds as a side effect
  HashTable known;  // shares equal terms
  bool symbolic;    // numbers have no values yet, so arithmetic on them is not folded
  // Stamped on what is emitted:
  uint32_t node;
  uint8_t clock;
  uint64_t origin;  // tells apart equal numbers that an edit may change separately
} Equations;

static inline Equation *equation(const Equations *equations, Value value) {
  return &equations->list.items[value];
}

static inline uint32_t equation_arity(const Equation *equation) {
  return operations[equation->op].arity;
}

// A wire's `index`. An implicit wire takes the value at which its residual r is 0. It is written
// x = x - scale·r, so a pass that does not care sees an ordinary loop. Its index, less
// WIRE_IMPLICIT, is its turn to be eliminated.
enum { WIRE_PLAIN, WIRE_CHEAP, WIRE_IMPLICIT };

static inline bool equation_is_implicit(const Equation *equation) {
  return equation->op == OP_WIRE && equation->index >= WIRE_IMPLICIT;
}

// The product scale·r of an implicit wire.
static inline Value implicit_product(const Equations *equations, Value wire) {
  return equation(equations, equation(equations, wire)->in[0])->in[1];
}

void implicit_define(Equations *equations, Value wire, double scale, Value residual);

// Appends an equation as it is, but for its node and clock.
Value equations_append(Equations *equations, Equation equation);

// Whether anything is stored to that table.
bool equations_store_to(const Equations *equations, Value table);

// An edge from each equation to each operand that it needs within the same sample. The cyclic
// components of this graph are the zero-delay groups.
Digraph equations_instant_edges(Arena *arena, const Equations *equations);

// Keeps, in order, the roots and all that they need. Returns each value's new index, or NONE.
uint32_t *equations_keep(Equations *equations, Arena *scratch, Span roots);

// The outputs, and what is watched.
Indices equations_results(const Equations *equations, Arena *arena);

// Keeps only what the results and the readings need.
void equations_prune(Equations *equations, Arena *scratch);

// One equation a line, for tests and for people.
void equations_dump(const Equations *equations, FILE *stream);

// Asks each node for its equations. NULL after reporting an error. The result refers to the graph.
Equations *equations_expand(Arena *arena, const Graph *graph, Report *report);

// Cuts open the loops that are to be solved by the cheap method.
void equations_cheapen(Equations *equations, Arena *scratch);

// For analysis: expanded, cheapened and pruned to what the outputs need.
Equations *equations_from_graph(Arena *arena, const Graph *graph, Report *report);

// Has the phases that the patch compares with something summed frame by frame.
void equations_order_ties(Equations *equations, const Graph *graph, Arena *scratch);

// Turns chains of additions into trees. Only rounding changes.
void equations_balance_sums(Equations *equations, Arena *scratch);

// Multiplies by the reciprocal of a steady divisor, where the last digit cannot matter.
void equations_use_reciprocals(Equations *equations, Arena *scratch);

// What the last few operations before a value prove of it, with the patch's present numbers.
typedef struct {
  double low, high;
} Interval;

Interval equations_range(const Equations *equations, Value value);

// The outputs of a pure node whose arguments are all numbers. False after reporting an error.
bool equations_fold_node(const Node *node, double rate, double *outputs, Report *report);
