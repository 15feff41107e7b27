// What the `sample` node and the host that reads its file agree on.
//
// The node counts its place in frames at its own rate. The plain recording serves, unless a loop is
// no whole number of those frames, or a speed above 1 would alias. Then the host gives *strips* in
// its place: copies of the recording, each with less treble than the last.
#pragma once

#include "engine/graph/node_type.h"

// The strips of level n are free of aliases up to a speed of 2^(n / LEVELS_AN_OCTAVE).
enum { LEVELS_AN_OCTAVE = 3, LAST_LEVEL = 10 * LEVELS_AN_OCTAVE };

enum { SAMPLE_POINTS = 8 };  // that it interpolates through

// The numbers of `path` then start with an index, whose size is its `source.number`: a head, and a
// row for each strip. A level has one strip or, if something comes before its loop, two: that
// intro, and the loop. Either all levels are there, or only one.
enum { SAMPLE_LOOP_START, SAMPLE_LENGTH, SAMPLE_HEAD };
enum {
  STRIP_OFFSET,  // among the numbers
  STRIP_COUNT,
  STRIP_SCALE,  // its frames for each of the node's
  STRIP_ROW
};

extern const NodeType sample_node;
