// What --set does.
#pragma once

#include "cli/options.h"
#include "engine/base/hint.h"

// The param that is called by the hint's word. With none, the hint holds the nearest name.
const Control *param_find(const Equations *equations, Hint *hint);

// False after reporting a name that is no `param` of the patch. Warns of values out of range, and
// of --quantize with no clock.
bool settings_check(const Options *options, const Equations *equations, Report *report);

// The value that each control starts at: the last --set of its name, clamped, else its own.
double *settings_values(Arena *arena, const Options *options, const Equations *equations);

// Call it before the first frame.
void settings_apply(const Options *options, Instanter *engine);
