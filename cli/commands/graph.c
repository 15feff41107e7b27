// instanter graph: the patch as a drawing for Graphviz.
#include "cli/command.h"
#include "cli/drawing/dot.h"
#include "cli/patch/loader.h"
#include "cli/patch/settings.h"

// Nothing is solved, so a patch can be drawn even if one of its loops is refused.
static Status run(const Options *options, Report *report) {
  Graph *graph = load_graph(options, report);
  if (!graph) return STATUS_FAULT;
  Arena arena = {0};
  const Equations *equations = equations_from_graph(&arena, graph, report);
  const bool sound = equations && settings_check(options, equations, report);
  if (sound) dot_draw(&arena, graph, equations, !options->given[OPTION_UNFOLD], stdout);
  arena_free(&arena);
  graph_destroy(graph);
  return sound ? STATUS_OK : STATUS_FAULT;
}

const Command graph_command = {
    .name = "graph",
    .summary = "print a patch's graph for Graphviz",
    .help =
        "Prints the nodes, their arguments and their connections in the DOT language. A box "
        "surrounds each zero-delay group, a double border marks a node that is one by itself, and "
        "a node that no output needs is dashed. Alike voices are drawn once, with their number.",
    .example = "graph filter.lua | dot -Tsvg -o filter.svg",
    .operand = OPERAND_PATCH,
    OPTIONS({.id = OPTION_UNFOLD}),
    .run = run,
};
