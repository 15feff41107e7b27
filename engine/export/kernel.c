// Writes a part's kernel as plain C: one function for the work that follows the params, and one for
// each frame's.
#include "engine/export/writer.h"
#include "engine/solve/search.h"

static bool output_follows_params(const Writer *writer, uint32_t index) {
  const Value value = origin_of(writer, &writer->part->shape->outputs, index);
  return equation(writer->exporter->equations, value)->pace == PACE_CONTROL;
}

static void assign_stages(const Writer *writer) {
  const Kernel *kernel = writer->kernel;
  uint32_t group = 0;
  for (Value v = kernel->varying; v < kernel->code.list.count; v++) {
    while (group < kernel->newtons.count && v >= kernel->newtons.items[group].end) group++;
    const bool iterated = group < kernel->newtons.count && v >= kernel->newtons.items[group].begin;
    writer->values[v].stage =
        code_at(writer, v)->pace == PACE_CONTROL ? STAGE_UPDATE : STAGE_RUN + 2 * group + iterated;
  }
}

static void note_read(const Writer *writer, Value v, uint32_t stage) {
  writer->values[v].reads++;
  writer->values[v].outlives_stage |= writer->values[v].stage != stage;
}

static const char *reading_role(uint32_t k) {
  static const char *const head[SEARCH_HEAD] = {[SEARCH_NUDGE] = "nudge",
                                                [SEARCH_BEND] = "bend",
                                                [SEARCH_DONE] = "done",
                                                [SEARCH_TAME] = "tame"};
  static const char *const each[SEARCH_EACH] = {[SEARCH_VALUE] = "unknown",
                                                [SEARCH_RESIDUAL] = "residual",
                                                [SEARCH_STEP] = "step",
                                                [SEARCH_PIVOT] = "pivot",
                                                [SEARCH_LAST] = "last"};
  return k < SEARCH_HEAD ? head[k] : each[(k - SEARCH_HEAD) % SEARCH_EACH];
}

static void count_reads(const Writer *writer) {
  const Kernel *kernel = writer->kernel;
  const uint32_t last = STAGE_RUN + 2 * kernel->newtons.count;
  for (uint32_t i = 0; i < kernel->outputs.count; i++)
    note_read(writer, kernel->outputs.items[i],
              output_follows_params(writer, i) ? STAGE_UPDATE : last);
  for (uint32_t i = 0; i < kernel->cells.count; i++)
    note_read(writer, kernel->cells.items[i].next, last);
  for (uint32_t i = 0; i < kernel->writes.count; i++)
    note_read(writer, kernel->writes.items[i].value, last);
  for (uint32_t i = 0; i < kernel->doubts.count; i++)
    note_read(writer, kernel->doubts.items[i].unstable, last);
  for (uint32_t g = 0; g < kernel->newtons.count; g++) {
    const Newton *newton = &kernel->newtons.items[g];
    for (uint32_t k = 0; k < newton->size; k++)
      note_read(writer, newton->guesses[k], STAGE_RUN + 2 * g);
    for (uint32_t k = 0; k < SEARCH_READINGS(newton->size); k++) {
      note_read(writer, newton->readings[k], STAGE_RUN + 2 * g + 1);
      writer->values[newton->readings[k]].role = reading_role(k);
    }
  }
  for (Value v = kernel->code.list.count; v-- > kernel->varying;) {
    const Equation *e = code_at(writer, v);
    for (uint32_t i = 0; writer->values[v].reads && i < equation_arity(e); i++)
      if (e->in[i] != NONE) note_read(writer, e->in[i], writer->values[v].stage);
  }
}

static void declare_newton(Writer *writer, const Newton *newton) {
  writer_say(writer, "// A nonlinear loop: Newton's method on %u unknown%s.", newton->size,
             newton->size > 1 ? "s" : "");
  for (Value v = newton->begin; v < newton->end; v++) {
    const uint32_t k = v - newton->begin;
    Expression *value = &writer->values[v];
    if (k > newton->size && !value->outlives_stage) continue;
    value->precedence = BINDS_AS_NAME;
    value->text = writer_name(writer, v);
    writer_say(writer, "double %s = %s;", value->text,
               k < newton->size ? text_at(writer, newton->guesses[k]) : "0");
  }
}

