// What `response` found, and the words for it that the terminal and the picture share.
#pragma once

#include "engine/analysis/analysis.h"

typedef struct {
  Arena *arena;
  const Graph *graph;
  uint32_t input, output;  // channels, from 1
  double depth;            // of the plot, in dB; 0 leaves it to the response
  Analysis analysis;
  PolesAndZeros roots;
  Sweep sweep;
} Findings;

// Each is one line of clean text, without a full stop.
const char *findings_title(const Findings *findings);
const char *findings_path(const Findings *findings);
const char *findings_verdict(const Findings *findings);

// The same, for line `index` of at most `most`. The last says how many were left out.
const char *findings_held(const Findings *findings, uint32_t index, uint32_t most);

// Roots at the origin are known only if all the others are.
bool findings_know_origin(const Findings *findings);

// The lines for held arguments and for caveats, of which there may be none.
void findings_print_conditions(const Findings *findings, uint32_t most, FILE *stream);

// The poles, the zeros and the verdict. A table of more than `most` rows is summed up in a line.
void findings_print_roots(const Findings *findings, uint32_t most, FILE *stream);
