// What the passes that gather parts into tasks share. A team is parts that must, or should, stay
// together; each pass joins teams, and the last ones are the tasks.
#pragma once

#include "engine/schedule/method.h"

typedef struct {
  uint32_t count;
  uint32_t *of;     // by part
  Digraph members;  // by team, its parts
  Digraph needs;    // between teams; those that are needed come first
} Teams;

typedef struct {
  Schedule *schedule;
  Arena *arena, *scratch;
  Digraph needs;    // between parts, within a block: by values, short delays and buffers
  bool *circles;    // by part: it is on a cycle of those needs
  bool *read_soon;  // by part: it writes a line that is read within the block
  bool *in_lanes;   // by part
} Gathering;

// A longer loop has more values alive than there are registers, and more operations than the
// processor looks ahead.
enum { MOST_FUSED_WEIGHT = 90 };

static inline const Method *part_method(const Gathering *gathering, uint32_t part) {
  return method_of(gathering->arena, gathering->schedule->parts.items[part].shape);
}

// Teams from a label for each part, in an order that uses a result while it is still in the cache.
Teams teams_from_labels(const Gathering *gathering, const uint32_t *labels, uint32_t limit);

// Fills `needs` and `circles`, and joins the parts on each cycle through memory.
Teams teams_of_cycles(Gathering *gathering);

// Joins independent recursions of one shape, to run in lanes.
Teams teams_in_lanes(const Gathering *gathering, const Teams *teams);

// Joins light work to its only reader, so that its results stay in registers.
Teams teams_fused(const Gathering *gathering, const Teams *teams);
