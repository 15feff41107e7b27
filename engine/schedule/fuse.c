// A team may join the team that all of its readers are in, which can never close a cycle. Where the
// whole would be too heavy, the cuts are chosen from the sources on: then alike voices are cut
// alike, and share their routines.
#include "engine/schedule/teams.h"

// A branch lighter than this is not worth a pass of its own.
enum { LIGHT_WEIGHT = MOST_FUSED_WEIGHT / 8 };

// One that is cut off comes by a buffer, which takes room in the cache.
enum { CUT_WEIGHT = 3 };

// Readers that meet farther on than this are taken never to meet.
enum { MOST_HOPS = 64 };

typedef struct {
  const Gathering *gathering;
  const Teams *teams;
  Digraph readers;
  uint32_t *meeting;  // by team: the first that all paths from it lead through, or NONE
  bool *heads;        // by team: it joins no other
} Fusion;

static const Part *first_part(const Fusion *fusion, uint32_t team) {
  const uint32_t part = digraph_edges(&fusion->teams->members, team).items[0];
  return &fusion->gathering->schedule->parts.items[part];
}

// What follows the controls runs seldom, and a cycle may have to take short steps.
static bool stands_alone(const Fusion *fusion, uint32_t team) {
  const uint32_t part = digraph_edges(&fusion->teams->members, team).items[0];
  return fusion->gathering->circles[part] || fusion->gathering->in_lanes[part] ||
         equation(&first_part(fusion, team)->shape->body, 0)->pace == PACE_CONTROL;
}

// A read that follows close on a write to the same line would wait for it.
static bool is_read_soon(const Fusion *fusion, uint32_t team) {
  return fusion->gathering->read_soon[digraph_edges(&fusion->teams->members, team).items[0]];
}

static Digraph reverse(Arena *arena, const Digraph *needs) {
  const Indices *needed = &needs->targets;
  const Digraph readers = digraph_buckets(arena, needed->items, needed->count, needs->ends.count);
  uint32_t *owner = NEW(arena, uint32_t, needed->count);
  for (uint32_t team = 0, edge = 0; team < needs->ends.count; team++)
    while (edge < needs->ends.items[team]) owner[edge++] = team;
  for (uint32_t i = 0; i < needed->count; i++)
    readers.targets.items[i] = owner[readers.targets.items[i]];
  return readers;
}

static uint32_t find_meeting(const Fusion *fusion, uint32_t team) {
  const Span readers = digraph_edges(&fusion->readers, team);
  if (!readers.count || stands_alone(fusion, team) || is_read_soon(fusion, team)) return NONE;
  uint32_t meeting = readers.items[0];
  for (uint32_t i = 1; i < readers.count; i++) {
    for (uint32_t other = readers.items[i], hops = 0; other != meeting; hops++) {
      if (other == NONE || meeting == NONE || hops == MOST_HOPS) return NONE;
      uint32_t *earlier = other < meeting ? &other : &meeting;
      *earlier = fusion->meeting[*earlier];
    }
  }
  if (meeting == NONE || stands_alone(fusion, meeting)) return NONE;
  return first_part(fusion, meeting)->clock == first_part(fusion, team)->clock ? meeting : NONE;
}

static uint32_t weight_of(const Fusion *fusion, uint32_t team) {
  const Span parts = digraph_edges(&fusion->teams->members, team);
  uint32_t weight = 0;
  for (uint32_t i = 0; i < parts.count; i++)
    weight += part_method(fusion->gathering, parts.items[i])->weight;
  return weight;
}

// Cuts off the branches that are heavier than `most`, and returns the weight of the rest.
static uint32_t keep_branches(const Fusion *fusion, Span branches, const uint32_t *loads,
                              uint32_t most) {
  uint32_t load = 0;
  for (uint32_t i = 0; i < branches.count; i++) {
    const uint32_t branch = branches.items[i];
    fusion->heads[branch] = loads[branch] > most;
    load += fusion->heads[branch] ? CUT_WEIGHT : loads[branch];
  }
  return load;
}

static void choose_heads(const Fusion *fusion, Arena *scratch) {
  const uint32_t count = fusion->teams->count;
  const Digraph branches = digraph_buckets(scratch, fusion->meeting, count, count);
  static const uint32_t limits[] = {MOST_FUSED_WEIGHT, LIGHT_WEIGHT, 0};
  uint32_t *loads = NEW(scratch, uint32_t, count);
  for (uint32_t team = 0; team < count; team++) {
    const uint32_t own = weight_of(fusion, team);
    fusion->heads[team] = true;
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
      loads[team] = own + keep_branches(fusion, digraph_edges(&branches, team), loads, limits[i]);
      if (loads[team] <= MOST_FUSED_WEIGHT) break;
    }
  }
}

Teams teams_fused(const Gathering *gathering, const Teams *teams) {
  Arena *scratch = gathering->scratch;
  const Fusion fusion = {gathering, teams, reverse(scratch, &teams->needs),
                         arena_indices(scratch, teams->count), NEW(scratch, bool, teams->count)};
  for (uint32_t team = teams->count; team--;) fusion.meeting[team] = find_meeting(&fusion, team);
  choose_heads(&fusion, scratch);

  uint32_t *joined = NEW(scratch, uint32_t, teams->count);
  for (uint32_t team = teams->count; team--;) {
    const Span readers = digraph_edges(&fusion.readers, team);
    bool joins = !fusion.heads[team];
    for (uint32_t i = 0; joins && i < readers.count; i++)
      joins = joined[readers.items[i]] == joined[fusion.meeting[team]];
    joined[team] = joins ? joined[fusion.meeting[team]] : team;
  }
  const uint32_t count = gathering->schedule->parts.count;
  uint32_t *labels = NEW(scratch, uint32_t, count);
  for (uint32_t p = 0; p < count; p++) labels[p] = joined[teams->of[p]];
  return teams_from_labels(gathering, labels, teams->count);
}
