// Parts meet in delay lines and buffers too. If a cycle through those can close within a block, its
// parts must share a task, which then advances no further than the shortest delay at a time.
#include "engine/limits.h"
#include "engine/schedule/teams.h"

double least_age(const Equations *equations, const Equation *reader) {
  if (reader->op == OP_TAIL) return BLOCK;
  return reader->op == OP_TAP ? fmax(equations_range(equations, reader->in[1]).low, 1) : 1;
}

// The readers and writers of a buffer all need each other. Each table has a vertex for that, after
// those of the parts.
static Digraph connect(const Gathering *gathering, bool long_delays) {
  const Schedule *schedule = gathering->schedule;
  const Equations *equations = schedule->equations;
  Arena *scratch = gathering->scratch;
  Indices *users = NEW(scratch, Indices, equations->tables.count);
  bool *stored = NEW(scratch, bool, equations->list.count);
  for (uint32_t i = 0; i < equations->stores.count; i++)
    stored[equation(equations, equations->stores.items[i])->in[0]] = true;

  Digraph edges = {0};
  for (uint32_t p = 0; p < schedule->parts.count; p++) {
    const Part *part = &schedule->parts.items[p];
    const Span needs = digraph_edges(&schedule->needs, p);
    for (uint32_t i = 0; i < needs.count; i++) digraph_add_edge(scratch, &edges, needs.items[i]);
    for (Value m = 0; part->shape->memories.count && m < part->shape->member_count; m++) {
      const Equation *e = equation(equations, part->origin[m]);
      if (op_reads_line(e->op)) {
        const uint32_t writer = schedule->part_of[e->in[0]];
        const bool is_short = least_age(equations, e) < BLOCK << e->clock;
        gathering->read_soon[writer] |= is_short;
        if (is_short || long_delays) digraph_add_edge(scratch, &edges, writer);
      }
      if ((e->op != OP_LOOKUP && e->op != OP_STORE) || !stored[e->in[0]]) continue;
      const uint32_t table = equation(equations, e->in[0])->index;
      digraph_add_edge(scratch, &edges, schedule->parts.count + table);
      PUSH(scratch, users[table], p);
    }
    digraph_end_vertex(scratch, &edges);
  }
  for (uint32_t table = 0; table < equations->tables.count; table++) {
    for (uint32_t i = 0; i < users[table].count; i++)
      digraph_add_edge(scratch, &edges, users[table].items[i]);
    digraph_end_vertex(scratch, &edges);
  }
  return edges;
}

// A light loop through a long delay, such as a comb, is best run in one pass as well.
static bool is_worth_joining(const Gathering *gathering, Span members) {
  const Schedule *schedule = gathering->schedule;
  uint32_t weight = 0;
  for (uint32_t i = 0; i < members.count; i++) {
    const uint32_t p = members.items[i];
    if (p >= schedule->parts.count || gathering->circles[p] || gathering->read_soon[p])
      return false;
    if (schedule->parts.items[p].clock != schedule->parts.items[members.items[0]].clock ||
        part_method(gathering, p)->kind == METHOD_FRAMES)
      return false;
    weight += part_method(gathering, p)->weight;
  }
  return weight <= MOST_FUSED_WEIGHT;
}

Teams teams_of_cycles(Gathering *gathering) {
  Arena *scratch = gathering->scratch;
  const uint32_t count = gathering->schedule->parts.count;
  gathering->needs = connect(gathering, false);
  const Components tight = digraph_components(scratch, &gathering->needs);
  for (uint32_t p = 0; p < count; p++) gathering->circles[p] = tight.cyclic[tight.of[p]];

  const Digraph all = connect(gathering, true);
  const Components loose = digraph_components(scratch, &all);
  for (uint32_t c = 0; c < loose.count; c++) {
    const Span members = digraph_edges(&loose.members, c);
    if (!loose.cyclic[c] || !is_worth_joining(gathering, members)) continue;
    for (uint32_t i = 1; i < members.count; i++)
      tight.of[members.items[i]] = tight.of[members.items[0]];
  }
  return teams_from_labels(gathering, tight.of, tight.count);
}
