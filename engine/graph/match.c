// Matching goes from strong evidence to weak. A rule looks at some of the nodes that are still
// free, and pairs two when they alone share a trait. Each new pair is a place to look from, and the
// stronger rules get to use it before a weaker one goes on. Every rule visits a pair once and looks
// only so far from it, which keeps the time near linear.
#include "engine/graph/match.h"

#include <stdlib.h>

#include "engine/base/hash.h"
#include "engine/graph/traits.h"

typedef enum {
  NAMED,    // the nodes whose name both graphs have
  RARE,     // all nodes, and a trait must be theirs alone even among those already paired
  ALL,      // all nodes
  TWINS,    // all nodes, and those that nothing has told apart are paired in their order
  FED,      // the nodes whose first signal is a pair: its sound goes through them
  READERS,  // the nodes that read a pair in any way
  INPUTS,   // the nodes that a pair reads; the outputs are the first pair
} Scope;

typedef struct {
  Scope scope;
  Trait trait;
  bool far;      // looks through free nodes, which an edit may have inserted; the nearest counts
  bool by_port;  // the way there must leave the pair by the same outlet or inlet
} Rule;

// State comes from upstream, so readers go before inputs. Ports come late, because a new voice
// moves the others along in a sum.
static const Rule rules[] = {
    {NAMED, .trait = TRAIT_KIND},
    {RARE, .trait = TRAIT_UPSTREAM},
    {READERS, .trait = TRAIT_UPSTREAM},
    {INPUTS, .trait = TRAIT_UPSTREAM},
    {RARE, .trait = TRAIT_SETTINGS},

    {FED, .trait = TRAIT_SETTINGS},
    {FED, TRAIT_SETTINGS, .far = true},
    {FED, .trait = TRAIT_KIND},
    {FED, TRAIT_KIND, .far = true},

    {READERS, .trait = TRAIT_SETTINGS},
    {READERS, TRAIT_SETTINGS, .far = true},
    {READERS, TRAIT_SETTINGS, .far = true, .by_port = true},
    {INPUTS, .trait = TRAIT_SETTINGS},
    {INPUTS, TRAIT_SETTINGS, .far = true},
    {INPUTS, TRAIT_SETTINGS, .far = true, .by_port = true},
    {ALL, .trait = TRAIT_SETTINGS},

    {READERS, .trait = TRAIT_KIND},
    {INPUTS, .trait = TRAIT_KIND},
    {READERS, TRAIT_KIND, .far = true, .by_port = true},
    {INPUTS, TRAIT_KIND, .far = true, .by_port = true},
    {READERS, TRAIT_KIND, .far = true},
    {INPUTS, TRAIT_KIND, .far = true},
    {ALL, .trait = TRAIT_KIND},

    {TWINS, .trait = TRAIT_UPSTREAM},
    {TWINS, .trait = TRAIT_SETTINGS},
    {ALL, .trait = TRAIT_KIND},
};

// The links that a far look may follow: some, and more for each link of the node it starts at.
enum { FAR_LINKS = 32, FAR_LINKS_EACH = 16 };

typedef struct {
  uint64_t key, port;
  uint32_t vertex, distance;
} Candidate;

typedef LIST(Candidate) Candidates;

typedef struct {
  Arena *arena;
  GraphPair graphs;
  uint32_t *partner;               // by vertex, or NONE while it is free
  Indices pairs;                   // a vertex of each, in the order they were found
  uint32_t done[COUNT_OF(rules)];  // by rule, the pairs that it has looked from
  uint32_t *seen, look;            // by vertex, the last look that came by
  Candidates near[2], all[2];      // before, and after
} Matcher;

static bool is_local(Rule rule) { return rule.scope >= FED; }

static bool may_match(const Node *a, const Node *b) {
  if (!a || !b) return a == b;
  return a->type == b->type && a->clock == b->clock &&
         !(a->name && b->name && strcmp(a->name, b->name) != 0);
}

static void join(Matcher *matcher, uint32_t before, uint32_t after) {
  const Vertex *vertices = matcher->graphs.vertices.items;
  if (!may_match(vertices[before].node, vertices[after].node)) return;
  matcher->partner[before] = after;
  matcher->partner[after] = before;
  PUSH(matcher->arena, matcher->pairs, before);
}

