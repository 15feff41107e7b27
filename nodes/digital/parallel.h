// A filter as the sum of its partial fractions.
#pragma once

#include "nodes/common.h"
#include "nodes/polynomial/roots.h"

// Runs x through the sum of the principal parts of gain·Π(z − zero)/Π(z − root). That is the whole
// ratio but for its polynomial part, so the result lags x by a sample.
Term partial_fractions(Expansion *node, Term x, double gain, const Roots *zeros,
                       const Roots *roots);
