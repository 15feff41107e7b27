// Identifiers are numbers, and text from the patch appears only within quoted labels.
#include "cli/drawing/dot.h"

#include <string.h>

#include "cli/drawing/label.h"
#include "engine/analysis/groups.h"
#include "engine/base/path.h"

enum { LONGEST_TEXT = 40, NUMBERS_SHOWN = 5 };

typedef struct {
  Arena *arena;
  const Graph *graph;
  const bool *heard;  // by node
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

// What the patch gave as other than a signal.
static void write_argument(const Drawing *drawing, const Parameter *parameter,
                           const Argument *argument) {
  FILE *stream = drawing->stream;
  for (uint32_t i = 0; argument->sources && i < argument->count; i++)
    if (argument->sources[i].node == NONE)
      fprintf(stream, "\\n%s[%u] = %.6g", parameter->name, i + 1, argument->sources[i].number);
  if (!argument->given || argument->source.node != NONE || parameter->takes == TAKES_SIGNALS)
    return;
  const double number = argument->source.number;
  fprintf(stream, "\\n%s = ", parameter->name);
  switch (parameter->takes) {
    case TAKES_FLAG: fputs(number != 0 ? "true" : "false", stream); break;
    case TAKES_CHOICE: fputs(parameter->choices[(size_t)number], stream); break;
    case TAKES_TEXT: write_text(drawing, argument->text); break;
    case TAKES_SOUND: write_text(drawing, path_name(argument->text)); break;
    case TAKES_NUMBERS:
    case TAKES_ROWS: write_numbers(drawing, argument); break;
    default:
      fprintf(stream, "%.6g%s%s", number, parameter->unit ? " " : "",
              parameter->unit ? parameter->unit : "");
  }
}

static void write_place(const Drawing *drawing, Location location) {
  if (location.file && strcmp(location.file, drawing->graph->path) != 0) {
    write_text(drawing, path_name(location.file));
    fprintf(drawing->stream, ":%u", location.line);
  } else {
    fprintf(drawing->stream, "line %u", location.line);
  }
}

static void write_node(const Drawing *drawing, uint32_t index, const char *indent, bool own_loop) {
  const Node *node = &drawing->graph->nodes.items[index];
  FILE *stream = drawing->stream;
  fprintf(stream, "%sn%u [label=\"", indent, index);
  if (node->name && !node_argument(node, "name")) {
    write_text(drawing, node->name);
    fputs(": ", stream);
  }
  write_text(drawing, node->type->name);
  for (uint32_t i = 0; i < node->type->parameter_count; i++)
    write_argument(drawing, &node->type->parameters[i], &node->arguments[i]);
  fputs("\\n", stream);
  write_place(drawing, node->location);
  if (node->clock) fprintf(stream, ", rate x %u", 1U << node->clock);
  fprintf(stream, "\"%s%s%s];\n", node->type->pure ? "" : ", fillcolor=\"#dcecf7\"",
          own_loop ? ", peripheries=2" : "",
          drawing->heard[index] ? "" : ", style=\"rounded,dashed\", fontcolor=gray45");
}

static void write_groups(const Drawing *drawing, const NodeGroups *groups) {
  for (uint32_t g = 0; g < groups->members.ends.count; g++) {
    const Span members = digraph_edges(&groups->members, g);
    if (members.count == 1) {
      write_node(drawing, members.items[0], "  ", true);
      continue;
    }
    fprintf(drawing->stream,
            "  subgraph cluster_%u {\n    label=\"zero-delay group\"; labeljust=l; "
            "style=\"rounded,filled\"; color=\"#d55e00\"; fillcolor=\"#fdf3ea\";\n",
            g);
    for (uint32_t m = 0; m < members.count; m++)
      write_node(drawing, members.items[m], "    ", false);
    fputs("  }\n", drawing->stream);
  }
}

// The label names the output, unless it is the first, and the argument, unless it is NULL.
static void write_edge(const Drawing *drawing, Source source, const char *target,
                       const char *argument, bool backwards) {
  if (source.node == NONE) return;
  const NodeType *type = drawing->graph->nodes.items[source.node].type;
  const char *output = source.output || type->spread ? type->outputs[source.output].name : NULL;
  fprintf(drawing->stream, "  n%u -> %s", source.node, target);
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

static void write_edges(const Drawing *drawing, uint32_t index) {
  const Node *node = &drawing->graph->nodes.items[index];
  const char *target = arena_format(drawing->arena, "n%u", index);
  for (uint32_t i = 0; i < node->type->parameter_count; i++) {
    const Argument *argument = &node->arguments[i];
    const Parameter *parameter = &node->type->parameters[i];
    write_edge(drawing, argument->source, target, i || parameter->unit ? parameter->name : NULL,
               feeds_back(drawing, argument->source, index));
    for (uint32_t k = 0; argument->sources && k < argument->count; k++)
      write_edge(drawing, argument->sources[k], target, NULL,
                 feeds_back(drawing, argument->sources[k], index));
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

void dot_draw(Arena *arena, const Graph *graph, const Equations *equations, FILE *stream) {
  const Drawing drawing = {arena, graph, nodes_heard(arena, graph, graph->outputs.count), stream};
  const NodeGroups groups = node_groups(arena, graph, equations);
  fputs("digraph patch {\n  label=\"", stream);
  write_text(&drawing, path_name(graph->path));
  fputs(
      "\"; labelloc=t; fontname=Helvetica; fontsize=12; ranksep=0.3;\n"
      "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica, "
      "fontsize=11];\n"
      "  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];\n",
      stream);
  for (uint32_t n = 0; n < graph->nodes.count; n++)
    if (groups.of[n] == NONE) write_node(&drawing, n, "  ", false);
  write_groups(&drawing, &groups);
  for (uint32_t n = 0; n < graph->nodes.count; n++) write_edges(&drawing, n);
  for (uint32_t channel = 0; channel < graph->outputs.count; channel++)
    write_output(&drawing, channel);
  fputs("}\n", stream);
}
