// The reference page: an index, then a section for each node.
#include "packaging/reference/reference.h"

static const char introduction[] =
    "# Nodes\n\n"
    "<!-- Written from the descriptors in nodes/ by `" REGENERATE
    "`. -->\n\n"
    "Arguments come in the order shown. A last table gives any of them by name, and the options,\n"
    "which are shown in braces. Every node also takes `name`. A value outside its range is "
    "clamped.\n"
    "[The language](language.md) has the rules, and `instanter nodes NAME` prints a node's "
    "entry.\n\n";

static void write_cell(const char *text, FILE *out) {
  fputc(' ', out);
  for (; text && *text; text++) {
    if (*text == '|') fputc('\\', out);
    fputc(*text, out);
  }
  fputs(" |", out);
}

static void write_index(NodeTypes catalog, FILE *out) {
  fputs("| section | nodes |\n|---|---|\n", out);
  for (const Category *category = categories; category->name; category++) {
    const NodeTypes types = category_nodes(catalog, category);
    fprintf(out, "| %s |", category->name);
    for (uint32_t i = 0; i < types.count; i++)
      fprintf(out, " [`%s`](#%s)", types.items[i]->name, types.items[i]->name);
    fputs(" |\n", out);
  }
}

static void write_parameters(const NodeType *type, FILE *out) {
  if (type->parameter_count == 0) return;
  fputs("\n| argument | takes | unit | range | default | |\n|---|---|---|---|---|---|\n", out);
  for (uint32_t i = 0; i < type->parameter_count; i++) {
    const Parameter *parameter = &type->parameters[i];
    if (parameter->presence == INTERNAL) continue;
    fprintf(out, "| `%s` |", parameter->name);
    write_cell(parameter_kind(parameter).text, out);
    write_cell(parameter->unit, out);
    write_cell(parameter_range(parameter).text, out);
    write_cell(parameter_default(parameter).text, out);
    write_cell(parameter->help, out);
    fputc('\n', out);
  }
}

static void write_outputs(const NodeType *type, FILE *out) {
  if (!type->outputs) return;
  fprintf(out, "\n| %s | |\n|---|---|\n", type->spread ? "result" : "output");
  for (uint32_t i = 0; i < type->output_count; i++) {
    fprintf(out, "| `%s` |", type->outputs[i].name);
    write_cell(type->outputs[i].help, out);
    fputc('\n', out);
  }
}

static void write_node(const NodeType *type, FILE *out) {
  fprintf(out, "\n### %s\n\n`%s`\n\n%s\n", type->name, node_signature(type).text, type->summary);
  if (type->help) fprintf(out, "%s\n", type->help);
  write_parameters(type, out);
  write_outputs(type, out);
  fprintf(out, "\n```lua\n%s\n```\n", type->example);
}

// A section's anchor would take that of a node of its name, so its heading is not the bare name.
void write_markdown(NodeTypes catalog, FILE *out) {
  fputs(introduction, out);
  write_index(catalog, out);
  int number = 0;
  for (const Category *category = categories; category->name; category++) {
    fprintf(out, "\n## %d. %s\n\n%s\n", ++number, category->name, category->notes);
    const NodeTypes types = category_nodes(catalog, category);
    for (uint32_t i = 0; i < types.count; i++) write_node(types.items[i], out);
  }
}
