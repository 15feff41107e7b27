#include "cli/panel/analyst.h"

#include <math.h>
#include <stdlib.h>

#include "cli/live/held_report.h"
#include "engine/analysis/analysis.h"
#include "host/ports.h"
#include "host/thread.h"
#include "lua/netlist.h"

enum { COLUMNS = 1000 };  // across the plot

static void write_reading(Json *json, const Reading *reading) {
  json_open(json, NULL, '[');
  json_number(json, NULL, reading->hz);
  json_number(json, NULL, fmin(fmax(reading->db, -400), 400));
  json_number(json, NULL, reading->degrees);
  json_close(json, ']');
}

// A comb has more teeth than a screen has pixels, so a column keeps its lowest and its highest.
static void write_sweep(Json *json, const Sweep *sweep) {
  const Reading *end = sweep->items + sweep->count;
  const double width = sweep->count ? pow(end[-1].hz / sweep->items[0].hz, 1.0 / COLUMNS) : 0;
  json_open(json, "readings", '[');
  for (const Reading *at = sweep->items; at < end;) {
    const Reading *low = at, *high = at;
    for (const double edge = at->hz * width; at < end && at->hz <= edge; at++) {
      if (at->db < low->db) low = at;
      if (at->db > high->db) high = at;
    }
    write_reading(json, low < high ? low : high);
    if (low != high) write_reading(json, low < high ? high : low);
  }
  json_close(json, ']');
}

static const double *values_for(Analyst *analyst, const Equations *equations) {
  double *values = NEW(&analyst->arena, double, equations->controls.count);
  for (uint32_t i = 0; i < equations->controls.count; i++) {
    const Control *control = &equations->controls.items[i];
    const uint32_t place = hash_find(&analyst->places, param_key(control->name));
    values[i] = place == NONE || control->hidden ? control->initial : analyst->values[place];
  }
  return values;
}

// A netlist is analysed without its oversampling, as `instanter response` does it.
static const Graph *graph_to_analyse(Analyst *analyst) {
  const Graph *played = analyst->graph;
  if (!path_is_netlist(played->path)) return played;
  Graph *graph = NEW(&analyst->arena, Graph, 1);
  *graph = (Graph){.path = played->path, .rate = played->rate};
  for (uint32_t n = 0; n < played->nodes.count; n++) {
    PUSH(&analyst->arena, graph->nodes, played->nodes.items[n]);
    graph->nodes.items[n].clock = 0;
  }
  graph->outputs.items = played->outputs.items;
  graph->outputs.count = played->outputs.count;
  return graph;
}

static void analyse_graph(void *context) {
  Analyst *analyst = context;
  Arena *arena = &analyst->arena;
  HeldReport held;
  held_report_open(&held);
  const Probes probes = probes_attach(arena, graph_to_analyse(analyst), &held.report);
  Analysis analysis;
  if (probes.equations &&
      analyse(arena, &probes, values_for(analyst, probes.equations), &analysis, &held.report)) {
    const PolesAndZeros no_roots = {0};  // they cost far more, and the sweep finds its own peaks
    const Sweep sweep = sweep_response(arena, &analysis.system, &no_roots, analyst->graph->rate);
    write_sweep(&analyst->result, &sweep);
  } else {
    fflush(held.report.stream);
    json_text(&analyst->result, "reason", held.text);
  }
  held_report_close(&held, NULL);
}

static void work(void *context) {
  Analyst *analyst = context;
  json_start(&analyst->result);
  json_open(&analyst->result, NULL, '{');
  if (!arena_try(analyse_graph, analyst))
    json_text(&analyst->result, "reason", "there is not enough memory for the analysis");
  json_close(&analyst->result, '}');
  json_finish(&analyst->result);
  analyst->done = true;
}

static void clear(Analyst *analyst) {
  arena_free(&analyst->arena);
  graph_destroy(analyst->graph);
  *analyst = (Analyst){0};
}

void analyst_start(Analyst *analyst, const Program *program, const double *values) {
  const PatchPorts *ports = ports_of(program);
  Arena *arena = &analyst->arena;
  analyst->graph = graph_hold(program_graph(program));
  analyst->values = arena_copy(arena, values, ports->params.count, sizeof *values);
  for (uint32_t i = 0; i < ports->params.count; i++)
    *hash_slot(arena, &analyst->places, param_key(ports->params.items[i].name)) = i;
  analyst->busy = thread_start(&analyst->thread, work, analyst);
  if (!analyst->busy) clear(analyst);
}

static char *collect(Analyst *analyst) {
  uv_thread_join(&analyst->thread);
  char *text = analyst->result.text;
  clear(analyst);
  return text;
}

char *analyst_poll(Analyst *analyst) {
  return analyst->busy && analyst->done ? collect(analyst) : NULL;
}

void analyst_stop(Analyst *analyst) {
  if (analyst->busy) free(collect(analyst));
}
