// Packs loops into lanes, then orders the tasks depth first, so that a result is used while it is
// still in the cache.
#include <stdlib.h>

#include "engine/schedule/schedule.h"

// A part's level counts the loops on the longest path to it. Loops of one level cannot need each
// other, so packing them closes no cycle. Returns the number of packs.
static uint32_t pack(const Schedule *schedule, Arena *scratch, uint32_t lanes, uint32_t *pack_of) {
  uint32_t *levels = NEW(scratch, uint32_t, schedule->parts.count), count = 0;
  uint32_t *sizes = NEW(scratch, uint32_t, schedule->parts.count);
  HashTable open_packs = {0};
  for (uint32_t p = 0; p < schedule->parts.count; p++) {
    const Part *part = &schedule->parts.items[p];
    const Span needs = digraph_edges(&schedule->needs, p);
    for (uint32_t i = 0; i < needs.count; i++)
      if (levels[needs.items[i]] > levels[p]) levels[p] = levels[needs.items[i]];
    if (part->shape->kind != PART_LOOP) {
      pack_of[p] = count++;
      continue;
    }
    const uint64_t key = hash_mix(hash_mix((uintptr_t)part->shape, ++levels[p]), part->clock);
    uint32_t *open = hash_slot(scratch, &open_packs, key);
    if (*open == NONE || sizes[*open] == lanes) *open = count++;
    pack_of[p] = *open;
    sizes[*open]++;
  }
  return count;
}

static Digraph connect_packs(const Schedule *schedule, Arena *scratch, const Digraph *packs,
                             const uint32_t *pack_of) {
  Digraph needs = {0};
  for (uint32_t k = 0; k < packs->ends.count; k++) {
    const Span parts = digraph_edges(packs, k);
    for (uint32_t p = 0; p < parts.count; p++) {
      const Span edges = digraph_edges(&schedule->needs, parts.items[p]);
      for (uint32_t i = 0; i < edges.count; i++)
        digraph_add_edge(scratch, &needs, pack_of[edges.items[i]]);
    }
    digraph_end_vertex(scratch, &needs);
  }
  return needs;
}

// Puts each pack's deepest need first: the shallow ones then hold no buffer while it runs. A new
// vertex 0 needs every pack that nothing else does, and so leads the search; pack k becomes k + 1.
static Digraph deepest_first(Arena *scratch, const Digraph *needs) {
  const uint32_t count = needs->ends.count;
  const Components order = digraph_components(scratch, needs);
  uint32_t *depths = NEW(scratch, uint32_t, count);
  bool *needed = NEW(scratch, bool, count);
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t k = order.members.targets.items[i];
    const Span edges = digraph_edges(needs, k);
    for (uint32_t e = 0; e < edges.count; e++) {
      needed[edges.items[e]] = true;
      if (depths[edges.items[e]] >= depths[k]) depths[k] = depths[edges.items[e]] + 1;
    }
  }
  Digraph sorted = {0};
  for (uint32_t k = 0; k < count; k++)
    if (!needed[k]) digraph_add_edge(scratch, &sorted, k + 1);
  digraph_end_vertex(scratch, &sorted);
  for (uint32_t k = 0; k < count; k++) {
    const Span edges = digraph_edges(needs, k);
    for (uint32_t pass = 0; pass < 2; pass++)
      for (uint32_t e = 0; e < edges.count; e++)
        if ((depths[edges.items[e]] + 1 == depths[k]) == (pass == 0))
          digraph_add_edge(scratch, &sorted, edges.items[e] + 1);
    digraph_end_vertex(scratch, &sorted);
  }
  return sorted;
}

void schedule_order(Schedule *schedule, Arena *arena, Arena *scratch, uint32_t lanes) {
  uint32_t *pack_of = NEW(scratch, uint32_t, schedule->parts.count);
  const uint32_t count = pack(schedule, scratch, lanes, pack_of);
  const Digraph packs = digraph_buckets(arena, pack_of, schedule->parts.count, count);
  const Digraph needs = connect_packs(schedule, scratch, &packs, pack_of);
  const Digraph sorted = deepest_first(scratch, &needs);
  const Components order = digraph_components(scratch, &sorted);
  for (uint32_t t = 0; t < count; t++) {
    const Span parts = digraph_edges(&packs, order.members.targets.items[t] - 1);
    PUSH(arena, schedule->tasks, (Task){parts, parts.count > 1 ? lanes : 1});
    for (uint32_t lane = 0; lane < parts.count; lane++) {
      schedule->parts.items[parts.items[lane]].task = t;
      schedule->parts.items[parts.items[lane]].lane = lane;
    }
  }
}
