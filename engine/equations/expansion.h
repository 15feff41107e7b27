// What a node's `emit` function works with: its arguments in, its equations and outputs out.
// Arguments and outputs go by the names in the descriptor; a wrong name is a bug, and asserts.
#pragma once

#include "engine/equations/term.h"

typedef struct Expander Expander;

struct Expansion {
  Equations *equations;
  const Node *node;
  const NodeType *type;
  double rate;       // the node's own, which is higher inside `oversample`
  uint32_t ordinal;  // how many nodes of its type the patch made before it
  Expander *expander;
};

// Arguments. A value is clamped to its range, and a number outside the range draws a warning.
Term signal_of(Expansion *node, const char *name);
Term signal_within(Expansion *node, const char *name, double low, double high);
Term signal_at(Expansion *node, const char *name, uint32_t index);  // of a list of signals
double number_of(Expansion *node, const char *name);
uint32_t choice_of(const Expansion *node, const char *name);  // its index in `choices`
bool flag_of(const Expansion *node, const char *name);
bool is_given(const Expansion *node, const char *name);
const Argument *argument_of(const Expansion *node, const char *name);  // for text and lists

// An argument that the patch may connect after making the node, and so close a loop.
Term late_signal(Expansion *node, const char *name, bool cheap);

void output(Expansion *node, const char *name, Term term);  // NULL names the first

// A number worked out from the patch's numbers. Use it, not a literal, or each edit compiles.
Term data(Expansion *node, double number);

// A term to use now and `define` later. It adds no delay: the engine solves the loop.
Term unknown(Expansion *node);
Term cheap_unknown(Expansion *node);

// A term whose definition is its value at the next sample. Across a reload a node's states are
// matched in the order of these calls, so make those that depend on an option last.
Term state(Expansion *node, double initial);
Term previous(Expansion *node, Term x);  // x, a sample ago

void define(Term unknown_or_state, Term definition);

// Circuits. They start at their operating point, which solve/start.h finds.
Term implicit_unknown(Expansion *node, Term residual, const char *label);  // makes `residual` 0
Term state_resting_at(Expansion *node, Term x);  // at rest it equals x, which its definition reads
Term resting_at(Expansion *node, Term x, double number);  // x, but `number` at the operating point
Term only_at_rest(Expansion *node, Term x);               // 0, but x there
Term reading(Expansion *node, Term x, const char *label, const char *unit);  // x there, for good

// A memory of x for `tap` and `convolve`, which reach back from 1 to `longest` samples.
Term delay_line(Expansion *node, Term x, double longest);
Term table(Expansion *node, const double *numbers, uint32_t count);  // must outlive the equations
static inline Term tap(Term line, Term age) { return apply2(OP_TAP, line, age); }
static inline Term convolve(Term line, Term table) { return apply2(OP_CONVOLVE, line, table); }
static inline Term lookup(Term table, Term index) { return apply2(OP_LOOKUP, table, index); }

// The sum over k >= CONVOLVER_HEAD of taps[k] times x, k samples ago, in partitions.
Term convolve_tail(Expansion *node, Term x, const double *taps, uint32_t count);

// A table that can be written, and that a reload keeps. With no `numbers` it starts silent.
Term buffer(Expansion *node, const double *numbers, uint32_t count);

// Writes x at a whole index, unless that is negative. `lookup` sees it from the next sample.
void store(Expansion *node, Term buffer, Term index, Term x);

// Time. A clock runs whether an output needs it or not, and the player follows the first one.
Term elapsed(Expansion *node);  // samples since the player started
// As a program starts: where a clock of this speed would be, had it kept step with the first.
Term beat_so_far(Expansion *node, Term beats_a_sample);
void declare_clock(Expansion *node, Term beat, Term beats_a_sample);
void declare_probe(Expansion *node, const char *name, Term x);

Term input_channel(Expansion *node, uint32_t channel);  // from 0
Term control(Expansion *node, Control settings);        // one name is one control

// Changing rate. Terms are emitted at the current clock, and their operands must be at it too;
// `signal_of` brings a slower argument up to it by holding each sample.
uint8_t argument_clock(const Expansion *node, const char *name);  // a number's is the node's
void set_clock(Expansion *node, uint8_t clock);
Term interleave(Expansion *node, Term even, Term odd);  // of the clock below the current one
Term decimate(Expansion *node, Term x, bool odd);       // of the clock above the current one
void declare_latency(Expansion *node, double samples);  // at the patch's rate; `check` states it

// Messages get the node's line and name. After an error `emit` may return with no outputs.
PRINTF_LIKE(2) void node_error(Expansion *node, const char *format, ...);
PRINTF_LIKE(2) void node_warning(Expansion *node, const char *format, ...);
