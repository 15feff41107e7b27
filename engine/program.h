// What a compiled program holds. Only the engine looks inside.
#pragma once

#include "engine/compile.h"
#include "engine/run/instance.h"

struct Program {
  Arena arena;
  Graph *graph;
  Schedule schedule;
  Lowered lowered;
  Instance instance;
  Native native;
  bool is_native;
};
