// Convolution with all of a long response but its head, by overlap-save in partitions that grow
// along the response, at an even cost for each block. A convolver is a plain array of doubles.
//
// A level has partitions of P taps, from tap 2P on. So between the end of a stretch of P inputs and
// the first output that needs it lie P frames, over which that stretch's job is spread: a transform
// of the last 2P inputs, a product for each partition, and a transform back. A job is a series of
// passes, each cut into one slice for each block of those P frames, and every block does as many
// slices as there are passes.
//
// The transform takes a window as a polynomial modulo x^2P + 1, and finds its remainders by ever
// smaller factors. Products then wrap only into the half that overlap-save discards. The factors
// come in conjugate pairs, so those of x^P - i say all about real input. Its four factors
// x^(P/4) - c are split side by side, as the lanes of a cell, so that every loop is a vector's.
#ifndef INSTANTER_RUNTIME_CONVOLVER_H
#define INSTANTER_RUNTIME_CONVOLVER_H

#include <math.h>
#include <string.h>

#include "engine/runtime/machine.h"

#define CONVOLVER_PI 3.14159265358979323846

enum {
  CONVOLVER_HEAD = 2 * BLOCK,     // the taps before this one are the caller's to apply
  CONVOLVER_REPLAY = 16 * BLOCK,  // how far a call may go back over frames that were already given
  CONVOLVER_ONSET = 8 * BLOCK,    // frames over which a signal that is already sounding fades in
};

enum {
  CONVOLVER_LANES = 4,
  CONVOLVER_CELL = 2 * CONVOLVER_LANES,  // doubles: the real parts, then the imaginary ones
  CONVOLVER_SLICE_BITS = 5,
  CONVOLVER_SLICE = 1 << CONVOLVER_SLICE_BITS,  // cells, which stand for a block of frames
  CONVOLVER_SEGMENTS = 2 * CONVOLVER_LANES,     // of a window, each as long as a spectrum has cells
  CONVOLVER_GROWTH_BITS = 3,                    // each level's partitions are 8 times as long
  CONVOLVER_MOST_PARTS = 28,                    // beyond this, another level costs less
  CONVOLVER_KEPT = 2 * CONVOLVER_REPLAY,        // frames of output
};

// The array. After the twiddles, each level has the sum of its products, two stretches of its
// output, the spectra of its partitions, and those of as many windows.
enum {
  CONVOLVER_COUNT,   // of taps
  CONVOLVER_LEVELS,  // where the first level begins
  CONVOLVER_NEXT,    // the next block to work out; 0 before the first
  CONVOLVER_FIRST,   // the time of the first sample that is heard
  CONVOLVER_WHOLE,   // and of the first that is heard in full
  CONVOLVER_OUTPUT = CONVOLVER_CELL,
  CONVOLVER_POWERS = CONVOLVER_OUTPUT + CONVOLVER_KEPT,  // of each lane's c
  CONVOLVER_TWIDDLES = CONVOLVER_POWERS + CONVOLVER_SEGMENTS * CONVOLVER_CELL,
};

typedef struct {
  unsigned stages;  // log2 of the cells in a spectrum
  size_t length;    // P. A spectrum is 2P doubles.
  size_t parts;     // 0 after the last level
  size_t offset;    // from the first level
} ConvolverLevel;

// A ring's samples from `first` up to `end`, fading in until `whole`. The rest is silence.
typedef struct {
  const double *ring;
  long long mask, first, whole, end;
} ConvolverSignal;

static inline ConvolverLevel convolver_level(size_t count, unsigned stages, size_t offset) {
  const size_t length = (size_t)CONVOLVER_LANES << stages;
  const size_t needed = count > 2 * length ? (count - length - 1) / length : 0;
  const size_t until_next_level = (2 << CONVOLVER_GROWTH_BITS) - 2;
  const size_t parts = needed > CONVOLVER_MOST_PARTS ? until_next_level : needed;
  const ConvolverLevel level = {stages, length, parts, offset};
  return level;
}

static inline ConvolverLevel convolver_first(size_t count) {
  return convolver_level(count, CONVOLVER_SLICE_BITS, 0);
}

static inline ConvolverLevel convolver_next(size_t count, ConvolverLevel level) {
  const int covered = (level.parts + 2) * level.length >= count;
  return convolver_level(covered ? 0 : count, level.stages + CONVOLVER_GROWTH_BITS,
                         level.offset + (2 + 2 * level.parts) * 2 * level.length);
}

static inline ConvolverLevel convolver_last(size_t count) {
  ConvolverLevel level = convolver_first(count);
  while (convolver_next(count, level).parts) level = convolver_next(count, level);
  return level;
}

