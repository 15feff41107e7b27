#include "cli/panel/messages.h"

#include "cli/panel/excerpt.h"
#include "cli/panel/tap.h"
#include "host/ports.h"

static void write_param(Json *json, const Control *control) {
  json_open(json, NULL, '{');
  json_text(json, "name", control->name);
  json_text(json, "unit", control->unit);
  json_number(json, "initial", control->initial);
  json_number(json, "min", control->low);
  json_number(json, "max", control->high);
  json_flag(json, "logarithmic", control->logarithmic);
  json_number(json, "cc", control->cc);
  json_close(json, '}');
}

void message_patch(Json *json, const Program *program) {
  const Graph *graph = program_graph(program);
  const Equations *equations = program_equations(program);
  const KeyboardWiring *wiring = &ports_of(program)->wiring;
  json_text(json, "path", graph->path);
  json_number(json, "rate", graph->rate);
  json_number(json, "outputs", graph->outputs.count);
  json_flag(json, "input", equations->inputs > 0);

  json_open(json, "params", '[');
  for (uint32_t i = 0; i < equations->controls.count; i++)
    if (!equations->controls.items[i].hidden) write_param(json, &equations->controls.items[i]);
  json_close(json, ']');

  json_open(json, "probes", '[');
  for (uint32_t i = 0; i < equations->probes.count && i < MOST_PROBES; i++)
    json_text(json, NULL, equations->probes.items[i].name);
  json_close(json, ']');

  json_open(json, "channels", '[');
  for (uint32_t i = 0; i < wiring->pool_count; i++)
    json_number(json, NULL, wiring->pools[i].channel);
  json_close(json, ']');
}

void message_values(Json *json, const Program *program, const double *values) {
  const PatchPorts *ports = ports_of(program);
  json_open(json, "values", '[');
  for (uint32_t i = 0; i < ports->params.count; i++) {
    json_open(json, NULL, '[');
    json_text(json, NULL, ports->params.items[i].name);
    json_number(json, NULL, values[i]);
    json_close(json, ']');
  }
  json_close(json, ']');
}

void message_notice(Json *json, const Bulletin *bulletin) {
  json_text(json, "reload", bulletin->reload);
  json_number(json, "time", (double)bulletin->time);
  json_text(json, "kind", bulletin->is_error ? "error" : "warning");
  json_text(json, "text", bulletin->text);
  if (bulletin->text) excerpt_write(json, bulletin->text);
}

void message_status(Json *json, const Readout *readout) {
  json_open(json, "peaks", '[');
  for (int side = 0; side < 2; side++) json_number(json, NULL, readout->peaks[side]);
  json_close(json, ']');
  json_number(json, "load", readout->load);
  json_number(json, "dropouts", (double)readout->dropouts);
  json_number(json, "unconverged", (double)readout->unconverged);
}
