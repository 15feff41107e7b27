// Identifiers are numbers, and text from the patch appears only within quoted labels.
#include "cli/drawing/dot.h"

#include <string.h>

#include "cli/drawing/fold.h"
#include "cli/drawing/label.h"
#include "engine/analysis/groups.h"
#include "engine/base/path.h"

enum { LONGEST_TEXT = 40, NUMBERS_SHOWN = 5 };

typedef struct {
  Arena *arena;
  const Graph *graph;
  bool folded;
  const bool *heard;  // by node
  Folding folding;
  HashTable *edges;  // those drawn so far
  FILE *stream;
} Drawing;

// Graphviz gives a meaning to backslashes and to entities.
static void write_text(const Drawing *drawing, const char *text) {
  for (text = label_clean(drawing->arena, text, LONGEST_TEXT); *text; text++) {
    if (*text == '"' || *text == '\\') fputc('\\', drawing->stream);
    fputc(*text, drawing->stream);
    if (*text == '&') fputs("amp;", drawing->stream);
  }
}

static void write_numbers(const Drawing *drawing, const Argument *argument) {
  if (argument->count > NUMBERS_SHOWN) {
    fprintf(drawing->stream, "%u numbers", argument->count);
    return;
  }
  fputc('{', drawing->stream);
  for (uint32_t i = 0; i < argument->count; i++)
    fprintf(drawing->stream, "%s%.4g", i ? ", " : "", argument->numbers[i]);
  fputc('}', drawing->stream);
}

static Span box_members(const Drawing *drawing, uint32_t index) {
  return digraph_edges(&drawing->folding.members, index);
}

static bool same_text(const char *a, const char *b) { return a && b ? !strcmp(a, b) : a == b; }

// Of what is not a single number.
static bool same_contents(const Argument *a, const Argument *b) {
  if (a->count != b->count || !same_text(a->text, b->text)) return false;
  for (uint32_t k = 0; k < a->count; k++) {
    if (a->numbers && b->numbers && a->numbers[k] != b->numbers[k]) return false;
    if (a->sources && b->sources && a->sources[k].number != b->sources[k].number) return false;
  }
  return true;
}

// One argument, over all the nodes in a box.
typedef struct {
  double low, high;  // of those that are numbers; low is the greater if there is none
  bool varies;       // in its text or its list
} Spread;

static Spread spread_of(const Drawing *drawing, uint32_t index, uint32_t parameter) {
  const Node *nodes = drawing->graph->nodes.items;
  const Span members = box_members(drawing, index);
  Spread spread = {INFINITY, -INFINITY, false};
  for (uint32_t m = 0; m < members.count; m++) {
    const Argument *argument = &nodes[members.items[m]].arguments[parameter];
    spread.varies |= !same_contents(argument, &nodes[index].arguments[parameter]);
    if (argument->source.node != NONE) continue;
    spread.low = fmin(spread.low, argument->source.number);
    spread.high = fmax(spread.high, argument->source.number);
  }
  return spread;
}

// What the patch gave as other than a signal.
static void write_argument(const Drawing *drawing, uint32_t index, uint32_t which) {
  const Node *node = &drawing->graph->nodes.items[index];
  const Parameter *parameter = &node->type->parameters[which];
  const Argument *argument = &node->arguments[which];
  const Spread spread = spread_of(drawing, index, which);
  FILE *stream = drawing->stream;
  for (uint32_t i = 0; argument->sources && i < argument->count; i++)
    if (argument->sources[i].node == NONE)
      fprintf(stream, "\\n%s[%u] = %.6g%s", parameter->name, i + 1, argument->sources[i].number,
              spread.varies ? ", ..." : "");
  if (!argument->given || spread.low > spread.high || parameter->takes == TAKES_SIGNALS) return;
  const double number = spread.low;
  fprintf(stream, "\\n%s = ", parameter->name);
  switch (parameter->takes) {
    case TAKES_FLAG: fputs(number != 0 ? "true" : "false", stream); break;
    case TAKES_CHOICE: fputs(parameter->choices[(size_t)number], stream); break;
    case TAKES_TEXT: write_text(drawing, argument->text); break;
    case TAKES_SOUND: write_text(drawing, path_name(argument->text)); break;
    case TAKES_CONTENTS:
      if (argument->text)
        write_text(drawing, path_name(argument->text));
      else if (argument->numbers)
        write_numbers(drawing, argument);
      else
        fprintf(stream, "%.6g seconds", number);
      break;
    case TAKES_NUMBERS:
    case TAKES_ROWS: write_numbers(drawing, argument); break;
    default:
      fprintf(stream, "%.6g", number);
      if (spread.high > number) fprintf(stream, " to %.6g", spread.high);
      if (parameter->unit) fprintf(stream, " %s", parameter->unit);
  }
  if (spread.varies) fputs(", ...", stream);
}

