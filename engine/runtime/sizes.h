// The two sizes that all work is cut to.
#ifndef INSTANTER_RUNTIME_SIZES_H
#define INSTANTER_RUNTIME_SIZES_H

enum {
  BLOCK = 128,  // frames: the most that is worked on at a time, whatever the device's block
  WIDTH = 8     // doubles in a vector, on any processor: frames of one signal, or lanes
};

#define VECTORS_FOR(count) (((count) + WIDTH - 1) / WIDTH)

#endif
