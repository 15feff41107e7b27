// How a kernel is called, whichever back end runs it. Native code contains this text, so it
// includes nothing. An array with an item for each lane has item k of lane l at [k * lanes + l].
#ifndef INSTANTER_BINDING_H
#define INSTANTER_BINDING_H

// Sample t of a delay line is at t & last; a table's indices end at last.
typedef struct {
  double *samples;
  long long last;
} Memory;

// The block in hand, at the kernel's own rate. Buffers have room for a whole last vector.
typedef struct {
  int frames;
  long long time;
  const double *keep;  // during a crossfade: the share of a line's old sample that a write keeps
} Moment;

// A matrix's layout: this head, then for each panel the count of inputs that it reads, the count of
// runs of states that it reads, and each run's first and end.
enum { LAYOUT_STATES, LAYOUT_OUTPUTS, LAYOUT_ROWS, LAYOUT_PANELS };
enum { STEP_FRAMES = 8, MOST_PANEL = 4 };

enum { WIDEST_VECTOR = 8 };  // in doubles, on any CPU

typedef struct Library Library;

typedef struct Binding {
  double **inputs, **outputs;
  Memory **memories;
  double *data, *cells;
  double *faults;     // samples lost: for each Newton group, then for each doubt
  double *work;       // scratch, shared by all kernels
  const int *layout;  // of `data`, if that is a matrix
  const Library *library;
  int lanes;
  int used;   // lanes; the others repeat lane 0
  int alarm;  // `faults` may have grown
  // Runs newton_search on each lane of the readings in `work`. Nonzero if all have finished.
  int (*search)(struct Binding *binding, int group, int unknowns, int step);
} Binding;

typedef void Routine(Binding *binding, const Moment *moment);

// Frame i is at samples[i & mask]: a constant is one vector with a mask of 0.
typedef struct {
  const double *samples;
  int mask;
} Operand;

// Vector code for one width of vector.
struct Library {
  // Buffers hold a vector of frames; a tile holds, for each frame, a vector of lanes.
  void (*gather)(double *tile, double *const *buffers, int first, int frames);
  void (*scatter)(const double *tile, double *const *buffers, int first, int frames);
  // These read a vector of frames; the first two replace their ages or indices.
  void (*tap)(double *ages, const Memory *line, long long time);
  void (*lookup)(double *indices, const Memory *table);
  void (*convolve)(double *y, const Memory *line, long long time, const Memory *table);
  void (*operate)(int op, double *y, const Operand *operands, int frames);  // any arithmetic
  Routine *matrix_steps[MOST_PANEL];  // by the vectors in a panel, less one
};

static inline double memory_tap(const Memory *line, long long time, double age) {
  return line->samples[(time - (age < 1e18 && age > 0 ? (long long)age : 0)) & line->last];
}

static inline double memory_lookup(const Memory *table, double index) {
  return table
      ->samples[index > 0 ? index < (double)table->last ? (long long)index : table->last : 0];
}

static inline double memory_convolve(const Memory *line, long long time, const Memory *table) {
  double sum = 0;
  for (long long k = 0; k <= table->last; k++)
    sum += table->samples[k] * line->samples[(time - 1 - k) & line->last];
  return sum;
}

static inline void memory_write(const Memory *line, const Moment *moment, int frame, double x) {
  double *sample = &line->samples[(moment->time + frame) & line->last];
  *sample = moment->keep ? x + moment->keep[frame] * (*sample - x) : x;
}

#endif
