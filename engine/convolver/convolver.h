// Convolution with all of a long response but its head, at an even cost for each block.
//
// Exported C contains this text, so it is C99 and needs only libm. A plan and a state are plain
// arrays of doubles, with no pointers in them and no alignment beyond a double's.
#ifndef CONVOLVER_H
#define CONVOLVER_H

#include <stddef.h>
#include <stdint.h>

enum {
  CONVOLVER_HEAD = 256,     // the taps before this one are the caller's to apply
  CONVOLVER_BLOCK = 128,    // the most frames in one call
  CONVOLVER_REPLAY = 2048,  // how far a call may go back over frames that were already given
};

// In doubles, for a response of `count` taps, head included.
size_t convolver_plan_size(size_t count);
size_t convolver_state_size(size_t count);

// How many samples before `time` a call may read.
size_t convolver_reach(size_t count);

// Fills in a plan, which any number of states may then share.
void convolver_plan(double *plan, const double *taps, size_t count);

// y[i] = the sum over k >= CONVOLVER_HEAD of taps[k] * x[time + i - k], for i below `frames`.
// x[t] is ring[t & ring_mask], and is read only before `time`. A zeroed state starts at any time,
// and takes x to be silent before it. From then on a call must not skip frames.
void convolver_run(const double *plan, double *state, const double *ring, uint64_t ring_mask,
                   uint64_t time, double *y, int frames);

#endif
