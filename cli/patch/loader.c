#include "cli/patch/loader.h"

#include "cli/patch/settings.h"

Loader *loader_create(Backend backend, Report *report) {
  Sandbox *sandbox = sandbox_create(report);
  Loader *loader = loader_adopt(sandbox, (CompileOptions){.backend = backend});
  if (sandbox && !loader) report_error(report, (Location){0}, "out of memory");
  return loader;
}

Loader *loader_for(const Options *options, Report *report) {
  Loader *loader = loader_create((Backend)options->backend, report);
  if (loader) loader_open_with(loader, options->settings.items, options->settings.count);
  return loader;
}

Graph *load_graph(const Options *options, Report *report) {
  Loader *loader = loader_for(options, report);
  Graph *graph =
      loader ? loader_graph(loader, options->operand, options->rate, NULL, report) : NULL;
  loader_destroy(loader);
  return graph;
}

Program *load_program(const Options *options, Report *report) {
  const CompileOptions compiling = {.backend = (Backend)options->backend, .still = true};
  Graph *graph = load_graph(options, report);
  Program *program = graph ? program_compile(graph, &compiling, report) : NULL;
  if (!program || settings_check(options, program_equations(program), report)) return program;
  program_destroy(program);
  return NULL;
}
