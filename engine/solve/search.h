// What Newton's method falls back on. Kernels take plain steps while that goes well; otherwise
// they lay out their readings as below, and the search decides where to evaluate next. Native and
// exported code contain this text.
#ifndef INSTANTER_SEARCH_H
#define INSTANTER_SEARCH_H

// The readings of a group: these, then SEARCH_EACH for each unknown.
enum {
  SEARCH_NUDGE,  // 0 while the steps are plain; a loop adds it to each pivot
  SEARCH_BEND,   // how far the equations will be from holding after the step
  SEARCH_DONE,   // positive: the step will do
  SEARCH_TAME,   // positive: it is safe to take the step and go on
  SEARCH_KIND,   // of the group
  SEARCH_HEAD
};
enum {
  SEARCH_VALUE,
  SEARCH_RESIDUAL,  // a circuit has none
  SEARCH_STEP,
  SEARCH_PIVOT,  // their product has the determinant's sign, and is positive where it is stable
  SEARCH_LAST,   // the last sample's solution
  SEARCH_LOW,    // below this knee, an exponential of the unknown is large
  SEARCH_HIGH,   // likewise above this one
  SEARCH_SCALE,  // the move that makes it e times larger; infinite with no exponential
  SEARCH_EACH
};

enum { SEARCH_LOOP, SEARCH_STEEP_LOOP, SEARCH_CIRCUIT };  // a steep loop has knees

#define SEARCH_READINGS(n) (SEARCH_HEAD + SEARCH_EACH * (n))
#define SEARCH_MEMORY(n) (11 + 5 * (n))  // doubles that the search keeps between calls

#define SEARCH_TOLERANCE 1e-9
#define SEARCH_LEAST_PIVOT 1e-6
#define SEARCH_SAFE_BEND 0.1

enum { SEARCH_PLAIN_STEPS = 6 };

enum {
  SEARCH_FINISHED,  // the readings stand
  SEARCH_AGAIN,     // evaluate at the new values and nudge
  SEARCH_GAVE_UP    // the same, once more: they are the best that were found
};

// Reading k of the n unknowns' group is readings[k * stride]. `step` counts evaluations from 0.
int newton_search(double *readings, int stride, int n, double *memory, int step);

#endif
