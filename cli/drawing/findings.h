// What `response` found, and the words for it that the terminal and the picture share.
#pragma once

#include "engine/analysis/analysis.h"

typedef struct {
  Arena *arena;
  const Graph *graph;
  Analysis analysis;
  PolesAndZeros roots;
  Sweep sweep;
} Findings;

// Each is one line of clean text, without a full stop.
const char *findings_title(const Findings *findings);
const char *findings_verdict(const Findings *findings);
const char *findings_held(const Findings *findings, const Held *held);

// Roots at the origin are known only if all the others are.
bool findings_know_origin(const Findings *findings);

// The lines for held arguments and for caveats, of which there may be none.
void findings_print_conditions(const Findings *findings, uint32_t most, FILE *stream);

// A table of at most `most` poles and as many zeros, and the verdict.
void findings_print_roots(const Findings *findings, uint32_t most, FILE *stream);
