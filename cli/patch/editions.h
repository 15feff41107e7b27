// A patch at each of several rates, ready for export.
#pragma once

#include "cli/options.h"
#include "engine/export/export.h"

typedef struct {
  Arena arena;
  Edition *items;
  uint32_t count;
  double rate;  // of the first
} Editions;

// The command line's rate comes first, if it was given, is among `rates`, or there are no others.
// False after reporting an error. Free them in either case.
bool editions_load(Editions *editions, const Options *options, const double *rates, uint32_t count,
                   Report *report);
void editions_free(Editions *editions);
