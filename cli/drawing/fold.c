// Nodes of one type from one line start out alike, whatever their numbers. They are then told apart
// by what they read and what reads them, again and again until no more come apart.
#include "cli/drawing/fold.h"

#include "engine/base/hash.h"

enum {
  SHORTEST_SERIES = 4,
  MOST_WORK = 20000000,  // rounds times wires, about a second; past it nothing is folded
};

typedef struct {
  uint32_t source, reader;
  uint32_t outlet, parameter;
} Wire;

typedef LIST(Wire) Wires;

static void add_wire(Arena *arena, Wires *wires, Source source, uint32_t reader, uint32_t inlet) {
  if (source.node != NONE) PUSH(arena, *wires, (Wire){source.node, reader, source.output, inlet});
}

// The items of a list share their parameter, so their order does not count.
static Wires wires_of(Arena *arena, const Graph *graph) {
  Wires wires = {0};
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint32_t i = 0; i < node->type->parameter_count; i++) {
      const Argument *argument = &node->arguments[i];
      add_wire(arena, &wires, argument->source, n, i);
      for (uint32_t k = 0; argument->sources && k < argument->count; k++)
        add_wire(arena, &wires, argument->sources[k], n, i);
    }
  }
  return wires;
}

static uint64_t kind_of(const Node *node, uint64_t mark) {
  uint64_t kind = hash_mix(hash_mix(mark, node->clock), node->location.line);
  kind =
      hash_text(hash_text(kind, node->type->name), node->location.file ? node->location.file : "");
  if (node->maker) kind = hash_text(kind, node->maker);
  for (uint32_t i = 0; i < node->type->parameter_count; i++) {
    const Takes takes = node->type->parameters[i].takes;
    if (takes == TAKES_CHOICE || takes == TAKES_FLAG)
      kind = hash_number(kind, node->arguments[i].source.number);
  }
  return kind;
}

// By node: the first node of its unit. A series is one unit, or each of its members would differ by
// its place, and so would the voices that it adds up.
static uint32_t *find_units(Arena *arena, const Graph *graph, const Wires *wires,
                            const uint64_t *kinds) {
  const Node *nodes = graph->nodes.items;
  const uint32_t count = graph->nodes.count;
  uint32_t *first = NEW(arena, uint32_t, count), *length = NEW(arena, uint32_t, count);
  for (uint32_t n = 0; n < count; n++) first[n] = nodes[n].same_call ? first[n - 1] : n;
  for (uint32_t i = 0; i < wires->count; i++) {
    const uint32_t source = wires->items[i].source, reader = wires->items[i].reader;
    if (source < reader && !nodes[reader].maker && kinds[source] == kinds[reader])
      first[reader] = first[source];
  }
  for (uint32_t n = 0; n < count; n++) length[first[n]]++;
  for (uint32_t n = 0; n < count; n++)
    if (!nodes[n].maker && length[first[n]] < SHORTEST_SERIES) first[n] = n;
  return first;
}

// Each sort of neighbour counts once, however many of it there are.
static void note_neighbour(Arena *arena, HashTable *seen, uint64_t *next, uint32_t node,
                           uint64_t neighbour) {
  uint32_t *slot = hash_slot(arena, seen, hash_mix(neighbour, node));
  if (*slot == NONE) next[node] += neighbour;
  *slot = 0;
}

// One round. It gives each node its box, and returns how many boxes there are.
static uint32_t tell_apart(const Wires *wires, uint32_t count, const uint32_t *first,
                           uint64_t *kinds, Folding *folding) {
  Arena scratch = {0};
  HashTable seen = {0}, boxes = {0};
  uint64_t *next = NEW(&scratch, uint64_t, count);
  for (uint32_t i = 0; i < wires->count; i++) {
    const Wire *wire = &wires->items[i];
    const uint32_t source = first[wire->source], reader = first[wire->reader];
    const uint64_t way = hash_mix(wire->outlet, folding->unit[reader] > 1 ? 0 : wire->parameter);
    note_neighbour(&scratch, &seen, next, reader, hash_mix(hash_mix(way, 0), kinds[source]));
    note_neighbour(&scratch, &seen, next, source, hash_mix(hash_mix(way, 1), kinds[reader]));
  }
  uint32_t box_count = 0;
  for (uint32_t n = 0; n < count; n++) {
    kinds[n] = first[n] == n ? hash_mix(kinds[n], next[n]) : kinds[first[n]];
    uint32_t *box = hash_slot(&scratch, &boxes, kinds[n]);
    if (*box == NONE) *box = n;
    folding->box[n] = *box;
    box_count += *box == n;
  }
  arena_free(&scratch);
  return box_count;
}

static bool fold(Arena *arena, const Graph *graph, const uint64_t *marks, Folding *folding) {
  const uint32_t count = graph->nodes.count;
  const Wires wires = wires_of(arena, graph);
  uint64_t *kinds = NEW(arena, uint64_t, count);
  for (uint32_t n = 0; n < count; n++) kinds[n] = kind_of(&graph->nodes.items[n], marks[n]);
  const uint32_t *first = find_units(arena, graph, &wires, kinds);
  for (uint32_t n = 0; n < count; n++) {
    folding->unit[first[n]]++;
    if (first[n] != n) kinds[first[n]] = hash_mix(kinds[first[n]], kinds[n]);
  }
  for (uint32_t n = 0; n < count; n++) folding->unit[n] = folding->unit[first[n]];
  for (uint32_t channel = 0; channel < graph->outputs.count; channel++) {
    const uint32_t n = graph->outputs.items[channel].node;
    if (n != NONE) kinds[first[n]] = hash_mix(kinds[first[n]], channel);
  }
  for (uint32_t work = 0, before = 0; work < MOST_WORK; work += wires.count) {
    const uint32_t boxes = tell_apart(&wires, count, first, kinds, folding);
    if (boxes == before) return true;
    before = boxes;
  }
  return false;
}

Folding fold_nodes(Arena *arena, const Graph *graph, const uint64_t *marks) {
  const uint32_t count = graph->nodes.count;
  Folding folding = {.box = NEW(arena, uint32_t, count), .unit = NEW(arena, uint32_t, count)};
  if (!marks || !fold(arena, graph, marks, &folding))
    for (uint32_t n = 0; n < count; n++) {
      folding.box[n] = n;
      folding.unit[n] = 1;
    }
  folding.members = digraph_buckets(arena, folding.box, count, count);
  return folding;
}
