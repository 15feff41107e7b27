// Definitions for the Lua language server. For each node: a class of its named arguments, a class
// of its outputs, and a function with an overload for each place where the names may start.
#include <string.h>

#include "packaging/reference/reference.h"

static const char introduction[] =
    "---@meta\n"
    "-- Instanter's nodes, for the Lua language server: add this folder to `workspace.library`.\n"
    "-- Written from the descriptors in nodes/ and lua/library/ by `" REGENERATE
    "`.\n"
    "-- luacheck: ignore 111 112 113 212 241 631\n\n"
    "---@alias Value Signal|number|Value[]\n\n"
    "---A value that changes from sample to sample, or a list of them that a node returned.\n"
    "---@class Signal\n"
    "---@field [integer] Signal\n"
    "---@operator len: integer\n"
    "---@operator add(Value): Signal\n"
    "---@operator sub(Value): Signal\n"
    "---@operator mul(Value): Signal\n"
    "---@operator div(Value): Signal\n"
    "---@operator idiv(Value): Signal\n"
    "---@operator mod(Value): Signal\n"
    "---@operator pow(Value): Signal\n"
    "---@operator unm: Signal\n"
    "local Signal = {}\n\n"
    "---Memory for `lookup` and `record`.\n"
    "---@class Buffer\n"
    "---@operator len: integer\n\n"
    "---@class Wire: Signal\n"
    "local Wire = {}\n\n"
    "---Defines the wire, and returns it.\n"
    "---@param signal Value\n"
    "---@return Wire\n"
    "function Wire:from(signal) end\n\n"
    "---The sample rate in Hz. Inside `oversample` it is the higher one.\n"
    "---@type number\n"
    "rate = 48000\n\n"
    "---Defines a node from other nodes. `instanter nodes comb --source` prints an example.\n"
    "---@param definition table\n"
    "---@return function\n"
    "function define(definition) end\n";

static void write_type(const Parameter *parameter, FILE *out) {
  static const char *const types[] = {
      [TAKES_SIGNAL] = "Value",
      [TAKES_NUMBER] = "number",
      [TAKES_INTEGER] = "integer",
      [TAKES_FLAG] = "boolean",
      [TAKES_CHOICE] = "",
      [TAKES_TEXT] = "string",
      [TAKES_NUMBERS] = "number[]",
      [TAKES_ROWS] = "number[][]",
      [TAKES_SIGNALS] = "Value[]",
      [TAKES_SOUND] = "string",
      [TAKES_CONTENTS] = "number[]|string|number",
      [TAKES_BUFFER] = "Buffer",
      [TAKES_TABLE] = "Buffer|number[]|string",
      [TAKES_FUNCTION] = "fun(...: Signal): ...",
      [TAKES_CHANNELS] = "Value",
      [TAKES_ANY] = "any",
  };
  const bool grouped = parameter->takes == TAKES_FUNCTION;
  fprintf(out, grouped ? "(%s)" : "%s", types[parameter->takes]);
  for (const char *const *choice = parameter->choices; choice && *choice; choice++)
    fprintf(out, "%s\"%s\"", choice == parameter->choices ? "" : "|", *choice);
}

static void write_annotation(const char *tag, const Parameter *parameter, bool optional,
                             FILE *out) {
  fprintf(out, "---@%s %s%s ", tag, parameter->name, optional ? "?" : "");
  write_type(parameter, out);
  fprintf(out, " # %s (%s)\n", parameter->help, parameter_facts(parameter).text);
}

static void write_classes(const NodeType *type, FILE *out) {
  fprintf(out, "\n---@class %s.Arguments\n", type->name);
  bool has_name = false;
  for (uint32_t i = 0; i < type->parameter_count; i++) {
    const Parameter *parameter = &type->parameters[i];
    if (parameter->presence != INTERNAL) write_annotation("field", parameter, true, out);
    has_name |= strcmp(parameter->name, "name") == 0;
  }
  if (!has_name) fputs("---@field name? string # its identity across reloads\n", out);
  if (!type->outputs || type->spread) return;
  fprintf(out, "\n---@class %s.Outputs: Signal\n", type->name);
  for (uint32_t i = 0; i < type->output_count; i++)
    fprintf(out, "---@field %s Signal # %s\n", type->outputs[i].name, type->outputs[i].help);
}

static bool takes_function(const NodeType *type) {
  for (uint32_t i = 0; i < type->parameter_count; i++)
    if (type->parameters[i].takes == TAKES_FUNCTION) return true;
  return false;
}

static void write_results(const NodeType *type, FILE *out) {
  const char *signal = type->pure ? "Value" : "Signal";
  if (type->outputs && !type->spread) {
    fprintf(out, "%s.Outputs", type->name);
  } else if (type->parameter_count > 0 && type->parameters[0].presence == INTERNAL) {
    fputs("Wire", out);
  } else if (node_is_buffer(type)) {
    fputs("Buffer", out);
  } else {
    for (uint32_t i = 0; i < node_type_outputs(type); i++)
      fprintf(out, "%s%s", i ? ", " : "", signal);
    if (type->variadic || takes_function(type)) fputs(", ...", out);
  }
  fputc('\n', out);
}

// The first `count` parameters by position, and the rest by name.
static void write_overload(const NodeType *type, uint32_t count, FILE *out) {
  fputs("---@overload fun(", out);
  for (uint32_t i = 0; i < count; i++) {
    if (!parameter_is_positional(&type->parameters[i])) continue;
    fprintf(out, "%s: ", type->parameters[i].name);
    write_type(&type->parameters[i], out);
    fputs(", ", out);
  }
  fprintf(out, "named: %s.Arguments): ", type->name);
  write_results(type, out);
}

static void write_function(const NodeType *type, FILE *out) {
  fprintf(out, "\n---%s\n", type->summary);
  if (type->help) fprintf(out, "---\n---%s\n", type->help);
  for (uint32_t i = 0; i < type->parameter_count; i++) {
    const Parameter *parameter = &type->parameters[i];
    if (parameter_is_positional(parameter))
      write_annotation("param", parameter, parameter->presence != REQUIRED, out);
  }
  fprintf(out, "---@param %s%s.Arguments\n---@return ", type->variadic ? "... Value|" : "named? ",
          type->name);
  write_results(type, out);
  for (uint32_t i = 0; i < type->parameter_count; i++)
    if (parameter_is_positional(&type->parameters[i])) write_overload(type, i, out);
  fprintf(out, "function %s(", type->name);
  for (uint32_t i = 0; i < type->parameter_count; i++)
    if (parameter_is_positional(&type->parameters[i]))
      fprintf(out, "%s, ", type->parameters[i].name);
  fprintf(out, "%s) end\n", type->variadic ? "..." : "named");
  if (node_is_method(type)) fprintf(out, "Signal.%s = %s\n", type->name, type->name);
}

void write_luals(NodeTypes catalog, FILE *out) {
  fputs(introduction, out);
  for (const Category *category = categories; category->name; category++) {
    const NodeTypes types = category_nodes(catalog, category);
    for (uint32_t i = 0; i < types.count; i++) {
      write_classes(types.items[i], out);
      write_function(types.items[i], out);
    }
  }
}