static int compare_candidates(const void *first, const void *second) {
  const Candidate *a = first, *b = second;
  if (a->key != b->key) return a->key < b->key ? -1 : 1;
  if (a->distance != b->distance) return a->distance < b->distance ? -1 : 1;
  return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

// Drops the candidates that have no like in the other graph, and sorts the rest. False if none.
static bool sort_by_key(const Matcher *matcher, Rule rule, Candidates *side) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < side->count; i++) {
    Candidate c = side->items[i];
    const Vertex *vertex = &matcher->graphs.vertices.items[c.vertex];
    if (!vertex->shared[rule.trait]) continue;
    c.key = hash_mix(vertex->traits[rule.trait], rule.by_port ? c.port : 0);
    side->items[kept++] = c;
  }
  if (kept > 1) qsort(side->items, kept, sizeof(Candidate), compare_candidates);
  side->count = kept;
  return kept > 0;
}

// Whether the candidate is nearer than every other with its key.
static bool stands_out(const Candidates *side, uint32_t i) {
  const Candidate *c = &side->items[i];
  if (i > 0 && c[-1].key == c->key) return false;
  return i + 1 == side->count || c[1].key != c->key || c[1].distance > c->distance;
}

// Moves both places on to the next free candidates with one key. False at the end.
static bool next_alike(const Matcher *matcher, const Candidates sides[2], uint32_t at[2]) {
  while (at[0] < sides[0].count && at[1] < sides[1].count) {
    const Candidate *a = &sides[0].items[at[0]], *b = &sides[1].items[at[1]];
    if (a->key < b->key || matcher->partner[a->vertex] != NONE)
      at[0]++;
    else if (b->key < a->key || matcher->partner[b->vertex] != NONE)
      at[1]++;
    else
      return true;
  }
  return false;
}

static void join_unique(Matcher *matcher, const Candidates sides[2]) {
  for (uint32_t at[2] = {0}; next_alike(matcher, sides, at); at[0]++, at[1]++)
    if (stands_out(&sides[0], at[0]) && stands_out(&sides[1], at[1]))
      join(matcher, sides[0].items[at[0]].vertex, sides[1].items[at[1]].vertex);
}

static Span links_of(const Matcher *matcher, Rule rule, uint32_t vertex) {
  const GraphPair *graphs = &matcher->graphs;
  return digraph_edges(rule.scope != INPUTS ? &graphs->readers : &graphs->inputs, vertex);
}

static void step_from(Matcher *matcher, Rule rule, Candidate from, Candidates *found) {
  const Span links = links_of(matcher, rule, from.vertex);
  for (uint32_t i = 0; i < links.count; i++) {
    const Link *link = &matcher->graphs.links.items[links.items[i]];
    if (rule.scope == FED && !link->first) continue;
    const uint32_t vertex = rule.scope != INPUTS ? link->reader : link->source;
    if (matcher->partner[vertex] != NONE || matcher->seen[vertex] == matcher->look) continue;
    matcher->seen[vertex] = matcher->look;
    const uint64_t port = rule.scope != INPUTS ? link->outlet : link->inlet;
    PUSH(matcher->arena, *found,
         (Candidate){0, from.distance ? from.port : port, vertex, from.distance + 1});
  }
}

// Breadth first, and a whole distance or none of it, so that no node seems alone by accident.
static void look_around(Matcher *matcher, Rule rule, uint32_t start, Candidates *found) {
  found->count = 0;
  matcher->look++;
  step_from(matcher, rule, (Candidate){.vertex = start}, found);
  const size_t allowed = FAR_LINKS + FAR_LINKS_EACH * (size_t)found->count;
  size_t followed = 0;
  for (uint32_t next = 0; rule.far && next < found->count;) {
    const uint32_t end = found->count;
    for (uint32_t i = next; i < end; i++)
      followed += links_of(matcher, rule, found->items[i].vertex).count;
    if (followed > allowed) return;
    for (; next < end; next++) step_from(matcher, rule, found->items[next], found);
  }
}

// Runs the local rules up to `last` until they have looked from every pair.
static void spread(Matcher *matcher, uint32_t last) {
  for (uint32_t r = 0; r <= last;) {
    const uint32_t known = matcher->pairs.count;
    if (!is_local(rules[r]) || matcher->done[r] == known) {
      r++;
      continue;
    }
    const uint32_t before = matcher->pairs.items[matcher->done[r]++];
    look_around(matcher, rules[r], before, &matcher->near[0]);
    if (!sort_by_key(matcher, rules[r], &matcher->near[0])) continue;
    look_around(matcher, rules[r], matcher->partner[before], &matcher->near[1]);
    sort_by_key(matcher, rules[r], &matcher->near[1]);
    join_unique(matcher, matcher->near);
    if (matcher->pairs.count > known) r = 0;
  }
}

