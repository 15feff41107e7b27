// The exported source: helpers, tables, a function for each part, and the interface.
#include <stdlib.h>

#include "engine/export/exporter.h"

#define FORMAT(...) export_format(exporter, __VA_ARGS__)

// A part with no kernel fills a delay line or changes the rate.
static void write_move(Exporter *exporter, Value value, FILE *out) {
  const Equation *e = equation(exporter->equations, value);
  if (e->pace == PACE_CONTROL) return;
  const char *name = FORMAT("run_%s_%u", exporter->graph->nodes.items[e->node].type->name,
                            exporter->runs.count + 1);
  PUSH(exporter->arena, exporter->runs, name);
  fprintf(out, "static void %s(%s_state *s) {\n", name, exporter->prefix);
  const uint32_t steps = 1U << (e->clock - (e->op == OP_INTERLEAVE));
  const char *indent = steps > 1 ? "    " : "  ";
  const char *samples[] = {steps > 1 ? "2 * i" : "0", steps > 1 ? "2 * i + 1" : "1"};
  if (steps > 1) fprintf(out, "  for (int i = 0; i < %u; i++) {\n", steps);
  const char *first =
      export_signal(exporter, e->in[0], e->op == OP_DECIMATE ? samples[e->index != 0] : "i");
  if (e->op == OP_LINE) {
    fprintf(out, "%s%s\n", indent, export_write(exporter, value, first));
  } else if (e->op == OP_DECIMATE) {
    fprintf(out, "%s%s = %s;\n", indent, export_signal(exporter, value, "i"), first);
  } else {
    const char *second = export_signal(exporter, e->in[1], "i");
    fprintf(out, "%s%s = %s;\n", indent, export_signal(exporter, value, samples[0]), first);
    fprintf(out, "%s%s = %s;\n", indent, export_signal(exporter, value, samples[1]), second);
  }
  fputs(steps > 1 ? "  }\n}\n\n" : "}\n\n", out);
}

static void write_tick(Exporter *exporter, FILE *out) {
  const Equations *equations = exporter->equations;
  export_expand(exporter,
                "// One frame, from s->input to s->output.\nstatic void tick($_state *s) {\n", out);
  fputs("  if (s->moving) {\n    s->moving = 0;\n    s->started = 1;\n", out);
  for (uint32_t i = 0; i < equations->controls.count; i++)
    if (exporter->params[i])
      fprintf(out, "    s->moving |= glide_param(&s->param_%s);\n", exporter->params[i]);
  for (uint32_t i = 0; i < exporter->updates.count; i++)
    fprintf(out, "    %s(s);\n", exporter->updates.items[i]);
  fputs("  }\n", out);
  for (uint32_t i = 0; i < exporter->runs.count; i++)
    fprintf(out, "  %s(s);\n", exporter->runs.items[i]);
  for (uint32_t i = 0; i < equations->outputs.count; i++)
    fprintf(out, "  s->output[%u] = checked_output(s, %s);\n", i,
            export_signal(exporter, equations->outputs.items[i], NULL));
  for (Value v = 0; v < equations->list.count; v++) {
    const Equation *e = equation(equations, v);
    if (e->op == OP_LINE)
      fprintf(out, "  if ((s->head[%u] += %u) == %u) s->head[%u] = 0;\n", e->index, 1U << e->clock,
              exporter->line_sizes[e->index], e->index);
  }
  if (exporter->cell_count)
    fprintf(out,
            "  if (++s->frame %% 64 == 0)\n"
            "    for (long k = 0; k < %u; k++) s->cell[k] = flush_tiny(s->cell[k]);\n",
            exporter->cell_count);
  fputs("}\n\n", out);
}

static void write_init(Exporter *exporter, FILE *out) {
  const Equations *equations = exporter->equations;
  export_expand(exporter, "void $_reset($_state *s) {\n", out);
  if (exporter->cell_count) fputs("  memset(s->cell, 0, sizeof s->cell);\n", out);
  for (uint32_t i = 0; i < exporter->presets.count; i++)
    fprintf(out, "  s->cell[%u] = %s;\n", exporter->presets.items[i].cell,
            export_number(exporter, exporter->presets.items[i].value));
  for (uint32_t i = 0; i < equations->lines.count; i++)
    fprintf(out, "  memset(s->line_%u, 0, sizeof s->line_%u);\n", i, i);
  for (uint32_t i = 0; i < equations->controls.count; i++)
    if (exporter->params[i]) fprintf(out, "  s->param_%s.frames_left = 0;\n", exporter->params[i]);
  export_expand(exporter,
                "  s->frame = 0;\n  s->started = 0;\n  s->moving = 1;\n}\n\n"
                "void $_init($_state *s) {\n  memset(s, 0, sizeof *s);\n",
                out);
  for (uint32_t i = 0; i < equations->controls.count; i++)
    if (exporter->params[i])
      fprintf(out, "  s->param_%s.target = %s;\n", exporter->params[i],
              export_number(exporter, exporter->options->controls[i]));
  export_expand(exporter, "  $_reset(s);\n}\n", out);
}

