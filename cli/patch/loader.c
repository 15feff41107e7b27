#include "cli/patch/loader.h"

#include <stdlib.h>

#include "cli/patch/settings.h"
#include "host/samples.h"

struct Loader {
  Sandbox *sandbox;
  SampleCache samples;
  CompileOptions compiling;
};

Loader *loader_create(Backend backend, Report *report) {
  Sandbox *sandbox = sandbox_create(report);
  if (!sandbox) return NULL;
  Loader *loader = malloc(sizeof *loader);
  if (loader) {
    *loader = (Loader){.sandbox = sandbox, .compiling = {.backend = backend}};
  } else {
    report_error(report, (Location){0}, "out of memory");
    sandbox_destroy(sandbox);
  }
  return loader;
}

void loader_destroy(Loader *loader) {
  if (!loader) return;
  sandbox_destroy(loader->sandbox);
  samples_free(&loader->samples);
  free(loader);
}

static Graph *read_graph(Loader *loader, const char *path, double rate, FileList *files,
                         Report *report) {
  Graph *graph = sandbox_load(loader->sandbox, path, rate, files, report);
  if (!graph || samples_fill(&loader->samples, graph, files, report)) return graph;
  graph_destroy(graph);
  return NULL;
}

Program *loader_load(Loader *loader, const char *path, double rate, FileList *files,
                     Report *report) {
  Graph *graph = read_graph(loader, path, rate, files, report);
  Program *program = graph ? program_compile(graph, &loader->compiling, report) : NULL;
  if (program) loader->compiling.quiet = !program_is_native(program);
  return program;
}

void loader_cancel(Loader *loader) { sandbox_cancel(loader->sandbox); }

Graph *load_graph(const Options *options, Report *report) {
  Loader *loader = loader_create((Backend)options->backend, report);
  Graph *graph = loader ? read_graph(loader, options->operand, options->rate, NULL, report) : NULL;
  loader_destroy(loader);
  return graph;
}

Program *load_program(const Options *options, Report *report) {
  const CompileOptions compiling = {.backend = (Backend)options->backend};
  Graph *graph = load_graph(options, report);
  Program *program = graph ? program_compile(graph, &compiling, report) : NULL;
  if (!program || settings_check(options, program_equations(program), report)) return program;
  program_destroy(program);
  return NULL;
}
