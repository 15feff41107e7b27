// A pulse's falling edge lies where the phase passes the width, so it is sharper or softer than the
// rising one while the width moves.
#pragma once

#include "nodes/common.h"

// The cycles a sample for which to draw that edge, where `step` is the phase's own, with its sign.
Term step_past_width(Expansion *node, Term step, Term width);
