#include "cli/plugin/glue.h"

const Variant variants[] = {
#ifdef __x86_64__
    {"wide", "WIDE", "-mavx2 -mfma",
     "__builtin_cpu_supports(\"avx2\") && __builtin_cpu_supports(\"fma\")"},
#endif
    {"plain", "PLAIN", "", NULL},
};
const uint32_t variant_count = COUNT_OF(variants);

// Three octal digits end an escape whatever follows, and no trigraph can form.
static void write_string(const char *text, FILE *stream) {
  fputc('"', stream);
  for (; *text; text++) fprintf(stream, "\\%03o", (unsigned char)*text);
  fputc('"', stream);
}

static void write_description(const Design *design, FILE *stream) {
  const Ports *ports = &design->ports;
  fputs("static const PluginParam params[] = {\n", stream);
  for (uint32_t i = 0; i < ports->params.count; i++) {
    fputs("  {", stream);
    write_string(ports->params.items[i].name, stream);
    fprintf(stream, ", %.17g},\n", ports->params.items[i].initial);
  }
  fputs("  {0},\n};\n\nconst PluginDescription plugin_description = {\n  .uri = ", stream);
  write_string(design->uri, stream);
  if (design->live_patch) {
    fputs(",\n  .patch = ", stream);
    write_string(design->live_patch, stream);
  }
  fprintf(stream,
          ",\n  .inputs = %u, .outputs = %u, .takes_midi = %d, .param_count = %u, "
          ".params = params,\n};\n",
          ports->inputs, ports->outputs, ports->takes_midi, ports->params.count);
}

// `$` stands for the variant's stem, and `@` for that in capitals.
static void write_for(const Variant *variant, const char *text, FILE *stream) {
  for (; *text; text++) {
    if (*text == '$' || *text == '@')
      fputs(*text == '$' ? variant->stem : variant->capitals, stream);
    else
      fputc(*text, stream);
  }
}

static void write_variant(const Ports *ports, const Variant *variant, FILE *stream) {
  write_for(
      variant,
      "\n#include \"$.h\"\n\n"
      "static bool init_$(void *state, double rate) { return $_init_at(state, rate); }\n"
      "static void reset_$(void *state) { $_reset(state); }\n"
      "static bool process_$(void *state, const float *const *x, float *const *y, size_t n) {\n"
      "  return !($_process(state, x, y, n) & @_RUNAWAY);\n}\n"
      "static void midi_$(void *state, const unsigned char *bytes, size_t count) {\n",
      stream);
  if (ports->takes_midi) write_for(variant, "  $_midi(state, bytes, count);\n", stream);
  write_for(variant, "}\nstatic void set_$(void *state, uint32_t param, double value) {\n", stream);
  for (uint32_t i = 0; i < ports->params.count; i++)
    fprintf(stream, "  if (param == %u) %s_set_%s(state, value);\n", i, variant->stem,
            ports->params.items[i].setter);
  write_for(variant,
            "}\nstatic const Exported $ = {\n"
            "  sizeof($_state), init_$, reset_$, set_$, midi_$, process_$,\n};\n",
            stream);
}

static void write_exported(const Design *design, FILE *stream) {
  fputs("\nconst ExportedRate plugin_rates[] = {\n", stream);
  for (uint32_t i = 0; i < design->rates.count; i++)
    fprintf(stream, "  {%.17g, %.17g},\n", design->rates.items[i].rate,
            design->rates.items[i].latency);
  fputs("  {0},\n};\n", stream);
  for (uint32_t v = 0; v < variant_count; v++) write_variant(&design->ports, &variants[v], stream);

  fputs("\nconst Exported *plugin_exported(void) {\n#ifdef __GNUC__\n", stream);
  for (uint32_t v = 0; v + 1 < variant_count; v++)
    fprintf(stream, "  if (%s) return &%s;\n", variants[v].test, variants[v].stem);
  fprintf(stream, "#endif\n  return &%s;\n}\n", variants[variant_count - 1].stem);
}

void glue_write(const Design *design, FILE *stream) {
  fputs("#include \"plugin/exported.h\"\n\n", stream);
  write_description(design, stream);
  if (!design->live_patch) write_exported(design, stream);
}
