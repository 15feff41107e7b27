// Graphs whose nodes carry a tag that the matcher cannot see. A tag that is in both graphs marks
// the same node, before and after an edit.
#pragma once

// clang-format off
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
// clang-format on

#include "engine/graph/match.h"

// All but MIX, which takes a list, have two arguments. KEY's first is an ordinal.
typedef enum { OSC, NOISE, FILTER, ECHO, SHAPER, GAIN, ENVELOPE, WIRE, ADD, KEY, MIX, KINDS } Kind;

enum { UNTAGGED };

typedef struct {
  Graph *graph;
  Indices tags;  // by node
} Sketch;

Sketch sketch_create(void);

static inline Source number(double value) { return (Source){.node = NONE, .number = value}; }
Source put(Sketch *sketch, uint32_t tag, Kind kind, Source first, Source second);
Source put_mix(Sketch *sketch, uint32_t tag, const Source *sources, uint32_t count);
Source put_output(Sketch *sketch, Source source);
Node *node_at(const Sketch *sketch, Source source);

// The result of graph_match, in the arena of `after`, once it is seen to keep that header's word.
const uint32_t *checked_match(const Sketch *before, const Sketch *after);

// The nodes whose tag is in both graphs but which were not matched to it. Destroys both.
uint32_t count_lost(Sketch *before, Sketch *after);
