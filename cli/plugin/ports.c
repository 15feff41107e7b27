#include "cli/plugin/ports.h"

#include <float.h>

#include "host/midi/wiring.h"

typedef struct {
  Arena *arena;
  HashTable symbols;
  Report *report;
} Finding;

// False if it was taken.
static bool take_symbol(Finding *finding, const char *symbol) {
  uint32_t *slot = hash_slot(finding->arena, &finding->symbols, hash_text(0, symbol));
  const bool is_free = *slot == NONE;
  *slot = 0;
  return is_free;
}

static double as_float(double number) { return fmin(fmax(number, -FLT_MAX), FLT_MAX); }

// A host's slider needs two ends. Those that are made up do not bind the patch.
static void choose_ends(ParamPort *port, const Control *control, Location where, Report *report) {
  const double reach = fmax(fabs(port->initial), 0.5);
  const double low = port->initial > 0 ? 0 : port->initial < 0 ? port->initial - reach : -1;
  port->low = as_float(isfinite(control->low) ? control->low : low);
  port->high = as_float(isfinite(control->high) ? control->high : fmax(port->initial + reach, 1));
  if (!isfinite(control->low) || !isfinite(control->high))
    report_warning(report, where, "param: '%s' lacks a min or a max, so hosts will offer %g to %g",
                   port->name, port->low, port->high);
}

static bool add_param(Finding *finding, Ports *ports, const Control *control, double initial,
                      Location where) {
  Arena *arena = finding->arena;
  const char *setter = export_identifier(arena, control->name);
  const bool starts_well = *setter && !(*setter >= '0' && *setter <= '9');
  ParamPort port = {.name = arena_string(arena, control->name),
                    .unit = control->unit ? arena_string(arena, control->unit) : NULL,
                    .setter = setter,
                    .symbol = starts_well ? setter : arena_format(arena, "_%s", setter),
                    .initial = as_float(initial),
                    .logarithmic = control->logarithmic};
  if (!take_symbol(finding, port.symbol)) {
    report_error(finding->report, where,
                 "param: '%s' would have the symbol '%s', as another port has; rename it",
                 port.name, port.symbol);
    return false;
  }
  choose_ends(&port, control, where, finding->report);
  PUSH(arena, ports->params, port);
  return true;
}

bool ports_find(Ports *ports, Arena *arena, const Edition *edition, Report *report) {
  const Graph *graph = program_graph(edition->program);
  const Equations *equations = program_equations(edition->program);
  *ports = (Ports){.inputs = equations->inputs,
                   .outputs = equations->outputs.count,
                   .takes_midi = wiring_takes_midi(&edition->wiring),
                   .has_voices = edition->wiring.voice_count > 0};

  Finding finding = {.arena = arena, .report = report};
  take_symbol(&finding, LATENCY_SYMBOL);
  if (ports->takes_midi) take_symbol(&finding, MIDI_SYMBOL);
  for (uint32_t c = 1; c <= ports->inputs; c++)
    take_symbol(&finding, arena_format(arena, INPUT_SYMBOL, c));
  for (uint32_t c = 1; c <= ports->outputs; c++)
    take_symbol(&finding, arena_format(arena, OUTPUT_SYMBOL, c));

  for (uint32_t i = 0; i < equations->controls.count; i++) {
    const Control *control = &equations->controls.items[i];
    const Location where = graph->nodes.items[control->node].location;
    if (!control->hidden && !add_param(&finding, ports, control, edition->controls[i], where))
      return false;
  }
  return true;
}
