// A jump and a corner, as they are after a low-pass filter in continuous time. That filter changes
// a shape only within REACH samples of either, and there each is a polynomial.
#pragma once

#include "nodes/common.h"

#define REACH 5.0

// Where the filter's stopband begins, in cycles a sample. It is 77.9 dB deep.
#define STOPBAND (2.0 / 3)

// sign(u), filtered. Here and below, u is a distance in reaches, and never negative.
Term edge(Term u);

// What the filter adds to |u|.
Term corner(Term u);