static void write_fallback(const Writer *writer, const Newton *newton) {
  const uint32_t n = newton->size, work = SEARCH_READINGS(n) + SEARCH_MEMORY(n);
  if (work > writer->exporter->work_count) writer->exporter->work_count = work;
  for (uint32_t k = 0; k < SEARCH_READINGS(n); k++)
    writer_say(writer, "s->work[%u] = %s;", k, text_at(writer, newton->readings[k]));
  writer_say(writer, "const int verdict = newton_search(s->work, 1, %u, s->work + %u, step);", n,
             SEARCH_READINGS(n));
  writer_say(writer, "if (verdict == SEARCH_FINISHED) break;");
  writer_say(writer, "if (verdict == SEARCH_GAVE_UP) s->faults |= %s_UNCONVERGED;",
             writer->exporter->macro_prefix);
  for (uint32_t k = 0; k <= n; k++)
    writer_say(writer, "%s = s->work[%u];", text_at(writer, newton->begin + k),
               k < n ? SEARCH_HEAD + SEARCH_EACH * k + SEARCH_VALUE : SEARCH_NUDGE);
}

static void write_newton(Writer *writer, const Newton *newton, uint32_t stage) {
  const Value *readings = newton->readings;
  declare_newton(writer, newton);
  writer_say(writer, "for (int step = 0;; step++) {");
  writer->indent++;
  writer_stage(writer, stage, newton->begin, newton->end);
  writer_say(writer, "if (%s > 0) break;", text_at(writer, readings[SEARCH_DONE]));
  writer_say(writer, "if (step < SEARCH_PLAIN_STEPS && %s > 0) {",
             text_at(writer, readings[SEARCH_TAME]));
  for (uint32_t k = 0; k < newton->size; k++)
    writer_say(writer, "  %s += %s;", text_at(writer, newton->begin + k),
               text_at(writer, readings[SEARCH_HEAD + SEARCH_EACH * k + SEARCH_STEP]));
  writer_say(writer, "  continue;");
  writer_say(writer, "}");
  write_fallback(writer, newton);
  writer->indent--;
  writer_say(writer, "}");
}

static void write_outputs(const Writer *writer, bool following_params) {
  const Indices *outputs = &writer->kernel->outputs;
  for (uint32_t i = 0; i < outputs->count; i++)
    if (output_follows_params(writer, i) == following_params)
      writer_say(
          writer, "%s = %s;",
          export_signal(writer->exporter, origin_of(writer, &writer->part->shape->outputs, i), "i"),
          text_at(writer, outputs->items[i]));
}

static void write_memories(const Writer *writer) {
  const Kernel *kernel = writer->kernel;
  Exporter *exporter = writer->exporter;
  for (uint32_t i = 0; i < kernel->cells.count; i++)
    writer_say(writer, "s->cell[%u] = %s;", writer->first_cell + i,
               text_at(writer, kernel->cells.items[i].next));
  for (uint32_t i = 0; i < kernel->writes.count; i++) {
    const Write write = kernel->writes.items[i];
    const Value line = origin_of(writer, &writer->part->shape->memories, write.memory);
    writer_say(writer, "%s", export_write(exporter, line, text_at(writer, write.value)));
  }
  for (uint32_t i = 0; i < kernel->doubts.count; i++)
    if (kernel->doubts.items[i].unstable >= kernel->varying)
      writer_say(writer, "if (%s > 0) s->faults |= %s_UNSTABLE;",
                 text_at(writer, kernel->doubts.items[i].unstable), exporter->macro_prefix);
}

