// A patch as plain data: nodes, their arguments, and the signals that it returns.
#pragma once

#include <stdatomic.h>

#include "engine/base/arena.h"
#include "engine/base/digraph.h"
#include "engine/base/report.h"
#include "engine/base/shared.h"
#include "engine/graph/node_type.h"

// One output of a node, or with `node` == NONE a number.
typedef struct {
  uint32_t node, output;
  double number;
} Source;

// Which fields count depends on what the parameter takes. A flag or a choice is `source.number`.
typedef struct {
  bool given;
  uint32_t count;  // of `numbers` or `sources`
  Source source;
  const char *text;
  const double *numbers;
  const Source *sources;
} Argument;

typedef struct {
  const NodeType *type;
  Argument *arguments;  // one for each parameter
  const char *name;     // NULL if the patch gave none
  Location location;
  uint8_t clock;  // it runs at rate * 2^clock
  // For showing a node that is written in Lua as a whole:
  bool same_call;     // the call that made the node before made this one too
  const char *maker;  // the name of what was called; NULL if the patch made the node itself
} Node;

// A value that a param will be given before the first frame.
typedef struct {
  const char *name;
  double value;
} Opening;

// A node's arguments come before it in `nodes`, except those that it reads with `late_signal`.
typedef struct {
  Arena arena;  // holds all that the graph points to
  const char *path;
  double rate;
  LIST(Node) nodes;
  LIST(Source) outputs;
  LIST(Opening) openings;  // circuits start at rest for these; the last of a name counts
  LIST(Shared *) shared;   // the sounds that its arguments point into, which it holds
  void *attachment;        // whatever the host keeps with it, in `arena`
  atomic_uint guests;      // holders besides its owner
} Graph;

// NULL if there is no memory.
Graph *graph_create(const char *path, double rate);
void graph_destroy(Graph *graph);

// Keeps it alive, for reading on any thread, until one more `graph_destroy`.
Graph *graph_hold(const Graph *graph);

// Appends a node whose arguments are all at their defaults, and returns its index.
uint32_t graph_add(Graph *graph, const NodeType *type, Location location);

// NULL if the node has no parameter of that name.
Argument *node_argument(const Node *node, const char *name);

// An edge from each node to each node that it reads, in the order of its arguments.
Digraph graph_edges(Arena *arena, const Graph *graph);
