// The reference: an index, and a page for each category with a section for each node.
#include <ctype.h>

#include "packaging/reference/reference.h"

#define NOTICE \
  "<!-- Written from the descriptors in nodes/ and lua/library/ by `" REGENERATE "`. -->"

static const char introduction[] =
    "# Nodes\n\n" NOTICE
    "\n\n"
    "Arguments come in the order shown. A last table gives any of them by name, and the options,\n"
    "which are shown in braces. Every node also takes `name`. A value outside its range is "
    "clamped.\n"
    "[The language](language.md) has the rules, and `instanter nodes NAME` prints a node's "
    "entry.\n";

Phrase category_page(const Category *category) {
  Phrase path;
  snprintf(path.text, sizeof path.text, "nodes/%s.md", category->name);
  for (char *c = path.text; *c; c++) *c = (char)(*c == ' ' ? '-' : tolower((unsigned char)*c));
  return path;
}

static void write_cell(const char *text, FILE *out) {
  fputc(' ', out);
  for (; text && *text; text++) {
    if (*text == '|') fputc('\\', out);
    fputc(*text, out);
  }
  fputs(" |", out);
}

void write_index(NodeTypes catalog, FILE *out) {
  fputs(introduction, out);
  for (const Category *category = categories; category->name; category++) {
    const NodeTypes types = category_nodes(catalog, category);
    if (types.count == 0) continue;
    const Phrase page = category_page(category);
    fprintf(out, "\n## [%s](%s)\n\n| node | |\n|---|---|\n", category->name, page.text);
    for (uint32_t i = 0; i < types.count; i++) {
      const NodeType *type = types.items[i];
      fprintf(out, "| [`%s`](%s#%s) |", type->name, page.text, type->name);
      write_cell(type->summary, out);
      fputc('\n', out);
    }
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
  fprintf(out, "\n## %s\n\n`%s`\n\n%s\n", type->name, node_signature(type).text, type->summary);
  if (type->help) fprintf(out, "%s\n", type->help);
  write_parameters(type, out);
  write_outputs(type, out);
  fprintf(out, "\n```lua\n%s\n```\n", type->example);
  if (!type->emit)
    fprintf(out, "\nIt is written in Lua: `instanter nodes %s --source`.\n", type->name);
}

// A title's anchor would take that of a node of its name, so the title is not the bare name.
void write_page(NodeTypes types, FILE *out) {
  const Category *category = category_of(types.items[0]);
  fprintf(out, "# Nodes: %s\n\n" NOTICE "\n\n%s\n[All nodes](../nodes.md).\n", category->name,
          category->notes);
  for (uint32_t i = 0; i < types.count; i++) write_node(types.items[i], out);
}
