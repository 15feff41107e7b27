// The small-signal behaviour of a patch from one input to one output. It is worked out from the
// equations, so nothing is compiled and nothing is rendered.
//
//   probes_attach -> analyse -> transfer_at, system_roots, sweep_response
#pragma once

#include "engine/analysis/held.h"
#include "engine/analysis/sweep.h"

typedef struct {
  System system;
  HeldList held;
  const Node *restless;  // on the path, in a loop that has no rest; or NULL
  const Node *corner;    // on the path, where its slope differs to either side; or NULL
} Analysis;

// `controls` holds a value for each control. False after reporting why there is no response;
// `held` may then tell more.
bool analyse(Arena *arena, const Probes *probes, const double *controls, Analysis *analysis,
             Report *report);
