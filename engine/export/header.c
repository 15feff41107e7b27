// The exported header. All but the state's fields is a promise to those who include it.
#include "engine/export/exporter.h"

static const char faults[] =
    "// What process returns: 0, or any of these that happened during the call.\n"
    "enum {\n"
    "  @_RUNAWAY = 1,      // an output was huge or not finite, and was given as 0; call reset\n"
    "  @_UNCONVERGED = 2,  // a nonlinear loop found no solution, and took its best guess\n"
    "  @_UNSTABLE = 4      // a signal gave a linear loop a gain of 1 or more\n"
    "};\n\n";

static const char functions[] =
    "// Call this first.\n"
    "void $_init($_state *state);\n\n"
    "// Starts again from the first sample, with each param at the value last set.\n"
    "void $_reset($_state *state);\n\n"
    "// Any number of frames, with a buffer for each channel. An output may be the same buffer as\n"
    "// an input. With no input channels, `inputs` may be NULL.\n"
    "int $_process($_state *state,\n"
    "    const float *const *inputs, float *const *outputs, size_t frames);\n"
    "int $_process_double($_state *state,\n"
    "    const double *const *inputs, double *const *outputs, size_t frames);\n\n";

static const char midi[] =
    "// One MIDI message, with its status byte. It acts at the next frame.\n"
    "void $_midi($_state *state, const unsigned char *bytes, size_t count);\n\n";

// The source checks that its Standalone fits.
static void write_state(Exporter *exporter, FILE *out) {
  const size_t knobs = exporter->equations->controls.count + 1;
  const size_t head = sizeof(Progress) + knobs * (sizeof(Knob) + 1) + exporter->most_calls;
  const size_t keys = sizeof(KeyboardState) + (exporter->most_voices + 1) * sizeof(KeyboardVoice);
  const size_t doubles =
      (head + exporter->takes_midi * keys) / sizeof(double) + 4 + exporter->memory_size + WIDTH;
  export_expand(
      exporter,
      "// One instance. Its fields are private. It holds no pointers, so it may be copied.\n"
      "typedef struct $_state {\n  union {\n    double number;\n    long long count;\n",
      out);
  fprintf(out, "    unsigned char bytes[%zu];\n  } own;\n} %s_state;\n\n", doubles * sizeof(double),
          exporter->prefix);
}

static void write_rates(Exporter *exporter, FILE *out) {
  fputs(
      "// In place of init, for another rate. It gives 0, and does nothing, for any but these:\n//",
      out);
  for (uint32_t i = 0; i < exporter->options->edition_count; i++)
    fprintf(out, " %.0f", exporter->drafts[i].graph->rate);
  export_expand(exporter, "\nint $_init_at($_state *state, double rate);\n\n", out);
}

static void write_setter(Exporter *exporter, uint32_t index, FILE *out) {
  const Control *control = &exporter->equations->controls.items[index];
  fprintf(out, "// %s: starts at %.9g", export_comment(exporter, control->name),
          exporter->options->editions[0].controls[index]);
  if (isfinite(control->low)) fprintf(out, ", at least %.9g", control->low);
  if (isfinite(control->high)) fprintf(out, ", at most %.9g", control->high);
  if (control->glide > 0) fprintf(out, "; glides for %g s", control->glide);
  fprintf(out, ".\nvoid %s_set_%s(%s_state *state, double value);\n\n", exporter->prefix,
          exporter->params[index], exporter->prefix);
}

void export_header(Exporter *exporter, FILE *out) {
  const Equations *equations = exporter->equations;
  export_title(exporter, out);
  export_expand(
      exporter,
      ".\n//\n"
      "// The source is C99 and needs only libm; do not build it with -ffast-math. No function\n"
      "// allocates, locks or does I/O. Use an instance from one thread at a time.\n"
      "#ifndef INSTANTER_EXPORT_$_H\n#define INSTANTER_EXPORT_$_H\n\n"
      "#include <stddef.h>\n\n#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n",
      out);
  export_expand(exporter,
                arena_format(exporter->arena,
                             "#define @_RATE %.0f  // Hz\n"
                             "#define @_INPUTS %u\n#define @_OUTPUTS %u\n\n",
                             exporter->graph->rate, equations->inputs, equations->outputs.count),
                out);
  export_expand(exporter, faults, out);
  write_state(exporter, out);
  export_expand(exporter, functions, out);
  if (exporter->options->offers_rates) write_rates(exporter, out);
  if (exporter->takes_midi) export_expand(exporter, midi, out);
  for (uint32_t i = 0; i < equations->controls.count; i++)
    if (exporter->params[i]) write_setter(exporter, i, out);
  fputs("#ifdef __cplusplus\n}\n#endif\n\n#endif\n", out);
}
