#include "tests/match/sketch.h"

#include "engine/base/hash.h"

static const Parameter two[] = {{.name = "first"}, {.name = "second"}};
static const Parameter counted[] = {{.name = "first", .ordinal = true}, {.name = "second"}};
static const Parameter list[] = {{.name = "list", .takes = TAKES_SIGNALS}};

#define TYPE(kind) [kind] = {.name = #kind, .parameters = two, .parameter_count = 2}
static const NodeType types[KINDS] = {
    TYPE(OSC),
    TYPE(NOISE),
    TYPE(FILTER),
    TYPE(ECHO),
    TYPE(SHAPER),
    TYPE(GAIN),
    TYPE(WIRE),
    TYPE(ENVELOPE),
    TYPE(ADD),
    [KEY] = {.name = "KEY", .parameters = counted, .parameter_count = 2},
    [MIX] = {.name = "MIX", .parameters = list, .parameter_count = 1},
};

Sketch sketch_create(void) {
  const Sketch sketch = {.graph = graph_create("sketch", 48000)};
  assert_non_null(sketch.graph);
  return sketch;
}

Node *node_at(const Sketch *sketch, Source source) {
  return &sketch->graph->nodes.items[source.node];
}

static Source put_bare(Sketch *sketch, uint32_t tag, Kind kind) {
  PUSH(&sketch->graph->arena, sketch->tags, tag);
  const Location line = {"sketch", sketch->tags.count};
  return (Source){.node = graph_add(sketch->graph, &types[kind], line)};
}

Source put(Sketch *sketch, uint32_t tag, Kind kind, Source first, Source second) {
  const Source made = put_bare(sketch, tag, kind);
  node_at(sketch, made)->arguments[0].source = first;
  node_at(sketch, made)->arguments[1].source = second;
  return made;
}

Source put_mix(Sketch *sketch, uint32_t tag, const Source *sources, uint32_t count) {
  const Source made = put_bare(sketch, tag, MIX);
  Argument *argument = node_at(sketch, made)->arguments;
  argument->sources = arena_copy(&sketch->graph->arena, sources, count, sizeof *sources);
  argument->count = count;
  return made;
}

Source put_output(Sketch *sketch, Source source) {
  PUSH(&sketch->graph->arena, sketch->graph->outputs, source);
  return source;
}

const uint32_t *checked_match(const Sketch *before, const Sketch *after) {
  Arena *arena = &after->graph->arena;
  const uint32_t *matches = graph_match(arena, before->graph, after->graph);
  bool *taken = NEW(arena, bool, before->tags.count);
  for (uint32_t n = 0; n < after->tags.count; n++) {
    if (matches[n] == NONE) continue;
    assert_true(matches[n] < before->tags.count);
    assert_false(taken[matches[n]]);
    taken[matches[n]] = true;
    const Node *a = &before->graph->nodes.items[matches[n]], *b = &after->graph->nodes.items[n];
    assert_ptr_equal(a->type, b->type);
    assert_int_equal(a->clock, b->clock);
    if (a->name && b->name) assert_string_equal(a->name, b->name);
  }
  return matches;
}

uint32_t count_lost(Sketch *before, Sketch *after) {
  const uint32_t *matches = checked_match(before, after);
  HashTable node_of_tag = {0};
  for (uint32_t n = 0; n < before->tags.count; n++)
    if (before->tags.items[n] != UNTAGGED)
      *hash_slot(&before->graph->arena, &node_of_tag, hash_mix(0, before->tags.items[n])) = n;
  uint32_t lost = 0;
  for (uint32_t n = 0; n < after->tags.count; n++) {
    const uint32_t expected = hash_find(&node_of_tag, hash_mix(0, after->tags.items[n]));
    lost += expected != NONE && matches[n] != expected;
  }
  graph_destroy(before->graph);
  graph_destroy(after->graph);
  return lost;
}
