// instanter response: the small-signal response as a plot, a picture or CSV.
#include <string.h>

#include "cli/command.h"
#include "cli/drawing/svg.h"
#include "cli/drawing/terminal.h"
#include "cli/files/output_file.h"
#include "cli/patch/loader.h"
#include "cli/patch/settings.h"
#include "lua/netlist.h"

enum { HELD_IN_MESSAGES = 12 };

static bool check_usage(const Options *options, Report *report) {
  for (uint32_t i = 0; i < options->frequencies.count; i++) {
    if (options->frequencies.items[i] <= options->rate / 2) continue;
    report_error(report, (Location){0}, "--at %.12g is above half the rate, %.12g Hz",
                 options->frequencies.items[i], options->rate / 2);
    return false;
  }
  const bool picture = options->svg && strcmp(options->svg, "-") == 0;
  if (options->given[OPTION_AT] + options->given[OPTION_ROOTS] + picture <= 1) return true;
  report_error(report, (Location){0}, "--at, --roots and --svg - cannot share standard output");
  return false;
}

static bool linearise(const Options *options, Findings *findings, Report *report) {
  const uint32_t outputs = findings->graph->outputs.count;
  if (findings->output > outputs) {
    report_error(report, (Location){findings->graph->path, 0}, "--to %u: the patch has %u output%s",
                 findings->output, outputs, outputs == 1 ? "" : "s");
    return false;
  }
  Probes probes = probes_attach(findings->arena, findings->graph, report);
  if (!probes.equations || !settings_check(options, probes.equations, report)) return false;
  probes_choose(&probes, findings->input - 1, findings->output - 1);
  const double *controls = settings_values(findings->arena, options, probes.equations);
  return analyse(findings->arena, &probes, controls, &findings->analysis, report);
}

static void print_csv(const Options *options, const Findings *findings) {
  Transfer *transfer = transfer_create(findings->arena, &findings->analysis.system, options->rate);
  puts("hz,db,degrees");
  for (uint32_t i = 0; i < options->frequencies.count; i++) {
    const Reading reading = transfer_at(transfer, options->frequencies.items[i]);
    printf("%.12g,%.12g,%.12g\n", reading.hz, reading.db, reading.degrees);
  }
}

static bool write_picture(const char *path, const Findings *findings, Report *report) {
  OutputFile *file = output_file_open(path, report);
  if (!file) return false;
  svg_draw(findings, output_file_stream(file));
  return output_file_commit(file, report);
}

static bool respond(const Options *options, Findings *findings, Report *report) {
  const bool csv = options->frequencies.count;
  const bool found = linearise(options, findings, report);
  if (!found || csv) findings_print_conditions(findings, HELD_IN_MESSAGES, report->stream);
  if (!found) return false;
  if (options->svg || !csv) {
    const System *system = &findings->analysis.system;
    findings->roots = system_roots(findings->arena, system);
    findings->sweep = sweep_response(findings->arena, system, &findings->roots, options->rate);
  }
  if (options->svg && !write_picture(options->svg, findings, report)) return false;
  if (csv) {
    print_csv(options, findings);
  } else if (options->given[OPTION_ROOTS]) {
    findings_print_conditions(findings, UINT32_MAX, stdout);
    findings_print_roots(findings, UINT32_MAX, stdout);
  } else if (!options->svg || strcmp(options->svg, "-") != 0) {
    terminal_draw(findings, stdout);
  }
  return true;
}

static bool respond_within_memory(const Options *options, Findings *findings, Report *report) {
  if (!setjmp(*findings->arena->escape)) return respond(options, findings, report);
  report_error(report, (Location){options->operand, 0}, "not enough memory for the analysis");
  return false;
}

// A netlist is oversampled for the sake of its harmonics, which a small signal does not have. With
// every node at one clock, the resamplers are plain wires.
static void make_one_circuit(Graph *graph) {
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    Node *node = &graph->nodes.items[n];
    node->clock = 0;
    node->maker = "circuit";
    node->same_call = n > 0;
  }
}

static Status run(const Options *options, Report *report) {
  if (!check_usage(options, report)) return STATUS_USAGE;
  Graph *graph = load_graph(options, report);
  if (!graph) return STATUS_FAULT;
  if (path_is_netlist(options->operand)) make_one_circuit(graph);
  jmp_buf escape;
  Arena arena = {.escape = &escape};
  Findings findings = {.arena = &arena,
                       .graph = graph,
                       .input = options->from ? options->from : 1,
                       .output = options->to ? options->to : 1,
                       .depth = options->depth};
  const bool done = respond_within_memory(options, &findings, report);
  arena_free(&arena);
  graph_destroy(graph);
  return done ? STATUS_OK : STATUS_FAULT;
}

const Command response_command = {
    .name = "response",
    .summary = "show a patch's frequency response, poles and zeros",
    .help =
        "Draws the small-signal response from an input to an output, and lists its poles "
        "and zeros with a verdict on stability. It is worked out from the patch's equations, with "
        "the input silent, each param at its value, and oscillators and envelopes held at their "
        "first sample.",
    .example = "response filter.lua --svg filter.svg",
    .operand = OPERAND_PATCH,
    OPTIONS({.id = OPTION_SVG}, {.id = OPTION_AT}, {.id = OPTION_FROM}, {.id = OPTION_TO},
            {.id = OPTION_DEPTH}, {.id = OPTION_ROOTS}),
    .run = run,
};