static void write_place(const Drawing *drawing, Location location) {
  if (location.file && strcmp(location.file, drawing->graph->path) != 0) {
    write_text(drawing, path_name(location.file));
    fprintf(drawing->stream, ":%u", location.line);
  } else {
    fprintf(drawing->stream, "line %u", location.line);
  }
}

// The name of the node in Lua as which a node is drawn, or NULL.
static const char *maker_of(const Drawing *drawing, uint32_t index) {
  return drawing->folded ? drawing->graph->nodes.items[index].maker : NULL;
}

static void write_label(const Drawing *drawing, uint32_t index) {
  const Node *node = &drawing->graph->nodes.items[index];
  const char *maker = maker_of(drawing, index);
  const uint32_t count = box_members(drawing, index).count, unit = drawing->folding.unit[index];
  FILE *stream = drawing->stream;
  if (node->name && !maker && !node_argument(node, "name")) {
    write_text(drawing, node->name);
    fputs(": ", stream);
  }
  write_text(drawing, maker ? maker : node->type->name);
  if (count > unit) fprintf(stream, " x %u", count / unit);
  if (!maker && unit > 1) fprintf(stream, ", %u in series", unit);
  for (uint32_t i = 0; !maker && i < node->type->parameter_count; i++)
    write_argument(drawing, index, i);
  fputs("\\n", stream);
  write_place(drawing, node->location);
  if (node->clock) fprintf(stream, ", rate x %u", 1U << node->clock);
}

static void write_box(const Drawing *drawing, uint32_t index, const char *indent, bool own_loop) {
  const Span members = box_members(drawing, index);
  bool heard = false, pure = true;
  for (uint32_t m = 0; m < members.count; m++) {
    heard |= drawing->heard[members.items[m]];
    pure &= drawing->graph->nodes.items[members.items[m]].type->pure;
  }
  const bool many = members.count > (maker_of(drawing, index) ? drawing->folding.unit[index] : 1);
  fprintf(drawing->stream, "%sn%u [label=\"", indent, index);
  write_label(drawing, index);
  fprintf(drawing->stream, "\"%s%s%s%s];\n", pure ? "" : ", fillcolor=\"#dcecf7\"",
          many ? ", penwidth=2" : "", own_loop ? ", peripheries=2" : "",
          heard ? "" : ", style=\"rounded,dashed\", fontcolor=gray45");
}

// Draws those of a group's boxes that no earlier group has, unless the group is within one box.
static void write_group(const Drawing *drawing, uint32_t number, Span members, bool *drawn) {
  const uint32_t *box = drawing->folding.box;
  bool several = false, fresh = false;
  for (uint32_t m = 0; m < members.count; m++) {
    several |= box[members.items[m]] != box[members.items[0]];
    fresh |= !drawn[box[members.items[m]]];
  }
  if (!several || !fresh) return;
  fprintf(drawing->stream,
          "  subgraph cluster_%u {\n    label=\"zero-delay group\"; labeljust=l; "
          "style=\"rounded,filled\"; color=\"#d55e00\"; fillcolor=\"#fdf3ea\";\n",
          number);
  for (uint32_t m = 0; m < members.count; m++) {
    const uint32_t index = box[members.items[m]];
    if (!drawn[index]) write_box(drawing, index, "    ", false);
    drawn[index] = true;
  }
  fputs("  }\n", drawing->stream);
}

static void write_boxes(const Drawing *drawing, const NodeGroups *groups) {
  const uint32_t count = drawing->graph->nodes.count, *box = drawing->folding.box;
  bool *drawn = NEW(drawing->arena, bool, count), *loops = NEW(drawing->arena, bool, count);
  for (uint32_t g = 0; g < groups->members.ends.count; g++)
    write_group(drawing, g, digraph_edges(&groups->members, g), drawn);
  for (uint32_t n = 0; n < count; n++) loops[box[n]] |= groups->of[n] != NONE;
  for (uint32_t n = 0; n < count; n++)
    if (box[n] == n && !drawn[n]) write_box(drawing, n, "  ", loops[n]);
}

