#include "nodes/catalog.h"

#include <string.h>

const Category categories[] = {
    {"Feedback",
     "Any cycle is legal. One with no whole sample of delay in it is solved at every sample."},
    {"Arithmetic", "On plain numbers, these nodes give plain numbers."},
    {"Virtual analog filters",
     "∫ is the trapezoidal integrator with g = tan(π·cutoff/rate): y = g·x + s, then s ← y + g·x. "
     "In a nonlinear model, f is the saturator that `shape` names."},
    {"Digital sections",
     "Signs are those of SciPy and MATLAB: a denominator is 1 + a1·z⁻¹ + a2·z⁻². In the "
     "resonators, R = exp(−π·bandwidth/rate), θ = 2π·freq/rate and A = 1 − 2R·cos θ·z⁻¹ + R²·z⁻²."},
    {"Sources and control", "A trigger is a rise above 0."},
    {"Musical time",
     "A pattern is a function of the beat, so it is on the bar however it was added or edited."},
    {"Buffers",
     "A table is a buffer, a list of numbers or the path of a sound file, which gives its first "
     "channel."},
    {"Effects", "Levels are in dB, and a time is that of a change by 60 dB, as in `smooth`."},
    {"Circuits", "Signals are in volts."},
    {0},
};

const Category *category_of(const NodeType *type) {
  for (const Category *category = categories; type->category && category->name; category++)
    if (strcmp(category->name, type->category) == 0) return category;
  return NULL;
}
