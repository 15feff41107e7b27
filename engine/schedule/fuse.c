// A team may join the team that all of its readers are in, which can never close a cycle. Where the
// whole would be too heavy, the cuts are chosen from the sources on: then alike voices are cut
// alike, and share their routines. Light work with a few readers joins the first of them.
#include "engine/schedule/teams.h"

// A branch lighter than this is not worth a pass of its own.
enum { LIGHT_WEIGHT = MOST_FUSED_WEIGHT / 8 };

// The weight along one path through a loop. Whatever waits at the end of a longer one fills the
// processor's queues, and the next step cannot start beside it. Less than a scan is not cut off.
enum { MOST_DEPTH = 20, LEAST_CUT_DEPTH = 8 };

// Work that many read is a source for alike voices, none of which should differ by holding it.
enum { MOST_SHARERS = 2 };

// One that is cut off or shared comes by a buffer, which takes room in the cache.
enum { CUT_WEIGHT = 3 };

// Readers that meet farther on than this are taken never to meet.
enum { MOST_HOPS = 64 };

typedef struct {
  const Gathering *gathering;
  const Teams *teams;
  Digraph readers;
  uint32_t *meeting;         // by team: the first that all paths from it lead through, or NONE
  bool *heads;               // by team: it joins no other
  uint32_t *loads, *depths;  // by team, with the branches that it keeps
  uint32_t *guests;          // by team: the weight that it has taken in as the first reader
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

static bool may_join(const Fusion *fusion, uint32_t team) {
  return digraph_edges(&fusion->readers, team).count && !stands_alone(fusion, team) &&
         !is_read_soon(fusion, team);
}

static bool may_host(const Fusion *fusion, uint32_t host, uint32_t team) {
  return !stands_alone(fusion, host) &&
         first_part(fusion, host)->clock == first_part(fusion, team)->clock;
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
  if (!may_join(fusion, team)) return NONE;
  uint32_t meeting = readers.items[0];
  for (uint32_t i = 1; i < readers.count; i++) {
    for (uint32_t other = readers.items[i], hops = 0; other != meeting; hops++) {
      if (other == NONE || meeting == NONE || hops == MOST_HOPS) return NONE;
      uint32_t *earlier = other < meeting ? &other : &meeting;
      *earlier = fusion->meeting[*earlier];
    }
  }
  return meeting != NONE && may_host(fusion, meeting, team) ? meeting : NONE;
}

static uint32_t weight_of(const Fusion *fusion, uint32_t team) {
  const Span parts = digraph_edges(&fusion->teams->members, team);
  uint32_t weight = 0;
  for (uint32_t i = 0; i < parts.count; i++)
    weight += part_method(fusion->gathering, parts.items[i])->weight;
  return weight;
}

// Cuts off the branches that are heavier than `most`, or too deep.
static void keep_branches(const Fusion *fusion, uint32_t team, Span branches, uint32_t most) {
  const uint32_t own = weight_of(fusion, team);
  const uint32_t needs = digraph_edges(&fusion->teams->needs, team).count;
  const uint32_t shared = needs > branches.count ? needs - branches.count : 0;
  uint32_t load = own + CUT_WEIGHT * shared, depth = own;
  for (uint32_t i = 0; i < branches.count; i++) {
    const uint32_t branch = branches.items[i], through = own + fusion->depths[branch];
    const bool too_deep =
        through > MOST_DEPTH && own >= LEAST_CUT_DEPTH && fusion->depths[branch] >= LEAST_CUT_DEPTH;
    fusion->heads[branch] = fusion->loads[branch] > most || too_deep;
    load += fusion->heads[branch] ? CUT_WEIGHT : fusion->loads[branch];
    if (!fusion->heads[branch] && through > depth) depth = through;
  }
  fusion->loads[team] = load;
  fusion->depths[team] = depth;
}

static void choose_heads(const Fusion *fusion, Arena *scratch) {
  const uint32_t count = fusion->teams->count;
  const Digraph branches = digraph_buckets(scratch, fusion->meeting, count, count);
  static const uint32_t limits[] = {MOST_FUSED_WEIGHT, LIGHT_WEIGHT, 0};
  for (uint32_t team = 0; team < count; team++) {
    fusion->heads[team] = true;
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
      keep_branches(fusion, team, digraph_edges(&branches, team), limits[i]);
      if (fusion->loads[team] <= MOST_FUSED_WEIGHT) break;
    }
  }
}

// The teams on the longest path to each. What needs another has a higher level.
static uint32_t *find_levels(Arena *scratch, const Teams *teams) {
  uint32_t *levels = NEW(scratch, uint32_t, teams->count);
  for (uint32_t team = 0; team < teams->count; team++) {
    const Span needs = digraph_edges(&teams->needs, team);
    for (uint32_t i = 0; i < needs.count; i++)
      if (levels[needs.items[i]] >= levels[team]) levels[team] = levels[needs.items[i]] + 1;
  }
  return levels;
}

// Of the teams that the readers have joined, the one that none of the others can precede; or NONE.
static uint32_t first_sharer(const Fusion *fusion, uint32_t team, const uint32_t *joined,
                             const uint32_t *levels) {
  const Span readers = digraph_edges(&fusion->readers, team);
  if (readers.count > MOST_SHARERS || !may_join(fusion, team) || fusion->loads[team] > LIGHT_WEIGHT)
    return NONE;
  uint32_t first = joined[readers.items[0]];
  for (uint32_t i = 1; i < readers.count; i++) {
    const uint32_t other = joined[readers.items[i]];
    if (levels[other] < levels[first] || (levels[other] == levels[first] && other < first))
      first = other;
  }
  return may_host(fusion, first, team) && fusion->guests[first] < MOST_FUSED_WEIGHT ? first : NONE;
}

Teams teams_fused(const Gathering *gathering, const Teams *teams) {
  Arena *scratch = gathering->scratch;
  const Fusion fusion = {.gathering = gathering,
                         .teams = teams,
                         .readers = reverse(scratch, &teams->needs),
                         .meeting = arena_indices(scratch, teams->count),
                         .heads = NEW(scratch, bool, teams->count),
                         .loads = NEW(scratch, uint32_t, teams->count),
                         .depths = NEW(scratch, uint32_t, teams->count),
                         .guests = NEW(scratch, uint32_t, teams->count)};
  for (uint32_t team = teams->count; team--;) fusion.meeting[team] = find_meeting(&fusion, team);
  choose_heads(&fusion, scratch);

  uint32_t *joined = NEW(scratch, uint32_t, teams->count);
  const uint32_t *levels = find_levels(scratch, teams);
  for (uint32_t team = teams->count; team--;) {
    const Span readers = digraph_edges(&fusion.readers, team);
    bool joins = !fusion.heads[team];
    for (uint32_t i = 0; joins && i < readers.count; i++)
      joins = joined[readers.items[i]] == joined[fusion.meeting[team]];
    const uint32_t host =
        joins ? joined[fusion.meeting[team]] : first_sharer(&fusion, team, joined, levels);
    if (!joins && host != NONE) fusion.guests[host] += fusion.loads[team];
    joined[team] = host == NONE ? team : host;
  }
  const uint32_t count = gathering->schedule->parts.count;
  uint32_t *labels = NEW(scratch, uint32_t, count);
  for (uint32_t p = 0; p < count; p++) labels[p] = joined[teams->of[p]];
  return teams_from_labels(gathering, labels, teams->count);
}
