#include "nodes/catalog.h"

#include <stdlib.h>
#include <string.h>

#include "nodes/registry.h"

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
    {0},
};

const Category *category_of(const NodeType *type) {
  for (const Category *category = categories; type->category && category->name; category++)
    if (strcmp(category->name, type->category) == 0) return category;
  return NULL;
}

static int by_name(const void *a, const void *b) {
  return strcmp((*(const NodeType *const *)a)->name, (*(const NodeType *const *)b)->name);
}

NodeTypes category_nodes(Arena *arena, const Category *category) {
  NodeTypes types = {.items = NEW(arena, const NodeType *, node_type_count),
                     .capacity = node_type_count};
  for (uint32_t i = 0; i < node_type_count; i++)
    if (!node_types[i]->hidden && category_of(node_types[i]) == category)
      types.items[types.count++] = node_types[i];
  qsort((void *)types.items, types.count, sizeof(const NodeType *), by_name);
  return types;
}