static void write_process(Exporter *exporter, const char *suffix, const char *type, FILE *out) {
  const char *head = FORMAT("int %s_process%s(", exporter->prefix, suffix);
  fprintf(out,
          "\n%s%s_state *s, const %s *const *inputs,\n%*s%s *const *outputs, size_t frames) {\n",
          head, exporter->prefix, type, (int)strlen(head), "", type);
  if (!exporter->equations->inputs) fputs("  (void)inputs;\n", out);
  fputs("  s->faults = 0;\n  for (size_t n = 0; n < frames; n++) {\n", out);
  if (exporter->equations->inputs)
    export_expand(exporter,
                  "    for (int c = 0; c < @_INPUTS; c++) s->input[c] = (double)inputs[c][n];\n",
                  out);
  fprintf(
      out,
      "    tick(s);\n    for (int c = 0; c < %s_OUTPUTS; c++) outputs[c][n] = (%s)s->output[c];\n"
      "  }\n  return s->faults;\n}\n",
      exporter->macro_prefix, type);
}

static void write_setter(Exporter *exporter, uint32_t index, FILE *out) {
  const Control *control = &exporter->equations->controls.items[index];
  const char *name = exporter->params[index];
  export_expand(exporter, FORMAT("\nvoid $_set_%s($_state *s, double value) {\n", name), out);
  fprintf(out, "  move_param(s, &s->param_%s, value, %s, %s, %.0f);\n}\n", name,
          export_number(exporter, control->low), export_number(exporter, control->high),
          floor(control->glide * exporter->graph->rate));
}

static void write_code(Exporter *exporter, FILE *out) {
  for (uint32_t p = 0; p < exporter->schedule->parts.count; p++) {
    const Part *part = &exporter->schedule->parts.items[p];
    if (shape_has_kernel(part->shape))
      export_kernel(exporter, part, out);
    else
      write_move(exporter, part->origin[0], out);
  }
  write_tick(exporter, out);
  write_init(exporter, out);
  write_process(exporter, "", "float", out);
  write_process(exporter, "_double", "double", out);
  for (uint32_t i = 0; i < exporter->equations->controls.count; i++)
    if (exporter->params[i]) write_setter(exporter, i, out);
}

static void write_data(Exporter *exporter, FILE *out) {
  for (uint32_t t = 0; t < exporter->equations->tables.count; t++) {
    if (!exporter->table_is_read[t]) continue;
    const Table *table = &exporter->equations->tables.items[t];
    fprintf(out, "static const double table_%u[%u] = {", t, table->count);
    for (uint32_t k = 0; k < table->count; k++)
      fprintf(out, "%s %s,", k % 4 ? "" : "\n ", export_number(exporter, table->numbers[k]));
    fputs("\n};\n\n", out);
  }
  if (!exporter->slots.count) return;
  fputs("// Places in s->signal, for what one function hands to another.\nenum {\n", out);
  for (uint32_t i = 0; i < exporter->slots.count; i++)
    fprintf(out, "  %s = %u,\n", exporter->slots.items[i].name, exporter->slots.items[i].offset);
  fputs("};\n\n", out);
}

bool export_source(Exporter *exporter, FILE *out) {
  char *code = NULL;
  size_t size;
  FILE *draft = open_memstream(&code, &size);
  if (!draft) return false;
  write_code(exporter, draft);
  const bool failed = ferror(draft), whole = fclose(draft) == 0 && !failed;
  if (whole) {
    fprintf(out,
            "// %s, " EXPORT_MARK " " INSTANTER_VERSION
            ". The header describes its use.\n"
            "#include \"%s.h\"\n\n#include <math.h>\n#include <stdint.h>\n#include <string.h>\n\n",
            export_file_name(exporter, exporter->graph->path), exporter->options->stem);
    export_helpers(exporter, code, out);
    write_data(exporter, out);
    fputs(code, out);
  }
  free(code);
  return whole;
}
