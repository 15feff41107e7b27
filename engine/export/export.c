// Checks that a program can be exported, chooses its names, and calls the writers.
#include "engine/export/exporter.h"
#include "engine/program.h"

// A table is spelt out in the source, at some 20 bytes a sample.
enum { LONGEST_TABLE = 1 << 20 };

bool export_stem_is_fit(const char *stem) {
  for (const char *c = stem; *c; c++)
    if ((unsigned char)*c < ' ' || strchr("\"\\?", *c)) return false;
  return *stem;
}

static const char *choose_prefix(Exporter *exporter) {
  // The C library has an `_init` of its own for each of these.
  static const char *const taken[] = {"aio", "cnd", "mtx", "res", "sem"};
  const char *name = export_identifier(exporter, exporter->options->stem);
  bool fit = *name > '9';
  for (size_t i = 0; i < COUNT_OF(taken); i++) fit = fit && strcmp(name, taken[i]) != 0;
  return fit ? name : export_format(exporter, "patch%s%s", *name ? "_" : "", name);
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
    const char *name = exporter->params[i] = export_identifier(exporter, control->name);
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

static bool check_equation(const Exporter *exporter, const Equation *e, Report *report) {
  const Equations *equations = exporter->equations;
  if (e->op == OP_CONTROL && equations->controls.items[e->index].hidden) {
    report_error(report, location_of(exporter, e->node),
                 "midi cannot be exported, since the host shares out the notes; export one voice, "
                 "with a param for each of freq, gate and velocity");
    return false;
  }
  if (e->op != OP_TABLE || equations->tables.items[e->index].count <= LONGEST_TABLE) return true;
  report_error(
      report, location_of(exporter, e->node),
      "%s cannot be exported: its %u samples are past the limit of %d; feed it to an input",
      exporter->graph->nodes.items[e->node].type->name, equations->tables.items[e->index].count,
      LONGEST_TABLE);
  return false;
}

// A ring holds whole frames: those that taps reach, and the one being written.
static uint32_t ring_size(const Equations *equations, const Equation *line) {
  const uint32_t frame = 1U << line->clock;
  return ((equations->lines.items[line->index].longest + frame - 1) / frame + 1) * frame;
}

static bool export_all(Exporter *exporter, FILE *source, FILE *header, Report *report) {
  Arena *arena = exporter->arena;
  const Equations *equations = exporter->equations;
  if (setjmp(*arena->escape)) return false;
  exporter->prefix = choose_prefix(exporter);
  exporter->macro_prefix = export_upper(exporter, exporter->prefix);
  exporter->params = NEW(arena, const char *, equations->controls.count);
  exporter->signals = NEW(arena, const char *, equations->list.count);
  exporter->line_sizes = NEW(arena, uint32_t, equations->lines.count);
  exporter->table_is_read = NEW(arena, bool, equations->tables.count);
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (!check_equation(exporter, e, report)) return false;
    if (e->op == OP_LINE) exporter->line_sizes[e->index] = ring_size(equations, e);
  }
  if (!name_params(exporter, report) || !export_source(exporter, source)) return false;
  export_header(exporter, header);
  return true;
}

bool export_program(const Program *program, const ExportOptions *options, FILE *source,
                    FILE *header, Report *report) {
  const uint32_t errors = report->errors;
  jmp_buf escape;
  Arena arena = {.escape = &escape};
  Exporter exporter = {.arena = &arena,
                       .graph = program->graph,
                       .schedule = &program->schedule,
                       .equations = program->schedule.equations,
                       .options = options};
  const bool done = export_all(&exporter, source, header, report);
  if (!done && report->errors == errors)
    report_error(report, (Location){program->graph->path, 0}, "there is no memory to export it");
  arena_free(&arena);
  return done;
}
