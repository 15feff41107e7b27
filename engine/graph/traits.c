#include "engine/graph/traits.h"

#include "engine/base/hash.h"

// Nodes in a loop all depend on each other, so they differ only by what is this near to them.
enum { LOOP_ROUNDS = 4 };

static void add_link(Arena *arena, GraphPair *pair, uint32_t base, Source source, uint64_t inlet) {
  if (source.node == NONE) return;
  const uint32_t reader = pair->vertices.count, count = pair->links.count;
  const bool first = !count || pair->links.items[count - 1].reader != reader;
  PUSH(arena, pair->links, (Link){base + source.node, reader, source.output, first, inlet});
}

static void add_graph(Arena *arena, GraphPair *pair, const Graph *graph) {
  const uint32_t base = pair->vertices.count;
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint64_t i = 0; i < node->type->parameter_count; i++) {
      const Argument *argument = &node->arguments[i];
      add_link(arena, pair, base, argument->source, i << 32);
      for (uint32_t k = 0; argument->sources && k < argument->count; k++)
        add_link(arena, pair, base, argument->sources[k], i << 32 | k);
    }
    PUSH(arena, pair->vertices, (Vertex){.node = node});
  }
  for (uint32_t channel = 0; channel < graph->outputs.count; channel++)
    add_link(arena, pair, base, graph->outputs.items[channel], channel);
  PUSH(arena, pair->vertices, (Vertex){0});
}

static Digraph links_by(Arena *arena, const GraphPair *pair, bool reader) {
  uint32_t *ends = NEW(arena, uint32_t, pair->links.count);
  for (uint32_t i = 0; i < pair->links.count; i++)
    ends[i] = reader ? pair->links.items[i].reader : pair->links.items[i].source;
  return digraph_buckets(arena, ends, pair->links.count, pair->vertices.count);
}

static uint64_t kind_of(const Node *node, bool with_name) {
  const uint64_t kind = hash_text(node->clock, node->type->name);
  return with_name ? hash_text(kind, node->name) : kind;
}

// A name that only one graph has says nothing, so that naming a node keeps its state.
static void find_shared_names(Arena *arena, GraphPair *pair) {
  HashTable names[2] = {0};
  for (uint32_t v = 0; v < pair->vertices.count; v++) {
    const Node *node = pair->vertices.items[v].node;
    if (node && node->name)
      *hash_slot(arena, &names[v >= pair->first_after], kind_of(node, true)) = v;
  }
  for (uint32_t v = 0; v < pair->vertices.count; v++) {
    Vertex *vertex = &pair->vertices.items[v];
    vertex->named = vertex->node && vertex->node->name &&
                    hash_find(&names[v < pair->first_after], kind_of(vertex->node, true)) != NONE;
  }
}

static uint64_t hash_source(uint64_t hash, Source source) {
  return source.node == NONE ? hash_number(hash, source.number) : hash_mix(hash, NONE);
}

static uint64_t hash_argument(uint64_t hash, const Parameter *parameter, const Argument *argument) {
  if (parameter->ordinal) return hash;
  if (parameter->presence == SWITCH) hash = hash_mix(hash, argument->given);
  if (argument->text) return hash_text(hash, argument->text);  // a sound is known by its path
  for (uint32_t k = 0; argument->numbers && k < argument->count; k++)
    hash = hash_number(hash, argument->numbers[k]);
  for (uint32_t k = 0; argument->sources && k < argument->count; k++)
    hash = hash_source(hash, argument->sources[k]);
  return hash_source(hash, argument->source);
}

static void find_own_traits(Vertex *vertex) {
  const Node *node = vertex->node;
  uint64_t hash = vertex->traits[TRAIT_KIND] = kind_of(node, vertex->named);
  for (uint32_t i = 0; i < node->type->parameter_count; i++)
    hash = hash_argument(hash, &node->type->parameters[i], &node->arguments[i]);
  vertex->traits[TRAIT_SETTINGS] = hash;
}

static uint64_t hash_inputs(const GraphPair *pair, uint32_t v) {
  uint64_t hash = pair->vertices.items[v].traits[TRAIT_SETTINGS];
  const Span links = digraph_edges(&pair->inputs, v);
  for (uint32_t i = 0; i < links.count; i++) {
    const Link *link = &pair->links.items[links.items[i]];
    hash = hash_mix(hash, pair->vertices.items[link->source].traits[TRAIT_UPSTREAM] + link->outlet);
  }
  return hash;
}

// All members of a loop advance together, so the order in which they were made has no say.
static void hash_component(GraphPair *pair, Span members, uint32_t rounds, uint64_t *next) {
  for (uint32_t round = 0; round < rounds; round++) {
    uint64_t whole = 0;
    for (uint32_t i = 0; i < members.count; i++)
      whole += next[i] = hash_inputs(pair, members.items[i]);
    for (uint32_t i = 0; i < members.count; i++)
      pair->vertices.items[members.items[i]].traits[TRAIT_UPSTREAM] = hash_mix(next[i], whole);
  }
}

static void find_upstream_traits(Arena *arena, GraphPair *pair) {
  Digraph needs = {0};
  for (uint32_t v = 0; v < pair->vertices.count; v++) {
    const Span links = digraph_edges(&pair->inputs, v);
    for (uint32_t i = 0; i < links.count; i++)
      digraph_add_edge(arena, &needs, pair->links.items[links.items[i]].source);
    digraph_end_vertex(arena, &needs);
  }
  const Components components = digraph_components(arena, &needs);
  uint64_t *next = NEW(arena, uint64_t, pair->vertices.count);
  for (uint32_t c = 0; c < components.count; c++)
    hash_component(pair, digraph_edges(&components.members, c),
                   components.cyclic[c] ? LOOP_ROUNDS : 1, next);
}

static void find_shared_traits(Arena *arena, GraphPair *pair, Trait trait) {
  Vertex *vertices = pair->vertices.items;
  HashTable first_with = {0};
  for (uint32_t v = pair->first_after; v--;)
    *hash_slot(arena, &first_with, vertices[v].traits[trait]) = v;
  for (uint32_t v = pair->first_after; v < pair->vertices.count; v++) {
    const uint32_t alike = hash_find(&first_with, vertices[v].traits[trait]);
    if (alike != NONE) vertices[v].shared[trait] = vertices[alike].shared[trait] = true;
  }
  for (uint32_t v = 0; v < pair->first_after; v++)
    vertices[v].shared[trait] =
        vertices[hash_find(&first_with, vertices[v].traits[trait])].shared[trait];
}

GraphPair graph_pair(Arena *arena, const Graph *before, const Graph *after) {
  GraphPair pair = {0};
  add_graph(arena, &pair, before);
  pair.first_after = pair.vertices.count;
  add_graph(arena, &pair, after);
  pair.inputs = links_by(arena, &pair, true);
  pair.readers = links_by(arena, &pair, false);
  find_shared_names(arena, &pair);
  for (uint32_t v = 0; v < pair.vertices.count; v++)
    if (pair.vertices.items[v].node) find_own_traits(&pair.vertices.items[v]);
  find_upstream_traits(arena, &pair);
  for (Trait trait = 0; trait < TRAIT_COUNT; trait++) find_shared_traits(arena, &pair, trait);
  return pair;
}