// The longest transform has a twiddle for each of its cells, and the others use the first of them.
static inline size_t convolver_levels(size_t count) {
  return CONVOLVER_TWIDDLES + 2 * convolver_last(count).length;
}

// In doubles, for a response of `count` taps, head included.
static inline size_t convolver_size(size_t count) {
  return convolver_levels(count) + convolver_next(count, convolver_last(count)).offset;
}

// How many samples before its time a call may read.
static inline size_t convolver_reach(size_t count) {
  return 3 * convolver_last(count).length + BLOCK;
}

// Arithmetic on cells. Compilers turn these loops into vector code at -O2.

#define CONVOLVER_EACH_LANE for (int re = 0, im = CONVOLVER_LANES; re < CONVOLVER_LANES; re++, im++)

// a, b = a + wb, a - wb
static inline void convolver_split(double *restrict a, double *restrict b,
                                   const double *restrict w) {
  CONVOLVER_EACH_LANE {
    const double real = w[re] * b[re] - w[im] * b[im], imaginary = w[re] * b[im] + w[im] * b[re];
    b[re] = a[re] - real;
    b[im] = a[im] - imaginary;
    a[re] += real;
    a[im] += imaginary;
  }
}

// Undoes a split, but for a factor of 2.
static inline void convolver_join(double *restrict a, double *restrict b,
                                  const double *restrict w) {
  CONVOLVER_EACH_LANE {
    const double real = a[re] - b[re], imaginary = a[im] - b[im];
    a[re] += b[re];
    a[im] += b[im];
    b[re] = w[re] * real + w[im] * imaginary;
    b[im] = w[re] * imaginary - w[im] * real;
  }
}

static inline void convolver_add_product(double *restrict sum, const double *restrict a,
                                         const double *restrict b) {
  CONVOLVER_EACH_LANE {
    sum[re] += a[re] * b[re] - a[im] * b[im];
    sum[im] += a[re] * b[im] + a[im] * b[re];
  }
}

static inline void convolver_add_scaled(double *restrict sum, const double *restrict a, double x) {
  CONVOLVER_EACH_LANE {
    sum[re] += x * a[re];
    sum[im] += x * a[im];
  }
}

// The passes. Each call does the slice of a pass that starts at cell `from`.

static inline void convolver_clear(double *cells, size_t from) {
  memset(cells + from * CONVOLVER_CELL, 0, sizeof(double) * CONVOLVER_SLICE * CONVOLVER_CELL);
}

static inline double convolver_sample(const ConvolverSignal *x, long long t) {
  if (t < x->first || t >= x->end) return 0;
  const double sample = x->ring[t & x->mask];
  return t < x->whole ? sample * (double)(t - x->first) / (double)(x->whole - x->first) : sample;
}

// The remainders of the window that starts at `time`, by each lane's x^(P/4) - c.
static inline void convolver_fold(const double *convolver, unsigned stages, size_t from,
                                  double *cells, const ConvolverSignal *x, long long time) {
  convolver_clear(cells, from);
  for (size_t segment = 0; segment < CONVOLVER_SEGMENTS; segment++) {
    const double *power = convolver + CONVOLVER_POWERS + segment * CONVOLVER_CELL;
    const long long start = time + (long long)((segment << stages) + from);
    const int is_plain = start >= x->whole && start + CONVOLVER_SLICE <= x->end;
    double edge[CONVOLVER_SLICE];
    for (int n = 0; !is_plain && n < CONVOLVER_SLICE; n++) edge[n] = convolver_sample(x, start + n);
    const double *samples = is_plain ? x->ring + (start & x->mask) : edge;
    for (size_t n = 0; n < CONVOLVER_SLICE; n++)
      convolver_add_scaled(cells + (from + n) * CONVOLVER_CELL, power, samples[n]);
  }
}

// The second half of the window that has these remainders, times the number of lanes.
static inline void convolver_unfold(const double *convolver, unsigned stages, size_t from,
                                    const double *cells, double *y) {
  const double *powers = convolver + CONVOLVER_POWERS + (size_t)CONVOLVER_LANES * CONVOLVER_CELL;
  for (size_t segment = 0; segment < CONVOLVER_LANES; segment++) {
    const double *power = powers + segment * CONVOLVER_CELL;
    for (size_t n = from; n < from + CONVOLVER_SLICE; n++) {
      const double *cell = cells + n * CONVOLVER_CELL;
      double terms[CONVOLVER_LANES];
      CONVOLVER_EACH_LANE terms[re] = cell[re] * power[re] + cell[im] * power[im];
      y[(segment << stages) + n] = (terms[0] + terms[2]) + (terms[1] + terms[3]);
    }
  }
}

