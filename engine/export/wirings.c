// How an exported patch is wired to the keyboard, at each rate: a `cc`'s range may follow that.
#include "engine/backend/print.h"
#include "engine/export/exporter.h"

// C has no empty arrays, so each list ends with an item that nothing reads.
static void write_lists(const KeyboardWiring *wiring, uint32_t edition, FILE *out) {
  fprintf(out, "static const KeyboardPool pools_%u[] = {", edition);
  for (uint32_t p = 0; p < wiring->pool_count; p++) {
    const KeyboardPool *pool = &wiring->pools[p];
    fprintf(out, "\n  {%u, %u, %u},", pool->channel, pool->first, pool->count);
  }
  fprintf(out, " {0, 0, 0}};\nstatic const KeyboardControls voices_%u[] = {", edition);
  for (uint32_t v = 0; v < wiring->voice_count; v++) {
    const KeyboardControls *voice = &wiring->controls[v];
    fprintf(out, "\n  {%uU, %uU, %uU},", voice->freq, voice->gate, voice->velocity);
  }
  fprintf(out, " {0, 0, 0}};\nstatic const KeyboardKnob controllers_%u[] = {", edition);
  for (uint32_t k = 0; k < wiring->knob_count; k++) {
    const KeyboardKnob *knob = &wiring->knobs[k];
    fprintf(out, "\n  {%u, %u, ", knob->controller, knob->control);
    print_number(out, knob->low);
    fputs(", ", out);
    print_number(out, knob->high);
    fprintf(out, ", %d},", knob->logarithmic);
  }
  fputs(" {0, 0, 0, 0, 0}};\n\n", out);
}

void export_wirings(const Exporter *exporter, FILE *out) {
  const ExportOptions *options = exporter->options;
  for (uint32_t i = 0; i < options->edition_count; i++)
    write_lists(&options->editions[i].wiring, i, out);
  fputs("static const KeyboardWiring all_wirings[] = {\n", out);
  for (uint32_t i = 0; i < options->edition_count; i++) {
    const KeyboardWiring *wiring = &options->editions[i].wiring;
    fprintf(out, "  {pools_%u, voices_%u, controllers_%u, %u, %u, %u},\n", i, i, i,
            wiring->pool_count, wiring->voice_count, wiring->knob_count);
  }
  fprintf(out, "};\n\n#define MOST_VOICES %u\n\n", exporter->most_voices);
}
