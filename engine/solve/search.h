// What Newton's method falls back on. Kernels take plain steps while that goes well; otherwise
// they lay out their readings as below, and the search decides where to evaluate next. Native and
// exported code contain this text.
#ifndef INSTANTER_SEARCH_H
#define INSTANTER_SEARCH_H

// The readings of a group: these, then SEARCH_EACH for each unknown.
enum {
  SEARCH_NUDGE,          // added to each pivot; 0 while the steps are plain
  SEARCH_BEND,           // how far the equations will be from holding after the step
  SEARCH_DONE,           // positive: the step will do
  SEARCH_TAME,           // positive: it is safe to take the step and go on
  SEARCH_LIMITED_STEPS,  // how long to try limited steps, before the careful search
  SEARCH_HEAD
};
enum {
  SEARCH_VALUE,
  SEARCH_RESIDUAL,
  SEARCH_STEP,
  SEARCH_PIVOT,
  SEARCH_LAST,   // the last sample's solution
  SEARCH_LOW,    // below this knee, an exponential of the unknown is large
  SEARCH_HIGH,   // likewise above this one
  SEARCH_SCALE,  // the move that makes it e times larger
  SEARCH_EACH
};

#define SEARCH_READINGS(n) (SEARCH_HEAD + SEARCH_EACH * (n))
#define SEARCH_MEMORY(n) (10 + 4 * (n))  // doubles that the search keeps between calls

#define SEARCH_TOLERANCE 1e-9
#define SEARCH_LEAST_PIVOT 1e-6
#define SEARCH_SAFE_BEND 0.1

enum { SEARCH_PLAIN_STEPS = 6, SEARCH_MOST_STEPS = 400 };

enum {
  SEARCH_FINISHED,  // the readings stand
  SEARCH_AGAIN,     // evaluate at the new values and nudge
  SEARCH_GAVE_UP    // the same, once more: they are the best that were found
};

// Reading k of the n unknowns' group is readings[k * stride]. `step` counts evaluations from 0.
int newton_search(double *readings, int stride, int n, double *memory, int step);

#endif
