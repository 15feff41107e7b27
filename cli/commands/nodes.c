// instanter nodes: lists the nodes, or describes one.
#include <string.h>

#include "cli/command.h"
#include "cli/usage/help.h"
#include "engine/base/hint.h"
#include "nodes/catalog.h"
#include "nodes/registry.h"
#include "nodes/signature.h"

enum { NAME_WIDTH = 21, ARGUMENT_WIDTH = 14 };

static void list(void) {
  Arena arena = {0};
  for (const Category *category = categories; category->name; category++) {
    const NodeTypes types = category_nodes(&arena, category);
    printf("%s:\n", category->name);
    for (uint32_t i = 0; i < types.count; i++)
      help_print_row(types.items[i]->name, NAME_WIDTH, types.items[i]->summary, stdout);
    putchar('\n');
  }
  puts("`instanter nodes NAME` shows a node's arguments and an example.");
  arena_free(&arena);
}

static void print_paragraph(const char *text) {
  if (!text) return;
  putchar('\n');
  help_print_wrapped(text, 0, stdout);
}

static void print_arguments(const NodeType *type) {
  if (type->parameter_count > 0) puts("\nArguments:");
  for (uint32_t i = 0; i < type->parameter_count; i++) {
    const Parameter *parameter = &type->parameters[i];
    if (parameter->presence == INTERNAL) continue;
    help_print_row(parameter->name, ARGUMENT_WIDTH, parameter->help, stdout);
    help_print_row("", ARGUMENT_WIDTH, parameter_facts(parameter).text, stdout);
  }
}

static void print_outputs(const NodeType *type) {
  if (!type->outputs) return;
  puts(type->spread ? "\nResults:" : "\nOutputs (the node stands for the first; all are fields):");
  for (uint32_t i = 0; i < type->output_count; i++)
    help_print_row(type->outputs[i].name, ARGUMENT_WIDTH, type->outputs[i].help, stdout);
}

static void describe(const NodeType *type) {
  help_print_wrapped(node_signature(type).text, 0, stdout);
  print_paragraph(type->summary);
  print_paragraph(type->help);
  print_arguments(type);
  print_outputs(type);
  print_paragraph(category_of(type)->notes);
  puts("\nExample:");
  for (const char *line = type->example; *line; line += *line == '\n') {
    const int length = (int)strcspn(line, "\n");
    printf("  %.*s\n", length, line);
    line += length;
  }
}

static Status run(const Options *options, Report *report) {
  if (!options->operand) {
    list();
    return STATUS_OK;
  }
  const NodeType *type = node_type_find(options->operand);
  if (type && !type->hidden) {
    describe(type);
    return STATUS_OK;
  }
  Hint hint = {.word = options->operand};
  for (uint32_t i = 0; i < node_type_count; i++)
    if (!node_types[i]->hidden) hint_consider(&hint, node_types[i]->name);
  report_error(report, (Location){0}, "no node is called '%s'%s", options->operand,
               hint.nearest ? hint_text(&hint, "") : "; `instanter nodes` lists them");
  return STATUS_FAULT;
}

const Command nodes_command = {
    .name = "nodes",
    .summary = "list the nodes, or describe one",
    .help =
        "Lists the nodes that a patch can use. With a NAME, shows that node's definition, its "
        "arguments with their units and ranges, its outputs, and an example that plays.",
    .example = "nodes ladder",
    .operand = OPERAND_NODE,
    .run = run,
};
