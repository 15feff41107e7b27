#include "lua/hints/bounds.h"

#include <math.h>
#include <string.h>

static const Bounds unbounded = {-INFINITY, INFINITY, NULL};

Bounds bounds_of(const Bounds *nodes, Source source) {
  if (source.node == NONE) return (Bounds){source.number, source.number, NULL};
  return source.output == 0 ? nodes[source.node] : unbounded;
}

static double add(double a, double b) { return a + b; }
static double subtract(double a, double b) { return a - b; }
static double multiply(double a, double b) { return a * b; }
static double divide(double a, double b) { return a / b; }
static double negate(double a) { return -a; }
static double same(double a) { return a; }
static double from_decibels(double a) { return pow(10, a / 20); }
static double from_note(double a) { return 440 * exp2((a - 69) / 12); }

// Each is at its extremes where its arguments are.
static const struct {
  const char *node;
  double (*of_one)(double);
  double (*of_two)(double, double);
} functions[] = {
    {"add", .of_two = add},           {"subtract", .of_two = subtract},
    {"multiply", .of_two = multiply}, {"divide", .of_two = divide},
    {"power", .of_two = pow},         {"min", .of_two = fmin},
    {"max", .of_two = fmax},          {"negate", .of_one = negate},
    {"exp", .of_one = exp},           {"tanh", .of_one = tanh},
    {"db", .of_one = from_decibels},  {"mtof", .of_one = from_note},
    {"smooth", .of_one = same},       {"probe", .of_one = same},
};

static Bounds at_corners(double (*function)(double, double), Bounds a, Bounds b) {
  const double corners[] = {function(a.low, b.low), function(a.low, b.high),
                            function(a.high, b.low), function(a.high, b.high)};
  Bounds result = {INFINITY, -INFINITY, a.param ? a.param : b.param};
  for (size_t i = 0; i < COUNT_OF(corners); i++) {
    if (isnan(corners[i])) return unbounded;
    result.low = fmin(result.low, corners[i]);
    result.high = fmax(result.high, corners[i]);
  }
  return result;
}

static Bounds of_function(size_t row, const Bounds *nodes, const Argument *arguments) {
  const Bounds a = bounds_of(nodes, arguments[0].source);
  if (functions[row].of_one) {
    const double first = functions[row].of_one(a.low), last = functions[row].of_one(a.high);
    return (Bounds){fmin(first, last), fmax(first, last), a.param};
  }
  const Bounds b = bounds_of(nodes, arguments[1].source);
  if (functions[row].of_two == divide && b.low <= 0 && b.high >= 0) return unbounded;
  if (functions[row].of_two == pow && a.low < 0) return unbounded;
  return at_corners(functions[row].of_two, a, b);
}

// One with no end is taken to stay at its default on that side.
static Bounds of_param(const Node *node) {
  const Argument *min = node_argument(node, "min"), *max = node_argument(node, "max");
  const double initial = node_argument(node, "default")->source.number;
  const bool has_controller = node_argument(node, "cc")->given;
  Bounds bounds = {has_controller ? 0 : initial, has_controller ? 1 : initial,
                   node_argument(node, "name")->text};
  if (min->given) bounds.low = min->source.number;
  if (max->given) bounds.high = max->source.number;
  return bounds;
}

static Bounds of_node(const Node *node, const Bounds *nodes) {
  static const char *const sounds[] = {"sine", "saw", "pulse", "triangle", "noise", "input", "sin"};
  const char *name = node->type->name;
  if (strcmp(name, "param") == 0) return of_param(node);
  for (size_t i = 0; i < COUNT_OF(sounds); i++)
    if (strcmp(name, sounds[i]) == 0) return (Bounds){-1, 1, NULL};
  for (size_t i = 0; i < COUNT_OF(functions); i++)
    if (strcmp(name, functions[i].node) == 0) return of_function(i, nodes, node->arguments);
  return unbounded;
}

const Bounds *bounds_of_nodes(Arena *arena, const Graph *graph) {
  Bounds *nodes = NEW(arena, Bounds, graph->nodes.count);
  for (uint32_t n = 0; n < graph->nodes.count; n++)
    nodes[n] = of_node(&graph->nodes.items[n], nodes);
  return nodes;
}