static void list_all(Matcher *matcher, Rule rule) {
  const GraphPair *graphs = &matcher->graphs;
  matcher->all[0].count = matcher->all[1].count = 0;
  for (uint32_t v = 0; v < graphs->vertices.count; v++) {
    if (rule.scope != RARE && matcher->partner[v] != NONE) continue;
    if (rule.scope == NAMED && !graphs->vertices.items[v].named) continue;
    Candidates *side = &matcher->all[v >= graphs->first_after];
    PUSH(matcher->arena, *side, (Candidate){.vertex = v});
  }
  if (sort_by_key(matcher, rule, &matcher->all[0])) sort_by_key(matcher, rule, &matcher->all[1]);
}

// Each choice spreads before the next is made, so that a voice's nodes stay together.
static void join_twins(Matcher *matcher, uint32_t r) {
  const Candidates *sides = matcher->all;
  for (uint32_t at[2] = {0}; next_alike(matcher, sides, at); at[0]++, at[1]++) {
    join(matcher, sides[0].items[at[0]].vertex, sides[1].items[at[1]].vertex);
    spread(matcher, r);
  }
}

static void apply_rules(Matcher *matcher) {
  const GraphPair *graphs = &matcher->graphs;
  join(matcher, graphs->first_after - 1, graphs->vertices.count - 1);
  for (uint32_t r = 0; r < COUNT_OF(rules); r++) {
    if (!is_local(rules[r])) list_all(matcher, rules[r]);
    if (rules[r].scope == TWINS)
      join_twins(matcher, r);
    else if (!is_local(rules[r]))
      join_unique(matcher, matcher->all);
    spread(matcher, r);
  }
}

static bool same_wiring(const GraphPair *graphs) {
  const uint32_t shift = graphs->first_after, links = graphs->links.count / 2;
  if (graphs->vertices.count != 2 * shift || graphs->links.count != 2 * links) return false;
  for (const Vertex *a = graphs->vertices.items; a < graphs->vertices.items + shift; a++)
    if (a->traits[TRAIT_KIND] != a[shift].traits[TRAIT_KIND] || !may_match(a->node, a[shift].node))
      return false;
  for (uint32_t i = 0; i < links; i++) {
    const Link *a = &graphs->links.items[i], *b = a + links;
    if (a->source + shift != b->source || a->reader + shift != b->reader || a->inlet != b->inlet)
      return false;
  }
  return true;
}

// Whether the nodes of some kind have only traded their settings, as reordered voices do.
static bool settings_traded(Arena *arena, const GraphPair *graphs) {
  HashTable kinds = {0};
  uint64_t *balances = NEW(arena, uint64_t, graphs->first_after);  // by kind
  uint32_t count = 0;
  for (uint32_t v = 0; v < graphs->first_after; v++) {
    const Vertex *a = &graphs->vertices.items[v], *b = a + graphs->first_after;
    if (a->traits[TRAIT_SETTINGS] == b->traits[TRAIT_SETTINGS]) continue;
    uint32_t *kind = hash_slot(arena, &kinds, a->traits[TRAIT_KIND]);
    if (*kind == NONE) *kind = count++;
    balances[*kind] += a->traits[TRAIT_SETTINGS] - b->traits[TRAIT_SETTINGS];
  }
  for (uint32_t i = 0; i < count; i++)
    if (!balances[i]) return true;
  return false;
}

uint32_t *graph_match(Arena *arena, const Graph *before, const Graph *after) {
  uint32_t *matches = NEW(arena, uint32_t, after->nodes.count);
  Arena scratch = {.escape = arena->escape};
  Matcher matcher = {.arena = &scratch, .graphs = graph_pair(&scratch, before, after)};
  const GraphPair *graphs = &matcher.graphs;
  matcher.partner = arena_indices(&scratch, graphs->vertices.count);
  matcher.seen = NEW(&scratch, uint32_t, graphs->vertices.count);
  // When only numbers were edited each node stays in its place, even if it now has a number that
  // another had, as in a transposed chord.
  const bool in_place = same_wiring(graphs) && !settings_traded(&scratch, graphs);
  if (!in_place) apply_rules(&matcher);
  for (uint32_t n = 0; n < after->nodes.count; n++)
    matches[n] = in_place ? n : matcher.partner[graphs->first_after + n];
  arena_free(&scratch);
  return matches;
}