static void write_run(Writer *writer) {
  const Kernel *kernel = writer->kernel;
  const uint32_t samples = 1U << writer->part->clock;
  if (samples > 1) writer_say(writer, "for (int i = 0; i < %u; i++) {", samples);
  writer->indent += samples > 1;
  Value next = kernel->varying;
  uint32_t stage = STAGE_RUN;
  for (uint32_t g = 0; g < kernel->newtons.count; g++, stage += 2) {
    writer_stage(writer, stage, next, kernel->newtons.items[g].begin);
    write_newton(writer, &kernel->newtons.items[g], stage + 1);
    next = kernel->newtons.items[g].end;
  }
  writer_stage(writer, stage, next, kernel->code.list.count);
  write_outputs(writer, false);
  write_memories(writer);
  if (samples > 1) fputs("  }\n", writer->out);
}

static void write_update(Writer *writer) {
  writer_stage(writer, STAGE_UPDATE, writer->kernel->varying, writer->kernel->code.list.count);
  write_outputs(writer, true);
}

// The function is named after the part's last node with a state, or else its last.
static const char *write_function(Writer *writer, const char *verb, uint32_t number,
                                  void (*write_body)(Writer *)) {
  const Shape *shape = writer->part->shape;
  const Value member =
      shape->states.count ? shape->states.items[shape->states.count - 1] : shape->member_count - 1;
  const char *name = FORMAT("%s_%s_%u", verb, node_at(writer, member)->type->name, number);
  fprintf(writer->out, "static void %s(%s_state *s) {\n", name, writer->exporter->prefix);
  writer->indent = 1;
  writer->names = 0;
  writer->noted = (Location){0};
  write_body(writer);
  fputs("}\n\n", writer->out);
  return name;
}

static void place_constants(const Writer *writer) {
  const Kernel *kernel = writer->kernel;
  Exporter *exporter = writer->exporter;
  double *numbers = NEW(exporter->arena, double, kernel->code.list.count);
  kernel_constants(kernel, exporter->equations, writer->part, numbers);
  for (Value v = 0; v < kernel->varying; v++) {
    if (!writer->values[v].reads) continue;
    writer->values[v].text = export_number(exporter, numbers[v]);
    writer->values[v].precedence = signbit(numbers[v]) ? BINDS_AS_SIGN : BINDS_AS_NAME;
  }
  for (uint32_t i = 0; i < kernel->cells.count; i++) {
    const Cell *cell = &kernel->cells.items[i];
    const double initial =
        equation(exporter->equations, writer->part->origin[cell->member])->number;
    if (initial != 0)
      PUSH(exporter->arena, exporter->presets, (Preset){writer->first_cell + i, initial});
  }
}

static bool has_update(const Writer *writer) {
  for (Value v = writer->kernel->varying; v < writer->kernel->code.list.count; v++) {
    const Expression *value = &writer->values[v];
    if (value->stage == STAGE_UPDATE && value->outlives_stage && code_at(writer, v)->op != OP_INPUT)
      return true;
  }
  return false;
}

void export_kernel(Exporter *exporter, const Part *part, FILE *out) {
  const Kernel *kernel = part->shape->kernels[0];
  Writer writer = {.exporter = exporter,
                   .part = part,
                   .kernel = kernel,
                   .values = NEW(exporter->arena, Expression, kernel->code.list.count),
                   .first_cell = exporter->cell_count,
                   .out = out};
  exporter->cell_count += kernel->cells.count;
  assign_stages(&writer);
  count_reads(&writer);
  place_constants(&writer);
  const bool follows_params = equation(&part->shape->body, 0)->pace == PACE_CONTROL;
  if (follows_params || has_update(&writer)) {
    const char *name = write_function(&writer, "update", exporter->updates.count + 1, write_update);
    PUSH(exporter->arena, exporter->updates, name);
  } else {
    writer_stage(&writer, STAGE_UPDATE, kernel->varying, kernel->code.list.count);  // only inputs
  }
  if (follows_params) return;
  const char *name = write_function(&writer, "run", exporter->runs.count + 1, write_run);
  PUSH(exporter->arena, exporter->runs, name);
}
