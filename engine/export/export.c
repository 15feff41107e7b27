// Checks that a program can be exported, chooses its names, and calls the writers.
#include "engine/export/exporter.h"
#include "engine/program.h"

bool export_stem_is_fit(const char *stem) {
  for (const char *c = stem; *c; c++)
    if ((unsigned char)*c < ' ' || strchr("\"\\?", *c)) return false;
  return *stem;
}

static const char *choose_prefix(Exporter *exporter) {
  // The C library has an `_init` of its own for each of these.
  static const char *const taken[] = {"aio", "cnd", "mtx", "res", "sem"};
  const char *name = export_identifier(exporter->arena, exporter->options->stem);
  bool fit = *name > '9';
  for (size_t i = 0; i < COUNT_OF(taken); i++) fit = fit && strcmp(name, taken[i]) != 0;
  return fit ? name : arena_format(exporter->arena, "patch%s%s", *name ? "_" : "", name);
}

static Location location_of(const Exporter *exporter, uint32_t node) {
  return exporter->graph->nodes.items[node].location;
}

static bool name_params(Exporter *exporter, Report *report) {
  const Equations *equations = exporter->equations;
  HashTable taken = {0};
  for (uint32_t i = 0; i < equations->controls.count; i++) {
    const Control *control = &equations->controls.items[i];
    if (control->hidden) continue;
    const char *name = exporter->params[i] = export_identifier(exporter->arena, control->name);
    uint32_t *first = hash_slot(exporter->arena, &taken, hash_text(0, name));
    if (!*name)
      report_error(
          report, location_of(exporter, control->node),
          "param '%s' cannot be exported: its setter needs a name with a letter or a digit",
          control->name);
    else if (*first != NONE)
      report_error(report, location_of(exporter, control->node),
                   "params '%s' and '%s' cannot both be exported, as %s_set_%s; rename one",
                   equations->controls.items[*first].name, control->name, exporter->prefix, name);
    if (!*name || *first != NONE) return false;
    *first = i;
  }
  return true;
}

// A patch may compute with its rate, but one header must serve for all.
static bool has_same_interface(const Exporter *exporter, const Program *program, Report *report) {
  const Equations *first = exporter->equations, *own = program_equations(program);
  bool same = own->inputs == first->inputs && own->outputs.count == first->outputs.count &&
              own->controls.count == first->controls.count;
  for (uint32_t i = 0; same && i < own->controls.count; i++)
    same = !strcmp(own->controls.items[i].name, first->controls.items[i].name);
  if (!same)
    report_error(report, (Location){exporter->graph->path, 0},
                 "at %.0f Hz the patch has other channels or params than at %.0f Hz; export each "
                 "of those rates by itself",
                 program->graph->rate, exporter->graph->rate);
  return same;
}

static bool export_all(Exporter *exporter, FILE *source, FILE *header, Report *report) {
  Arena *arena = exporter->arena;
  const ExportOptions *options = exporter->options;
  exporter->prefix = choose_prefix(exporter);
  exporter->macro_prefix = export_upper(exporter, exporter->prefix);
  exporter->params = NEW(arena, const char *, exporter->equations->controls.count);
  exporter->drafts = NEW(arena, Draft, options->edition_count);
  if (!name_params(exporter, report)) return false;
  for (uint32_t i = 0; i < options->edition_count; i++) {
    const Edition *edition = &options->editions[i];
    exporter->drafts[i] = (Draft){edition, .graph = edition->program->graph};
    const KeyboardWiring *wiring = &edition->wiring;
    exporter->takes_midi |= wiring->pool_count || wiring->knob_count;
    if (wiring->voice_count > exporter->most_voices) exporter->most_voices = wiring->voice_count;
    if (!has_same_interface(exporter, edition->program, report) ||
        !export_draft(exporter, &exporter->drafts[i], report))
      return false;
  }
  export_source(exporter, source);
  export_header(exporter, header);
  return true;
}

static bool export_or_escape(Exporter *exporter, FILE *source, FILE *header, Report *report) {
  if (!setjmp(*exporter->arena->escape)) return export_all(exporter, source, header, report);
  report_error(report, (Location){exporter->graph->path, 0}, "there is no memory to export it");
  return false;
}

bool export_program(const ExportOptions *options, FILE *source, FILE *header, Report *report) {
  const Program *first = options->editions[0].program;
  jmp_buf escape;
  Arena arena = {.escape = &escape};
  Exporter exporter = {&arena, options, first->graph, .equations = program_equations(first)};
  const bool done = export_or_escape(&exporter, source, header, report);
  arena_free(&arena);
  return done;
}
