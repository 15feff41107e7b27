// Gathers parts into tasks, and puts those in running order.
#include "engine/limits.h"
#include "engine/schedule/teams.h"

static Digraph connect(const Gathering *gathering, const Digraph *members, const uint32_t *of) {
  Digraph needs = {0};
  for (uint32_t team = 0; team < members->ends.count; team++) {
    const Span parts = digraph_edges(members, team);
    for (uint32_t p = 0; p < parts.count; p++) {
      const Span edges = digraph_edges(&gathering->needs, parts.items[p]);
      for (uint32_t i = 0; i < edges.count; i++)
        if (edges.items[i] < gathering->schedule->parts.count && of[edges.items[i]] != team)
          digraph_add_edge(gathering->scratch, &needs, of[edges.items[i]]);
    }
    digraph_end_vertex(gathering->scratch, &needs);
  }
  return needs;
}

// Puts each team's deepest need first: the shallow ones then hold no buffer while it runs. A new
// vertex 0 needs every team that nothing else does, and so leads the search; team k becomes k + 1.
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

Teams teams_from_labels(const Gathering *gathering, const uint32_t *labels, uint32_t limit) {
  Arena *scratch = gathering->scratch;
  const uint32_t parts = gathering->schedule->parts.count;
  const Digraph members = digraph_buckets(scratch, labels, parts, limit);
  const Digraph needs = connect(gathering, &members, labels);
  const Digraph sorted = deepest_first(scratch, &needs);
  const Components order = digraph_components(scratch, &sorted);
  Teams teams = {.of = NEW(scratch, uint32_t, parts)};
  for (uint32_t i = 0; i < limit; i++) {
    const Span own = digraph_edges(&members, order.members.targets.items[i] - 1);
    for (uint32_t p = 0; p < own.count; p++) teams.of[own.items[p]] = teams.count;
    teams.count += own.count > 0;
  }
  teams.members = digraph_buckets(scratch, teams.of, parts, teams.count);
  teams.needs = connect(gathering, &teams.members, teams.of);
  return teams;
}

// A team's level counts the recursions on the longest path to it. Those of one level cannot need
// each other, so joining them closes no cycle.
Teams teams_in_lanes(const Gathering *gathering, const Teams *teams) {
  Arena *scratch = gathering->scratch;
  const Schedule *schedule = gathering->schedule;
  uint32_t *labels = arena_copy(scratch, teams->of, schedule->parts.count, sizeof *labels);
  uint32_t *levels = NEW(scratch, uint32_t, teams->count),
           *sizes = NEW(scratch, uint32_t, teams->count);
  HashTable open = {0};
  for (uint32_t team = 0; team < teams->count; team++) {
    const Span needs = digraph_edges(&teams->needs, team);
    for (uint32_t i = 0; i < needs.count; i++)
      if (levels[needs.items[i]] > levels[team]) levels[team] = levels[needs.items[i]];
    const uint32_t p = digraph_edges(&teams->members, team).items[0];
    const Part *part = &schedule->parts.items[p];
    if (gathering->circles[p] || part->shape->memories.count ||
        part_method(gathering, p)->kind != METHOD_FRAMES)
      continue;
    const uint64_t key = hash_mix(hash_mix((uintptr_t)part->shape, ++levels[team]), part->clock);
    uint32_t *first = hash_slot(scratch, &open, key);
    if (*first == NONE || sizes[*first] == WIDTH) *first = team;
    labels[p] = *first;
    sizes[*first]++;
  }
  for (uint32_t p = 0; p < schedule->parts.count; p++)
    gathering->in_lanes[p] = sizes[labels[p]] > 1;
  return teams_from_labels(gathering, labels, teams->count);
}

static bool is_store(const Part *part) { return equation(&part->shape->body, 0)->op == OP_STORE; }

// A buffer's readers come before its writers.
static void add_task(const Gathering *gathering, Span members) {
  Schedule *schedule = gathering->schedule;
  uint32_t *parts = NEW(gathering->arena, uint32_t, members.count), count = 0;
  for (uint32_t pass = 0; pass < 2; pass++) {
    for (uint32_t i = 0; i < members.count; i++) {
      Part *part = &schedule->parts.items[members.items[i]];
      if (is_store(part) != (pass == 1)) continue;
      part->task = schedule->tasks.count;
      part->slot = count;
      parts[count++] = members.items[i];
    }
  }
  PUSH(
      gathering->arena, schedule->tasks,
      (Task){
          {parts, count}, gathering->in_lanes[parts[0]] ? WIDTH : 1, gathering->circles[parts[0]]});
}

// The equation at which a cycle within a block changes its rate, or NULL.
static const Equation *find_crossing(const Gathering *gathering, const Teams *cycles) {
  const Schedule *schedule = gathering->schedule;
  const Equation *crossing = NULL;
  for (uint32_t p = 0; p < schedule->parts.count; p++) {
    const Part *part = &schedule->parts.items[p];
    const uint32_t first = digraph_edges(&cycles->members, cycles->of[p]).items[0];
    const bool cyclic = gathering->circles[p] || part->shape->kind == PART_LOOP;
    for (Value m = 0; cyclic && m < part->shape->member_count; m++) {
      const Equation *e = equation(schedule->equations, part->origin[m]);
      if (e->op == OP_DECIMATE) return e;
      if (e->clock != schedule->parts.items[first].clock) crossing = e;
    }
  }
  return crossing;
}

bool schedule_tasks(Schedule *schedule, Arena *arena, Arena *scratch, bool lanes,
                    const Graph *graph, Report *report) {
  Gathering gathering = {.schedule = schedule,
                         .arena = arena,
                         .scratch = scratch,
                         .circles = NEW(scratch, bool, schedule->parts.count),
                         .read_soon = NEW(scratch, bool, schedule->parts.count),
                         .in_lanes = NEW(scratch, bool, schedule->parts.count)};
  Teams teams = teams_of_cycles(&gathering);
  const Equation *crossing = find_crossing(&gathering, &teams);
  if (crossing) {
    const Location where = graph->nodes.items[crossing->node].location;
    if (crossing->op == OP_DECIMATE)
      report_error(report, where,
                   "a loop crosses the border of oversample, whose filters work a block at a time; "
                   "move the whole loop inside, or give it a delay of more than %d samples",
                   BLOCK + 1);
    else
      report_error(report, where,
                   "a buffer that is recorded is used both inside oversample and outside it");
    return false;
  }
  if (lanes) teams = teams_in_lanes(&gathering, &teams);
  teams = teams_fused(&gathering, &teams);
  for (uint32_t team = 0; team < teams.count; team++)
    add_task(&gathering, digraph_edges(&teams.members, team));
  return true;
}
