// Most variables only scale another, or are read only once. Writing those into their readers never
// adds a link, and leaves about one variable for each state.
#include "engine/analysis/system.h"

// A variable, scaled and delayed.
typedef struct {
  uint32_t variable;
  Link link;
} Echo;

static Echo through(Link link, Echo echo) {
  return (Echo){echo.variable, {link.gain * echo.link.gain, link.delay + echo.link.delay}};
}

static bool is_alias(const System *system, uint32_t v) {
  return v != system->output && digraph_edges(&system->edges, v).count == 1;
}

// By variable: what it is in terms of one that is no alias. Aliases alone form no loop, since the
// input reaches every loop.
static Echo *resolve_aliases(Arena *arena, const System *system) {
  Echo *echoes = NEW(arena, Echo, system->count);
  for (uint32_t v = 0; v < system->count; v++)
    echoes[v] = (Echo){is_alias(system, v) ? NONE : v, {1, 0}};
  Indices chain = {0};
  for (uint32_t v = 0; v < system->count; v++) {
    uint32_t end = v;
    for (; echoes[end].variable == NONE; end = digraph_edges(&system->edges, end).items[0])
      PUSH(arena, chain, end);
    while (chain.count) {
      const uint32_t alias = chain.items[--chain.count];
      echoes[alias] = through(*system_links(system, alias), echoes[end]);
      end = alias;
    }
  }
  return echoes;
}

static uint32_t *number_shared(Arena *arena, const System *system, const Echo *echoes) {
  uint32_t *readers = NEW(arena, uint32_t, system->count);
  for (uint32_t v = 0; v < system->count; v++) {
    const Span needs = digraph_edges(&system->edges, v);
    for (uint32_t k = 0; !is_alias(system, v) && k < needs.count; k++)
      readers[echoes[needs.items[k]].variable]++;
  }
  uint32_t *numbers = arena_indices(arena, system->count), count = 0;
  for (uint32_t v = 0; v < system->count; v++)
    if (readers[v] > 1 || v == system->input || v == system->output) numbers[v] = count++;
  return numbers;
}

System system_condense(Arena *arena, const System *system) {
  Arena scratch = {.escape = arena->escape};
  const Echo *echoes = resolve_aliases(&scratch, system);
  const uint32_t *numbers = number_shared(&scratch, system, echoes);
  System small = {.input = numbers[system->input], .output = numbers[system->output]};
  LIST(Echo) pending = {0};
  for (uint32_t v = 0; v < system->count; v++) {
    if (numbers[v] == NONE) continue;
    PUSH(&scratch, pending, (Echo){v, {1, 0}});
    while (pending.count) {
      const Echo sum = pending.items[--pending.count];
      const Span needs = digraph_edges(&system->edges, sum.variable);
      for (uint32_t k = 0; k < needs.count; k++) {
        const Link link = system_links(system, sum.variable)[k];
        const Echo term = through(sum.link, through(link, echoes[needs.items[k]]));
        if (numbers[term.variable] == NONE) {
          PUSH(&scratch, pending, term);
          continue;
        }
        digraph_add_edge(arena, &small.edges, numbers[term.variable]);
        PUSH(arena, small.links, term.link);
      }
    }
    digraph_end_vertex(arena, &small.edges);
    small.count++;
  }
  arena_free(&scratch);
  small.loops = digraph_components(arena, &small.edges);
  return small;
}