// Stage s splits each of 2^s remainders in two, or joins them again.
static inline void convolver_stage(const double *convolver, unsigned stages, size_t from,
                                   double *cells, unsigned stage, int joins) {
  const unsigned bits = stages - 1 - stage;
  const double *twiddles = convolver + CONVOLVER_TWIDDLES + ((size_t)CONVOLVER_CELL << stage);
  for (size_t pair = from / 2; pair < (from + CONVOLVER_SLICE) / 2; pair++) {
    const size_t factor = pair >> bits;
    double *a = cells + (pair + (factor << bits)) * CONVOLVER_CELL;
    double *b = a + ((size_t)CONVOLVER_CELL << bits);
    if (joins)
      convolver_join(a, b, twiddles + factor * CONVOLVER_CELL);
    else
      convolver_split(a, b, twiddles + factor * CONVOLVER_CELL);
  }
}

static inline void convolver_multiply(size_t from, double *sum, const double *a, const double *b) {
  const size_t begin = from * CONVOLVER_CELL, end = (from + CONVOLVER_SLICE) * CONVOLVER_CELL;
  for (size_t i = begin; i < end; i += CONVOLVER_CELL) convolver_add_product(sum + i, a + i, b + i);
}

// Planning.

static inline void convolver_turn(double *cell, int lane, double angle) {
  cell[lane] = cos(angle);
  cell[CONVOLVER_LANES + lane] = sin(angle);
}

// Twiddle k is w, where factor k is x^2m - w^2. Factors 2k and 2k + 1 are x^m - w and x^m + w.
static inline void convolver_plan_lane(double *convolver, int lane, size_t cells) {
  const double c = CONVOLVER_PI * (0.5 + 2 * lane) / CONVOLVER_LANES;  // as an angle; c^4 = i
  double *powers = convolver + CONVOLVER_POWERS, *twiddles = convolver + CONVOLVER_TWIDDLES;
  for (size_t segment = 0; segment < CONVOLVER_SEGMENTS; segment++)
    convolver_turn(powers + segment * CONVOLVER_CELL, lane, c * (double)segment);

  double *angles = twiddles + lane;
  angles[CONVOLVER_CELL] = c / 2;
  for (size_t k = 2; k < cells; k++)
    angles[k * CONVOLVER_CELL] = (angles[k / 2 * CONVOLVER_CELL] + (k % 2 ? CONVOLVER_PI : 0)) / 2;
  for (size_t k = 1; k < cells; k++)
    convolver_turn(twiddles + k * CONVOLVER_CELL, lane, angles[k * CONVOLVER_CELL]);
}

// A partition's spectrum also takes out the gain of the transform back.
static inline void convolver_plan_part(const double *convolver, ConvolverLevel level,
                                       double *spectrum, const ConvolverSignal *taps) {
  const size_t cells = (size_t)1 << level.stages;
  for (size_t from = 0; from < cells; from += CONVOLVER_SLICE)
    convolver_fold(convolver, level.stages, from, spectrum, taps, taps->first);
  for (unsigned stage = 0; stage < level.stages; stage++)
    for (size_t from = 0; from < cells; from += CONVOLVER_SLICE)
      convolver_stage(convolver, level.stages, from, spectrum, stage, 0);
  const double scale = 1 / (double)level.length;
  for (size_t i = 0; i < 2 * level.length; i++) spectrum[i] *= scale;
}

// The next call starts anew, at any time. Nothing is cleared: what is older is never read.
static inline void convolver_forget(double *convolver) { convolver[CONVOLVER_NEXT] = 0; }

// Makes a convolver of `convolver_size(count)` doubles, whatever they hold.
static inline void convolver_plan(double *convolver, const double *taps, size_t count) {
  convolver[CONVOLVER_COUNT] = (double)count;
  convolver[CONVOLVER_LEVELS] = (double)convolver_levels(count);
  convolver_forget(convolver);
  for (int lane = 0; lane < CONVOLVER_LANES; lane++)
    convolver_plan_lane(convolver, lane, (size_t)1 << convolver_last(count).stages);

  for (ConvolverLevel level = convolver_first(count); level.parts;
       level = convolver_next(count, level)) {
    double *spectra = convolver + convolver_levels(count) + level.offset + 4 * level.length;
    for (size_t part = 0; part < level.parts; part++) {
      const size_t first = (part + 2) * level.length;
      const size_t end = first + level.length < count ? first + level.length : count;
      const ConvolverSignal span = {taps, -1, (long long)first, (long long)first, (long long)end};
      convolver_plan_part(convolver, level, spectra + part * 2 * level.length, &span);
    }
  }
}

