#include "cli/patch/editions.h"

#include "cli/patch/loader.h"
#include "cli/patch/settings.h"
#include "host/midi/wiring.h"

static bool add_edition(Editions *editions, const Options *options, double rate, Report *report) {
  Options at_rate = *options;
  at_rate.rate = rate;
  Graph *graph = load_graph(&at_rate, report);
  const CompileOptions plain = {.backend = BACKEND_INTERPRETER};
  const Program *program = graph ? program_compile(graph, &plain, report) : NULL;
  if (!program) return false;
  const Equations *equations = program_equations(program);
  editions->items[editions->count++] =
      (Edition){program, settings_values(&editions->arena, options, equations),
                wiring_create(&editions->arena, program_graph(program), equations)};
  return settings_check(options, equations, report);
}

bool editions_load(Editions *editions, const Options *options, const double *rates, uint32_t count,
                   Report *report) {
  bool leads = options->given[OPTION_RATE] || !count;
  for (uint32_t i = 0; i < count; i++) leads |= rates[i] == options->rate;
  editions->items = NEW(&editions->arena, Edition, count + 1);
  editions->rate = leads ? options->rate : rates[0];
  bool loaded = add_edition(editions, options, editions->rate, report);
  for (uint32_t i = 0; loaded && i < count; i++)
    loaded = rates[i] == editions->rate || add_edition(editions, options, rates[i], report);
  return loaded;
}

void editions_free(Editions *editions) {
  for (uint32_t i = 0; i < editions->count; i++)
    program_destroy((Program *)editions->items[i].program);
  arena_free(&editions->arena);
}
