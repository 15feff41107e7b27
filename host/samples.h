// Reads the sound files that a graph names, and keeps them decoded from one load to the next.
#pragma once

#include "lua/sandbox.h"

enum { MOST_SAMPLE_FRAMES = 1 << 27 };  // of 8 bytes, in all the samples of a patch

typedef struct Sample Sample;

// Zeroed, it is empty.
typedef struct {
  Sample *samples;
  uint32_t decodings;  // how often a file had to be read
} SampleCache;

// Fills each argument that names a sound with its node's `channel` of the file, at its node's rate
// or, if the node has a flag `native` that is set, at the file's. `files`, unless NULL, gains the
// paths. False after reporting an error.
bool samples_fill(SampleCache *cache, Graph *graph, FileList *files, Report *report);

void samples_free(SampleCache *cache);
