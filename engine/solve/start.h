// Makes a patch's circuits ready to solve. It runs once, on the equations of the whole patch.
#pragma once

#include "engine/equations/equations.h"

// Finds the operating point, and leaves it in the `number` of each equation, which is where its
// cells start. Then gives each implicit wire the residual that it is best solved from, and its
// turn. False after reporting an error.
bool solve_start(Equations *equations, const Graph *graph, Report *report);

// The operating point of each circuit, a reading a line; nothing if there is none.
void solve_print_readings(const Equations *equations, FILE *stream);
