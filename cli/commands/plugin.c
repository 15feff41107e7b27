// instanter plugin: the patch as an LV2 bundle.
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/patch/editions.h"
#include "cli/plugin/bundle.h"
#include "cli/plugin/glue.h"
#include "cli/plugin/turtle.h"
#include "cli/plugin/workshop.h"
#include "engine/base/path.h"
#include "host/latency.h"

static const char *stem_of(Arena *arena, const char *path) {
  char *name = arena_string(arena, path_name(path));
  char *dot = strrchr(name, '.');
  if (dot && dot > name) *dot = '\0';
  return name;
}

// NULL after reporting an error.
static const char *choose_folder(Arena *arena, const Options *options, const char *name,
                                 Report *report) {
  if (!options->output) {
    const char *home = getenv("HOME");
    if (home && *home) return arena_format(arena, "%s/.lv2/%s.lv2", home, name);
    report_error(report, (Location){0}, "$HOME is not set, so name the bundle with -o");
    return NULL;
  }
  char *folder = arena_string(arena, options->output);
  for (size_t end = strlen(folder); end > 1 && folder[end - 1] == '/';) folder[--end] = '\0';
  if (strcmp(path_extension(folder), "lv2") == 0) return folder;
  report_error(report, (Location){0}, "-o must name a folder that ends in .lv2");
  return NULL;
}

static bool check_usage(const Options *options, Report *report) {
  if (options->uri && !uri_is_fit(options->uri))
    report_error(report, (Location){0}, "--uri takes a URI such as urn:example:wah, not '%s'",
                 options->uri);
  else if (options->given[OPTION_LIVE] && options->given[OPTION_RATES])
    report_error(report, (Location){0}, "--live runs at any rate, so it takes no --rates");
  else
    return true;
  return false;
}

// Links stay as they are, so the plugin follows one that is later pointed elsewhere.
static const char *absolute_path(Arena *arena, const char *path, Report *report) {
  char here[PATH_MAX];
  if (*path == '/') return path;
  if (getcwd(here, sizeof here)) return arena_format(arena, "%s/%s", here, path);
  report_error(report, (Location){path, 0}, "cannot find its folder: %s", strerror(errno));
  return NULL;
}

static bool design_live(Design *design, const Workshop *workshop, const Options *options) {
  design->live_patch = absolute_path(workshop->arena, options->operand, workshop->report);
  return design->live_patch != NULL;
}

static bool export_variant(const Workshop *workshop, const Editions *editions, const char *stem) {
  const ExportOptions settings = {stem, editions->items, editions->count, .offers_rates = true};
  FILE *source = workshop_create(workshop, arena_format(workshop->arena, "%s.c", stem));
  FILE *header = workshop_create(workshop, arena_format(workshop->arena, "%s.h", stem));
  const bool exported =
      source && header && export_program(&settings, source, header, workshop->report);
  const bool has_source = workshop_finish(workshop, source);
  return workshop_finish(workshop, header) && has_source && exported;
}

static bool design_standalone(Design *design, const Workshop *workshop, const Editions *editions) {
  for (uint32_t i = 0; i < editions->count; i++) {
    const Program *program = editions->items[i].program;
    const Graph *graph = program_graph(program);
    PUSH(workshop->arena, design->rates,
         (RateDesign){graph->rate, patch_latency(graph, program_equations(program))});
  }
  for (uint32_t v = 0; v < variant_count; v++)
    if (!export_variant(workshop, editions, variants[v].stem)) return false;
  return true;
}

// A live plugin is loaded once, only to find its ports.
static bool load(Editions *editions, const Options *options, Report *report) {
  static const double usual[] = {44100, 48000, 88200, 96000, 176400, 192000};
  const bool *given = options->given;
  if (given[OPTION_LIVE] || given[OPTION_RATE] || given[OPTION_RATES])
    return editions_load(editions, options, options->rates.items, options->rates.count, report);
  if (editions_load(editions, options, usual, COUNT_OF(usual), report)) return true;
  if (editions->count > 1 || (editions->count == 1 && !options->settings.count))
    report_note(report, (Location){0}, "it loads at %.0f Hz; choose the rates with --rates",
                editions->rate);
  return false;
}

static bool design_patch(Design *design, const Workshop *workshop, const Options *options) {
  Editions editions = {0};
  const bool done =
      load(&editions, options, workshop->report) &&
      ports_find(&design->ports, workshop->arena, &editions.items[0], workshop->report) &&
      (options->given[OPTION_LIVE] ? design_live(design, workshop, options)
                                   : design_standalone(design, workshop, &editions));
  editions_free(&editions);
  return done;
}

static Status build(const Options *options, Arena *arena, Report *report) {
  Design design = {.name = stem_of(arena, options->operand), .uri = options->uri};
  if (!design.uri)
    design.uri = arena_format(arena, "urn:instanter:%s", uri_escaped(arena, design.name));
  const char *folder = choose_folder(arena, options, design.name, report);
  if (!folder || !check_usage(options, report)) return STATUS_USAGE;
  if (!bundle_is_free(arena, folder, report)) return STATUS_FAULT;

  Workshop workshop;
  const bool done =
      workshop_open(&workshop, arena, report) && design_patch(&design, &workshop, options) &&
      workshop_compile(&workshop, &design) &&
      bundle_write(arena, folder, &design, workshop_path(&workshop, BINARY_FILE), report);
  workshop_close(&workshop);
  if (!done) return STATUS_FAULT;
  report_note(report, (Location){0}, "wrote %s, with the URI %s%s", folder, design.uri,
              design.live_patch ? "; it reloads the patch at each save" : "");
  return STATUS_OK;
}

static Status run(const Options *options, Report *report) {
  Arena arena = {0};
  const Status status = build(options, &arena, report);
  arena_free(&arena);
  return status;
}

const Command plugin_command = {
    .name = "plugin",
    .summary = "build an LV2 plugin of a patch",
    .help =
        "Builds an LV2 effect or instrument that needs only libc and libm, with a control for each "
        "param and a MIDI input if the patch takes it. With --live the plugin plays the patch's "
        "file instead, and reloads it at each save, inside the host. It needs a C compiler.",
    .example = "plugin polysynth",
    .operand = OPERAND_PATCH,
    OPTIONS({OPTION_OUTPUT, "the bundle, a folder (default: ~/.lv2/NAME.lv2)", false},
            {.id = OPTION_URI},
            {OPTION_RATES, "the rates that it runs at (default: 44.1 to 192 kHz, the six usual)",
             false},
            {.id = OPTION_LIVE}),
    .run = run,
};
