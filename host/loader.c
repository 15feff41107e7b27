#include "host/loader.h"

#include <locale.h>
#include <stdlib.h>
#include <uv.h>

#include "host/ports.h"
#include "host/samples.h"

struct Loader {
  Sandbox *sandbox;
  SampleCache samples;
  CompileOptions compiling;
  const Setting *settings;
  uint32_t setting_count;
};

Loader *loader_adopt(Sandbox *sandbox, CompileOptions compiling) {
  Loader *loader = sandbox ? malloc(sizeof *loader) : NULL;
  if (loader)
    *loader = (Loader){.sandbox = sandbox, .compiling = compiling};
  else
    sandbox_destroy(sandbox);
  return loader;
}

void loader_destroy(Loader *loader) {
  if (!loader) return;
  sandbox_destroy(loader->sandbox);
  samples_free(&loader->samples);
  free(loader);
}

CompileOptions *loader_compiling(Loader *loader) { return &loader->compiling; }

void loader_open_with(Loader *loader, const Setting *settings, uint32_t count) {
  loader->settings = settings;
  loader->setting_count = count;
}

void loader_cancel(Loader *loader) { sandbox_cancel(loader->sandbox); }

typedef struct {
  Loader *loader;
  const char *path, *text;
  double rate;
  FileList *files;
  Report *report;
  Program *program;
} Job;

static Graph *read_graph(const Job *job) {
  Loader *loader = job->loader;
  Graph *graph =
      job->text ? sandbox_load_text(loader->sandbox, job->path, job->text, job->rate, job->report)
                : sandbox_load(loader->sandbox, job->path, job->rate, job->files, job->report);
  for (uint32_t i = 0; graph && i < loader->setting_count; i++)
    PUSH(&graph->arena, graph->openings,
         (Opening){loader->settings[i].name, loader->settings[i].value});
  if (!graph || samples_fill(&loader->samples, graph, job->files, job->report)) return graph;
  graph_destroy(graph);
  return NULL;
}

Graph *loader_graph(Loader *loader, const char *path, double rate, FileList *files,
                    Report *report) {
  return read_graph(&(Job){loader, path, .rate = rate, .files = files, .report = report});
}

static void build(void *context) {
  Job *job = context;
  Graph *graph = read_graph(job);
  job->program = graph ? program_compile(graph, &job->loader->compiling, job->report) : NULL;
  if (!job->program) return;
  job->loader->compiling.quiet = !program_is_native(job->program);
  graph->attachment = ports_create(&graph->arena, graph, program_equations(job->program));
}

// A host's locale may have a decimal comma, which would spoil the numbers in C source.
static bool build_in_c_locale(Job *job) {
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain) return false;
  const locale_t hosts = uselocale(plain);
  const bool built = arena_try(build, job);
  uselocale(hosts);
  freelocale(plain);
  return built;
}

static Program *run(Job job) {
  if (build_in_c_locale(&job)) return job.program;
  program_destroy(job.program);
  report_error(job.report, (Location){job.path, 0}, "out of memory while loading");
  return NULL;
}

Program *loader_load(Loader *loader, const char *path, double rate, FileList *files,
                     Report *report) {
  return run((Job){loader, path, .rate = rate, .files = files, .report = report});
}

LoadResult loader_attempt(Loader *loader, const char *path, const char *text, double rate,
                          FileList *files) {
  LoadResult result = {.began = uv_hrtime()};
  size_t size = 0;
  Report report = {.stream = open_memstream(&result.messages, &size)};
  if (!report.stream) return result;
  result.program = run((Job){loader, path, text, rate, files, &report, NULL});
  fclose(report.stream);
  sandbox_prepare(loader->sandbox);
  return result;
}