// The label names the output, unless it is the first, and the argument, unless it is NULL.
static void write_edge(const Drawing *drawing, Source source, const char *target,
                       const char *argument, bool backwards) {
  if (source.node == NONE) return;
  const NodeType *type = drawing->graph->nodes.items[source.node].type;
  const char *output = source.output || type->spread ? type->outputs[source.output].name : NULL;
  if (maker_of(drawing, source.node)) output = NULL;
  const uint32_t from = drawing->folding.box[source.node];
  const uint64_t key =
      hash_text(hash_text(hash_mix(from, source.output), target), argument ? argument : "");
  uint32_t *drawn = hash_slot(drawing->arena, drawing->edges, key);
  if (*drawn != NONE) return;
  *drawn = 0;
  fprintf(drawing->stream, "  n%u -> %s", from, target);
  if (backwards) fputs(" [constraint=false]", drawing->stream);
  if (output || argument)
    fprintf(drawing->stream, " [label=\" %s%s%s%s\"]", output ? "." : "", output ? output : "",
            output && argument ? " to " : "", argument ? argument : "");
  fputs(";\n", drawing->stream);
}

// A wire is drawn after what defines it, so the edges to its earlier readers are those that go up.
static bool feeds_back(const Drawing *drawing, Source source, uint32_t reader) {
  if (source.node == NONE) return false;
  const Node *node = &drawing->graph->nodes.items[source.node];
  const uint32_t definition = node->type->parameter_count ? node->arguments[0].source.node : NONE;
  return definition != NONE && definition > source.node && reader <= definition;
}

static void write_input(const Drawing *drawing, Source source, uint32_t reader, const char *label) {
  const uint32_t *box = drawing->folding.box;
  if (source.node == NONE) return;
  if (drawing->folding.unit[reader] > 1 && box[source.node] == box[reader]) return;
  if (maker_of(drawing, reader)) label = NULL;
  write_edge(drawing, source, arena_format(drawing->arena, "n%u", box[reader]), label,
             feeds_back(drawing, source, reader));
}

static void write_edges(const Drawing *drawing, uint32_t index) {
  const Node *node = &drawing->graph->nodes.items[index];
  for (uint32_t i = 0; i < node->type->parameter_count; i++) {
    const Argument *argument = &node->arguments[i];
    const Parameter *parameter = &node->type->parameters[i];
    write_input(drawing, argument->source, index, i || parameter->unit ? parameter->name : NULL);
    for (uint32_t k = 0; argument->sources && k < argument->count; k++)
      write_input(drawing, argument->sources[k], index, NULL);
  }
}

static void write_output(const Drawing *drawing, uint32_t channel) {
  const Source source = drawing->graph->outputs.items[channel];
  const char *target = arena_format(drawing->arena, "out%u", channel + 1);
  fprintf(drawing->stream, "  %s [label=\"output %u", target, channel + 1);
  if (source.node == NONE) fprintf(drawing->stream, " = %.6g", source.number);
  fputs("\", fillcolor=gray20, fontcolor=white];\n", drawing->stream);
  write_edge(drawing, source, target, NULL, false);
}

// What a box shows of a node, besides its arguments and its line.
static uint64_t *marks_of(Arena *arena, const Graph *graph, const NodeGroups *groups,
                          const bool *heard) {
  uint64_t *marks = NEW(arena, uint64_t, graph->nodes.count);
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const uint32_t group = groups->of[n];
    marks[n] = hash_mix(heard[n], group == NONE ? 0 : digraph_edges(&groups->members, group).count);
  }
  return marks;
}

void dot_draw(Arena *arena, const Graph *graph, const Equations *equations, bool folded,
              FILE *stream) {
  const NodeGroups groups = node_groups(arena, graph, equations);
  const bool *heard = nodes_heard(arena, graph, graph->outputs.items, graph->outputs.count);
  const uint64_t *marks = folded ? marks_of(arena, graph, &groups, heard) : NULL;
  const Drawing drawing = {.arena = arena,
                           .graph = graph,
                           .folded = folded,
                           .heard = heard,
                           .folding = fold_nodes(arena, graph, marks),
                           .edges = &(HashTable){0},
                           .stream = stream};
  fputs("digraph patch {\n  label=\"", stream);
  write_text(&drawing, path_name(graph->path));
  fputs(
      "\"; labelloc=t; fontname=Helvetica; fontsize=12; ranksep=0.3;\n"
      "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica, "
      "fontsize=11];\n"
      "  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];\n",
      stream);
  write_boxes(&drawing, &groups);
  for (uint32_t n = 0; n < graph->nodes.count; n++) write_edges(&drawing, n);
  for (uint32_t channel = 0; channel < graph->outputs.count; channel++)
    write_output(&drawing, channel);
  fputs("}\n", stream);
}