// Running.

// Does a block's share of a level's job, and adds the level's output for that block to y. Job j
// gives stretch j. It starts with the second block of stretch j - 1, which is the first that may
// read all of stretch j - 2, and ends with the first block of stretch j.
static inline void convolver_work(double *convolver, ConvolverLevel level, const ConvolverSignal *x,
                                  size_t block, double *restrict y) {
  const unsigned stages = level.stages, bits = stages - CONVOLVER_SLICE_BITS;
  const size_t slices = (size_t)1 << bits, spectrum = 2 * level.length;
  const size_t job = (block + slices - 1) >> bits, turn = (block + slices - 1) & (slices - 1);
  const size_t first_job = (size_t)(x->first / (long long)level.length) + 2;  // that hears anything
  if (job < first_job) return;
  double *sum = convolver + (size_t)convolver[CONVOLVER_LEVELS] + level.offset;
  double *outputs = sum + spectrum, *spectra = outputs + spectrum;
  double *windows = spectra + level.parts * spectrum;
  const size_t newest = job % level.parts;

  const size_t products = 1 + stages, joins = products + level.parts, passes = joins + stages + 1;
  for (size_t slice = turn * passes; slice < (turn + 1) * passes; slice++) {
    const size_t pass = slice >> bits, from = (slice & (slices - 1)) * CONVOLVER_SLICE;
    if (pass == 0) {
      const long long time = ((long long)job - 3) * (long long)level.length;
      convolver_fold(convolver, stages, from, windows + newest * spectrum, x, time);
    } else if (pass < products) {
      convolver_stage(convolver, stages, from, windows + newest * spectrum, (unsigned)pass - 1, 0);
    } else if (pass < joins) {
      const size_t part = pass - products;
      const size_t window = part <= newest ? newest - part : newest + level.parts - part;
      if (part == 0) convolver_clear(sum, from);
      if (part <= job - first_job)
        convolver_multiply(from, sum, windows + window * spectrum, spectra + part * spectrum);
    } else if (pass < passes - 1) {
      convolver_stage(convolver, stages, from, sum, (unsigned)(passes - 2 - pass), 1);
    } else {
      convolver_unfold(convolver, stages, from, sum, outputs + job % 2 * level.length);
    }
  }
  if (block >> bits < first_job) return;
  const double *output = outputs + (block & (2 * slices - 1)) * BLOCK;
  for (int i = 0; i < BLOCK; i++) y[i] += output[i];
}

static inline void convolver_block(double *convolver, const Memory *line, long long time,
                                   size_t block) {
  if (block == 0 || (double)block != convolver[CONVOLVER_NEXT]) {
    const int is_sounding = line->samples[(time - 1) & line->last] != 0;
    convolver[CONVOLVER_FIRST] = (double)time;
    convolver[CONVOLVER_WHOLE] = (double)(time + (is_sounding ? CONVOLVER_ONSET : 0));
  }
  const ConvolverSignal x = {line->samples, line->last, (long long)convolver[CONVOLVER_FIRST],
                             (long long)convolver[CONVOLVER_WHOLE], time};
  const size_t count = (size_t)convolver[CONVOLVER_COUNT];
  double *y = convolver + CONVOLVER_OUTPUT + block * BLOCK % CONVOLVER_KEPT;
  memset(y, 0, sizeof(double) * BLOCK);
  for (ConvolverLevel level = convolver_first(count); level.parts;
       level = convolver_next(count, level))
    convolver_work(convolver, level, &x, block, y);
  convolver[CONVOLVER_NEXT] = (double)(block + 1);
}

// Machine.convolve: y[i] = the sum over k >= CONVOLVER_HEAD of taps[k] * x[time + i - k], for up to
// BLOCK frames. The line is read only before `time`, and what it held before the first call is not
// heard. It starts anew if a block is skipped, or if the line has been silenced.
static inline void convolver_run(double *convolver, const Memory *line, long long time, double *y,
                                 int frames) {
  const size_t last = (size_t)((time + frames - 1) / BLOCK);
  if (line->last == 0) convolver_forget(convolver);
  for (size_t block = (size_t)(time / BLOCK); block <= last; block++)
    if ((double)block >= convolver[CONVOLVER_NEXT]) convolver_block(convolver, line, time, block);
  for (int i = 0; i < frames; i++)
    y[i] = convolver[CONVOLVER_OUTPUT + ((time + i) & (CONVOLVER_KEPT - 1))];
}

#endif
