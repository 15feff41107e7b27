// instanter nodes: lists the nodes, or describes one.
#include <string.h>

#include "cli/command.h"
#include "cli/usage/help.h"
#include "engine/base/hint.h"
#include "lua/catalog.h"
#include "lua/embedded.h"
#include "nodes/aliases.h"
#include "nodes/signature.h"

enum { NAME_WIDTH = 21, ARGUMENT_WIDTH = 14 };

static void list(NodeTypes catalog) {
  for (const Category *category = categories; category->name; category++) {
    const NodeTypes types = category_nodes(catalog, category);
    if (types.count == 0) continue;
    printf("%s:\n", category->name);
    for (uint32_t i = 0; i < types.count; i++)
      help_print_row(types.items[i]->name, NAME_WIDTH, types.items[i]->summary, stdout);
    putchar('\n');
  }
  puts("`instanter nodes NAME` shows a node's arguments and an example.");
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
  if (!type->emit) printf("\n`instanter nodes %s --source` prints its Lua.\n", type->name);
}

static Status print_source(const NodeType *type, Report *report) {
  const EmbeddedFile *file = embedded_node(type->name);
  if (file) {
    fputs(file->text, stdout);
    return STATUS_OK;
  }
  report_error(report, (Location){0}, "'%s' is written in C; `instanter nodes %s` defines it",
               type->name, type->name);
  return STATUS_FAULT;
}

static Status show(NodeTypes catalog, const Options *options, Report *report) {
  Hint hint = {.word = options->operand};
  for (uint32_t i = 0; i < catalog.count; i++) {
    const NodeType *type = catalog.items[i];
    hint_consider(&hint, type->name);
    if (strcmp(type->name, options->operand) != 0) continue;
    if (options->given[OPTION_SOURCE]) return print_source(type, report);
    describe(type);
    return STATUS_OK;
  }
  if (node_known_as(hint.word)) hint.nearest = node_known_as(hint.word);
  report_error(report, (Location){0}, "no node is called '%s'%s", options->operand,
               hint.nearest ? hint_text(&hint, "") : "; `instanter nodes` lists them");
  return STATUS_FAULT;
}

static Status run(const Options *options, Report *report) {
  if (!options->operand && options->given[OPTION_SOURCE]) {
    report_error(report, (Location){0}, "--source needs the NAME of a node");
    return STATUS_USAGE;
  }
  Arena arena = {0};
  const NodeTypes catalog = catalog_read(&arena);
  Status status = STATUS_OK;
  if (options->operand)
    status = show(catalog, options, report);
  else
    list(catalog);
  arena_free(&arena);
  return status;
}

const Command nodes_command = {
    .name = "nodes",
    .summary = "list the nodes, or describe one",
    .help =
        "Lists the nodes that a patch can use. With a NAME, shows that node's definition, its "
        "arguments with their units and ranges, its outputs, and an example that plays.",
    .example = "nodes ladder",
    .operand = OPERAND_NODE,
    OPTIONS({.id = OPTION_SOURCE}),
    .run = run,
};
