// Overlap-save in partitions that grow along the response.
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
#include "engine/convolver/convolver.h"

#include <math.h>
#include <string.h>

#define CONVOLVER_PI 3.14159265358979323846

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

// A plan is the count, the powers of each lane's c, the twiddles, and each level's spectra.
enum {
  CONVOLVER_COUNT,
  CONVOLVER_POWERS = CONVOLVER_CELL,
  CONVOLVER_TWIDDLES = CONVOLVER_POWERS + CONVOLVER_SEGMENTS * CONVOLVER_CELL,
};

// A state is the next block to work out, the time of the first call, the latest output, and for
// each level the sum of its products, two stretches of its output, and the spectra of its windows.
enum {
  CONVOLVER_NEXT,
  CONVOLVER_START,
  CONVOLVER_OUTPUT = CONVOLVER_CELL,
  CONVOLVER_LEVELS = CONVOLVER_OUTPUT + CONVOLVER_KEPT,
};

typedef struct {
  unsigned stages;        // log2 of the cells in a spectrum
  size_t length;          // P. A spectrum is 2P doubles.
  size_t parts;           // 0 after the last level
  size_t spectra, state;  // where its own begin, after the twiddles and in the state
} convolver_level;

// Samples from `first` up to `end` are in a ring, and the rest are silent.
typedef struct {
  const double *ring;
  uint64_t mask;
  int64_t first, end;
} convolver_signal;

static convolver_level convolver_level_at(size_t count, unsigned stages, size_t spectra,
                                          size_t state) {
  const size_t length = (size_t)CONVOLVER_LANES << stages;
  const size_t needed = count > 2 * length ? (count - length - 1) / length : 0;
  const size_t until_next_level = (2 << CONVOLVER_GROWTH_BITS) - 2;
  const size_t parts = needed > CONVOLVER_MOST_PARTS ? until_next_level : needed;
  return (convolver_level){stages, length, parts, spectra, state};
}

static convolver_level convolver_first(size_t count) {
  return convolver_level_at(count, CONVOLVER_SLICE_BITS, 0, CONVOLVER_LEVELS);
}

static convolver_level convolver_next(size_t count, convolver_level level) {
  const size_t spectrum = 2 * level.length;
  const int covered = (level.parts + 2) * level.length >= count;
  return convolver_level_at(covered ? 0 : count, level.stages + CONVOLVER_GROWTH_BITS,
                            level.spectra + level.parts * spectrum,
                            level.state + (level.parts + 2) * spectrum);
}

static convolver_level convolver_last(size_t count) {
  convolver_level level = convolver_first(count);
  while (convolver_next(count, level).parts) level = convolver_next(count, level);
  return level;
}

// The longest transform has a twiddle for each of its cells, and the others use the first of them.
static size_t convolver_spectra(size_t count) {
  return CONVOLVER_TWIDDLES + 2 * convolver_last(count).length;
}

size_t convolver_plan_size(size_t count) {
  return convolver_spectra(count) + convolver_next(count, convolver_last(count)).spectra;
}

size_t convolver_state_size(size_t count) {
  return convolver_next(count, convolver_last(count)).state;
}

size_t convolver_reach(size_t count) { return 3 * convolver_last(count).length + CONVOLVER_BLOCK; }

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

// The remainders of the window that starts at `time`, by each lane's x^(P/4) - c.
static void convolver_fold(const double *plan, unsigned stages, size_t from, double *cells,
                           const convolver_signal *x, int64_t time) {
  memset(cells + from * CONVOLVER_CELL, 0, sizeof(double) * CONVOLVER_SLICE * CONVOLVER_CELL);
  for (size_t segment = 0; segment < CONVOLVER_SEGMENTS; segment++) {
    const double *power = plan + CONVOLVER_POWERS + segment * CONVOLVER_CELL;
    for (size_t n = from; n < from + CONVOLVER_SLICE; n++) {
      const int64_t t = time + (int64_t)((segment << stages) + n);
      if (t >= x->first && t < x->end)
        convolver_add_scaled(cells + n * CONVOLVER_CELL, power, x->ring[(uint64_t)t & x->mask]);
    }
  }
}

