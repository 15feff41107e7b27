// What a lowered program runs on. Everything that changes is in flat arrays, and is found by
// offsets, so the interpreter, native code and exported code share one layout of state.
//
// Each file of this folder is C99 that compiled or exported code contains as text.
#ifndef INSTANTER_RUNTIME_MACHINE_H
#define INSTANTER_RUNTIME_MACHINE_H

#include "engine/runtime/sizes.h"

// A table's indices end at `last`. Sample t of a ring is at t & last, and a ring has room for a
// vector before it and two after, where its ends are mirrored.
typedef struct {
  double *samples;
  long long last;
} Memory;

enum { RING_LEAD = WIDTH, RING_PADDING = 3 * WIDTH };

// The routines of a call.
enum {
  FORM_RESTING,  // takes what follows the controls as data, and steps matrices
  FORM_GENERAL,  // suits any block
  FORM_FOLLOW,   // works out the data of FORM_RESTING; -1 if there is none
  FORMS
};

// One task of the schedule. `places`, `sources` and `ages` are offsets into Machine.places.
typedef struct {
  int routines[FORMS];
  int clock;                  // it runs at rate * 2^clock
  int cells, data;            // offsets into Machine.memory
  int places;                 // its buffers and memories
  int sources, source_count;  // the knobs and calls whose motion it follows
  int ages, age_count;        // buffers of its taps' ages, where those limit `reach`
  int reach;                  // the frames that it may advance before it needs its own results
  int seams;                  // offset into Machine.tapes
  int has_matrices;
  int only_follows;  // it depends on controls alone, and rests when they do
} Call;

enum { KNOB_QUEUE = 6 };

// A control as it moves.
typedef struct {
  double value, target;
  double remaining;  // frames of the glide
  double queue[KNOB_QUEUE];
  int queued;
  int used;    // a frame has been played with it
  int filled;  // its buffer holds `value` throughout
} Knob;

typedef struct {
  double low, high;
  double glide;  // frames
  int pulses;    // each value lasts at least a sample
  int buffer;    // offset into Machine.memory, or -1 if nothing reads it
} KnobPlan;

enum { TWIN_TANH, TWIN_EXP, TWIN_LOG };  // what `one_twin` can work out

// The flags of an exported patch have these values.
enum { ALARM_RUNAWAY = 1, ALARM_GAVE_UP = 2, ALARM_GAIN = 4 };

typedef struct {
  long long time;  // frames
  int stirred;     // a knob or a call has not come to rest
  int stirring;    // so it was when the block began
  int rebuilds;    // of matrices, that the block may still make
  int alarms;      // ALARM_ bits; the cells say where
  int unfit;       // the matrix that was just made would lose accuracy or speed
} Progress;

// The frames that a routine is to run, at its own rate.
typedef struct {
  long long time;  // of the block's frame 0
  int first, end;
  int count;  // frames in each step: WIDTH, or fewer
  int reach;
  int routine;
  const Call *call;
  double *const *tapes;  // by seam, during a crossfade
  const double *keep;    // by frame, the share of a tape that is heard; with none, it records
} Stretch;

typedef struct Machine Machine;

// The arguments repeat what the machine and the call hold, as compilers heed `restrict` only there.
typedef void Entry(const Machine *m, const Stretch *restrict stretch, const int *restrict places,
                   const Memory *restrict memories, double *restrict data, double *restrict cells,
                   double *restrict work);

// What a buffer held before a store, so that the block can be taken back.
typedef struct {
  double *place, value;
} Overwritten;

struct Machine {
  double *memory, *work, *scratch;
  const Memory *memories;
  const int *places;
  const Call *calls;
  const KnobPlan *knob_plans;
  int call_count, knob_count;
  Entry *const *entries;  // by routine
  Knob *knobs;
  unsigned char *status;  // by knob, then by call
  Progress *progress;
  // Code that is the same for every patch.
  int (*search)(const Machine *m, int lanes, int unknowns, int step, double *faults);
  int (*probe)(const Machine *m, double *matrix, int states, int inputs, int outputs, int budget,
               int step);
  void (*convolve)(double *convolver, const Memory *line, long long time, double *y, int frames);
  // The engine's alone.
  double *const *tapes;
  const double *const *keep;  // by clock
  Overwritten **journal;      // the place for the next entry
  void *owner;
};

// A matrix is a head of one vector, then a panel for each vector of its next states and for each
// output. A panel is a column of WIDTH rows for the constant 1, for each frame of each input and
// for each state; before them, the first and the end of the states whose columns are not all zero.
//
// Each input's columns make a block, and so do the states' if they fit a vector, in which they then
// repeat. A block is kept by diagonals, so that a product needs few shuffles and no broadcasts:
// item k of vector d is the weight of column k ^ (d & 3) in row k ^ (d & 4).
enum { MATRIX_DECAYS, MATRIX_HEAD = WIDTH };
enum {
  PANEL_BAND_FIRST,
  PANEL_BAND_END,
  PANEL_CONSTANT = WIDTH,
  PANEL_FIRST_INPUT = 2 * WIDTH,
  PANEL_EACH_INPUT = WIDTH * WIDTH
};

#define MATRIX_PERIOD(states) ((states) <= 2 ? 2 : (states) <= 4 ? 4 : WIDTH)
#define MATRIX_COLUMNS(states) ((states) <= WIDTH ? MATRIX_PERIOD(states) : (states) + (states) % 2)
#define PANEL_STATES(inputs) (PANEL_FIRST_INPUT + (inputs)*PANEL_EACH_INPUT)
#define PANEL_SIZE(states, inputs) (PANEL_STATES(inputs) + (states)*WIDTH)

// Checking a matrix's powers costs the cube of its states, and room for four copies.
enum { MOST_CHECKED_STATES = 48 };

#endif
