// The exported source: the runtime, the routines, the plans and the interface.
#include "engine/backend/print.h"
#include "engine/export/exporter.h"

static const char driver_text[] = {
#include "generated/driver.h.inc"
};
static const char standalone_text[] = {
#include "generated/standalone.h.inc"
};
static const char keyboard_text[] = {
#include "generated/keyboard.h.inc"
};
static const char probe_text[] = {
#include "generated/probe.h.inc"
};
static const char convolver_text[] = {
#include "generated/convolver.h.inc"
};
static const char search_header_text[] = {
#include "generated/search.h.inc"
};
static const char search_text[] = {
#include "generated/search.c.inc"
};
static const char iteration_text[] = {
#include "generated/iteration.h.inc"
};

// Code that a Machine points to. It is included only if an instruction calls it.
typedef struct {
  Code caller;
  const char *macro, *function;
  const char *texts[3];
  const char *entry;  // a function of the texts that is not static
} Service;

static const Service services[] = {
    {DO_SEARCH,
     "SEARCH_SERVICE",
     "search_lanes",
     {search_header_text, search_text, iteration_text},
     "newton_search("},
    {DO_PROBE, "PROBE_SERVICE", "probe_matrix", {probe_text}, NULL},
    {DO_TAIL, "CONVOLVE_SERVICE", "convolver_run", {convolver_text}, NULL},
};

// Strict C keeps a product and a sum apart, unless it is told that it need not.
static const char opening[] =
    ". The header describes its use.\n"
    "#if defined(__clang__)\n"
    "#pragma clang fp contract(fast)\n"
    "#pragma clang diagnostic ignored \"-Wunused-function\"\n"
    "#elif defined(__GNUC__) && !defined(__TINYC__) && defined(__STRICT_ANSI__)\n"
    "#pragma GCC optimize(\"fp-contract=fast\")\n"
    "#endif\n\n"
    "#include <math.h>\n#include <stdint.h>\n#include <string.h>\n\n";

static const char interface[] =
    "typedef char state_has_room[sizeof(Standalone) <= sizeof($_state) ? 1 : -1];\n\n"
    "#define OWN(state) (Standalone *)(void *)(state), all_plans\n\n"
    "void $_init($_state *state) { standalone_init(OWN(state), @_RATE); }\n\n"
    "void $_reset($_state *state) { standalone_reset(OWN(state)); }\n\n"
    "int $_process($_state *state,\n"
    "    const float *const *inputs, float *const *outputs, size_t frames) {\n"
    "  return standalone_floats(OWN(state), inputs, outputs, frames);\n}\n\n"
    "int $_process_double($_state *state,\n"
    "    const double *const *inputs, double *const *outputs, size_t frames) {\n"
    "  return standalone_doubles(OWN(state), inputs, outputs, frames);\n}\n";

static bool is_called(const Exporter *exporter, const Service *service) {
  for (uint32_t r = 0; r < exporter->routines.count; r++) {
    const Instructions *code = &exporter->routines.items[r]->code;
    for (Ref ref = 0; ref < code->count; ref++)
      if (code->items[ref].code == service->caller) return true;
  }
  return false;
}

static void write_runtime(const Exporter *exporter, FILE *out) {
  const Equations *equations = exporter->equations;
  print_prelude(out, true);
  print_own_text(out, driver_text, NULL);
  for (const Service *service = services; service < services + COUNT_OF(services); service++) {
    const bool called = is_called(exporter, service);
    for (size_t i = 0; called && i < COUNT_OF(service->texts) && service->texts[i]; i++)
      print_own_text(out, service->texts[i], service->entry);
    fprintf(out, "#define %s %s\n\n", service->macro, called ? service->function : "0");
  }
  fprintf(out,
          "#define PLAN_COUNT %u\n#define INPUT_COUNT %u\n#define OUTPUT_COUNT %u\n"
          "#define KNOB_COUNT %u\n#define MOST_CALLS %u\n#define MOST_STORES %u\n"
          "#define MEMORY_SIZE %zu\n\n",
          exporter->options->edition_count, equations->inputs, equations->outputs.count,
          equations->controls.count, exporter->most_calls, exporter->most_stores,
          exporter->memory_size);
  if (exporter->takes_midi) {
    print_own_text(out, keyboard_text, NULL);
    export_wirings(exporter, out);
  }
  print_own_text(out, standalone_text, NULL);
}

void export_source(Exporter *exporter, FILE *out) {
  export_title(exporter, out);
  fprintf(out, "%s#include \"%s.h\"\n\n", opening, exporter->options->stem);
  write_runtime(exporter, out);
  for (uint32_t r = 0; r < exporter->routines.count; r++) {
    fprintf(out, "static ROUTINE(routine_%u)", r);
    print_routine(out, exporter->routines.items[r], false);
  }
  export_plans(exporter, out);
  export_expand(exporter, interface, out);
  if (exporter->options->offers_rates)
    export_expand(exporter,
                  "\nint $_init_at($_state *state, double rate) {\n"
                  "  return standalone_init(OWN(state), rate);\n}\n",
                  out);
  if (exporter->takes_midi)
    export_expand(exporter,
                  "\nvoid $_midi($_state *state, const unsigned char *bytes, size_t count) {\n"
                  "  standalone_midi(OWN(state), bytes, count);\n}\n",
                  out);
  for (uint32_t i = 0; i < exporter->equations->controls.count; i++) {
    if (!exporter->params[i]) continue;
    fprintf(out,
            "\nvoid %s_set_%s(%s_state *state, double value) {\n"
            "  standalone_set(OWN(state), %u, value);\n}\n",
            exporter->prefix, exporter->params[i], exporter->prefix, i);
  }
}