// The second half of the window that has these remainders, times the number of lanes.
static void convolver_unfold(const double *plan, unsigned stages, size_t from, const double *cells,
                             double *y) {
  const double *powers = plan + CONVOLVER_POWERS + (size_t)CONVOLVER_LANES * CONVOLVER_CELL;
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
static void convolver_stage(const double *plan, unsigned stages, size_t from, double *cells,
                            unsigned stage, int joins) {
  const unsigned bits = stages - 1 - stage;
  const double *twiddles = plan + CONVOLVER_TWIDDLES + ((size_t)CONVOLVER_CELL << stage);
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

static void convolver_multiply(size_t from, double *sum, const double *a, const double *b,
                               int is_first) {
  const size_t begin = from * CONVOLVER_CELL, end = (from + CONVOLVER_SLICE) * CONVOLVER_CELL;
  if (is_first) memset(sum + begin, 0, sizeof(double) * (end - begin));
  for (size_t i = begin; i < end; i += CONVOLVER_CELL) convolver_add_product(sum + i, a + i, b + i);
}

// Planning.

static void convolver_turn(double *cell, int lane, double angle) {
  cell[lane] = cos(angle);
  cell[CONVOLVER_LANES + lane] = sin(angle);
}

// Twiddle k is w, where factor k is x^2m - w^2. Factors 2k and 2k + 1 are x^m - w and x^m + w.
static void convolver_plan_lane(double *plan, int lane, size_t cells) {
  const double c = CONVOLVER_PI * (0.5 + 2 * lane) / CONVOLVER_LANES;  // as an angle; c^4 = i
  for (size_t segment = 0; segment < CONVOLVER_SEGMENTS; segment++)
    convolver_turn(plan + CONVOLVER_POWERS + segment * CONVOLVER_CELL, lane, c * (double)segment);

  double *twiddles = plan + CONVOLVER_TWIDDLES, *angles = twiddles + lane;
  angles[CONVOLVER_CELL] = c / 2;
  for (size_t k = 2; k < cells; k++)
    angles[k * CONVOLVER_CELL] = (angles[k / 2 * CONVOLVER_CELL] + (k % 2 ? CONVOLVER_PI : 0)) / 2;
  for (size_t k = 1; k < cells; k++)
    convolver_turn(twiddles + k * CONVOLVER_CELL, lane, angles[k * CONVOLVER_CELL]);
}

// A partition's spectrum also takes out the gain of the transform back.
static void convolver_plan_part(const double *plan, convolver_level level, double *spectrum,
                                const convolver_signal *taps) {
  const size_t cells = (size_t)1 << level.stages;
  for (size_t from = 0; from < cells; from += CONVOLVER_SLICE)
    convolver_fold(plan, level.stages, from, spectrum, taps, taps->first);
  for (unsigned stage = 0; stage < level.stages; stage++)
    for (size_t from = 0; from < cells; from += CONVOLVER_SLICE)
      convolver_stage(plan, level.stages, from, spectrum, stage, 0);
  const double scale = 1 / (double)level.length;
  for (size_t i = 0; i < 2 * level.length; i++) spectrum[i] *= scale;
}

void convolver_plan(double *plan, const double *taps, size_t count) {
  double *spectra = plan + convolver_spectra(count);
  memset(plan, 0, sizeof(double) * convolver_spectra(count));
  plan[CONVOLVER_COUNT] = (double)count;
  for (int lane = 0; lane < CONVOLVER_LANES; lane++)
    convolver_plan_lane(plan, lane, (size_t)1 << convolver_last(count).stages);

  for (convolver_level level = convolver_first(count); level.parts;
       level = convolver_next(count, level)) {
    for (size_t part = 0; part < level.parts; part++) {
      const size_t first = (part + 2) * level.length;
      const size_t end = first + level.length < count ? first + level.length : count;
      const convolver_signal span = {taps, UINT64_MAX, (int64_t)first, (int64_t)end};
      convolver_plan_part(plan, level, spectra + level.spectra + part * 2 * level.length, &span);
    }
  }
}

// Running.

// Does a block's share of a level's job, and returns the level's output for that block. Job j gives
// stretch j. It starts with the second block of stretch j - 1, which is the first that may read all
// of stretch j - 2, and ends with the first block of stretch j.
static const double *convolver_work(const double *plan, const double *spectra, double *state,
                                    convolver_level level, const convolver_signal *x,
                                    uint64_t block) {
  const unsigned stages = level.stages, bits = stages - CONVOLVER_SLICE_BITS;
  const size_t slices = (size_t)1 << bits, spectrum = 2 * level.length;
  const uint64_t job = (block + slices - 1) >> bits;
  const size_t turn = (size_t)((block + slices - 1) & (slices - 1));
  const size_t newest = (size_t)(job % level.parts);
  double *sum = state + level.state, *outputs = sum + spectrum, *windows = outputs + spectrum;

  const size_t products = 1 + stages, joins = products + level.parts, passes = joins + stages + 1;
  for (size_t slice = turn * passes; slice < (turn + 1) * passes; slice++) {
    const size_t pass = slice >> bits, from = (slice & (slices - 1)) * CONVOLVER_SLICE;
    if (pass == 0) {
      const int64_t time = ((int64_t)job - 3) * (int64_t)level.length;
      convolver_fold(plan, stages, from, windows + newest * spectrum, x, time);
    } else if (pass < products) {
      convolver_stage(plan, stages, from, windows + newest * spectrum, (unsigned)pass - 1, 0);
    } else if (pass < joins) {
      const size_t part = pass - products;
      const size_t window = part <= newest ? newest - part : newest + level.parts - part;
      convolver_multiply(from, sum, windows + window * spectrum,
                         spectra + level.spectra + part * spectrum, part == 0);
    } else if (pass < passes - 1) {
      convolver_stage(plan, stages, from, sum, (unsigned)(passes - 2 - pass), 1);
    } else {
      convolver_unfold(plan, stages, from, sum, outputs + job % 2 * level.length);
    }
  }
  return outputs + (block & (2 * slices - 1)) * CONVOLVER_BLOCK;
}

static void convolver_add_block(double *restrict sum, const double *restrict x) {
  for (int i = 0; i < CONVOLVER_BLOCK; i++) sum[i] += x[i];
}

static void convolver_block(const double *plan, double *state, const convolver_signal *x,
                            uint64_t block) {
  const size_t count = (size_t)plan[CONVOLVER_COUNT];
  const double *spectra = plan + convolver_spectra(count);
  double *y = state + CONVOLVER_OUTPUT + block * CONVOLVER_BLOCK % CONVOLVER_KEPT;
  memset(y, 0, sizeof(double) * CONVOLVER_BLOCK);
  for (convolver_level level = convolver_first(count); level.parts;
       level = convolver_next(count, level))
    convolver_add_block(y, convolver_work(plan, spectra, state, level, x, block));
}

void convolver_run(const double *plan, double *state, const double *ring, uint64_t ring_mask,
                   uint64_t time, double *y, int frames) {
  if (frames <= 0) return;
  if (state[CONVOLVER_NEXT] == 0) state[CONVOLVER_START] = (double)time;
  const convolver_signal x = {ring, ring_mask, (int64_t)state[CONVOLVER_START], (int64_t)time};
  const uint64_t last = (time + (uint64_t)frames - 1) / CONVOLVER_BLOCK;
  for (uint64_t block = time / CONVOLVER_BLOCK; block <= last; block++) {
    if ((double)block < state[CONVOLVER_NEXT]) continue;
    convolver_block(plan, state, &x, block);
    state[CONVOLVER_NEXT] = (double)(block + 1);
  }
  for (int i = 0; i < frames; i++)
    y[i] = state[CONVOLVER_OUTPUT + (time + (uint64_t)i) % CONVOLVER_KEPT];
}
