// A patch's graph in Graphviz's language, with a box around each zero-delay group.
#pragma once

#include "engine/equations/equations.h"

void dot_draw(Arena *arena, const Graph *graph, const Equations *equations, bool folded,
              FILE *stream);
