// The compiler's passes, in order.
#include <stdlib.h>

#include "engine/program.h"
#include "engine/solve/start.h"

// Of a frame's time. During the fade the old program needs its share too.
static const double MOST_INTERPRETED_SHARE = 0.5;

static uint32_t choose_lanes(const CompileOptions *options) {
  const char *asked = getenv("INSTANTER_LANES");
  const unsigned long lanes = options->lanes ? options->lanes
                              : asked        ? strtoul(asked, NULL, 10)
                                             : 0;
  const bool possible = lanes && !(lanes & (lanes - 1)) && lanes <= cpu_vector_width();
  return possible ? (uint32_t)lanes : cpu_vector_width();
}

static bool fall_back(Program *program, const CompileOptions *options, Report *report) {
  const char *reason = program->native.reason;
  if (options->backend == BACKEND_NATIVE)
    report_error(report, (Location){0}, "no native code: %s", reason);
  else if (!options->quiet)
    report_note(report, (Location){0}, "%s; using the interpreter, which is slower", reason);
  return options->backend == BACKEND_AUTO;
}

static bool go_native(Program *program, const CompileOptions *options, uint32_t width,
                      Report *report) {
  Native *native = &program->native;
  Instance *instance = &program->instance;
  if (!native_open(native, program->arena.escape, options->compiler, options->cache, width,
                   program->lowered.routines.count))
    return fall_back(program, options, report);
  instance_ask(instance, &program->arena, native, options->still);
  const double deadline = 1e9 / program->graph->rate;  // nanoseconds
  native_build(native, options->hurry && options->backend == BACKEND_AUTO &&
                           instance_cost(instance) < MOST_INTERPRETED_SHARE * deadline);
  if (!native->has_thread && native->state == NATIVE_FAILED)
    return fall_back(program, options, report);
  instance_link(instance);
  if (native->skipped)
    report_note(report, (Location){program->graph->path, 0},
                "there is too much code to compile in good time; the interpreter runs %u routine%s",
                native->skipped, native->skipped > 1 ? "s" : "");
  return program->is_native = true;
}

// Every pass, from a graph to machine code.
__attribute__((noinline)) static bool compile(Program *program, Arena *scratch,
                                              const CompileOptions *options, Report *report) {
  Arena *arena = &program->arena;
  const Graph *graph = program->graph;
  Schedule *schedule = &program->schedule;
  const uint32_t lanes = choose_lanes(options), width = lanes > 1 ? lanes : 2;

  Equations *equations = equations_expand(arena, graph, report);
  if (!equations) return false;
  if (!options->probes) equations->probes.count = 0;
  equations_cheapen(equations, scratch);
  equations_prune(equations, scratch);
  if (!solve_start(equations, graph, report)) return false;
  equations_use_reciprocals(equations, scratch);
  equations_balance_sums(equations, scratch);
  equations_order_ties(equations, graph, scratch);
  arena_free(scratch);

  schedule->equations = equations;
  const Clusters clusters = schedule_partition(scratch, equations);
  schedule_shapes(schedule, arena, scratch, &clusters);
  arena_free(scratch);
  if (!solve_parts(schedule, arena, graph, report)) return false;
  if (!schedule_tasks(schedule, arena, scratch, lanes > 1, graph, report)) return false;
  schedule_buffers(schedule, arena, scratch);
  arena_free(scratch);

  if (!lower(&program->lowered, schedule, graph, arena, report)) return false;
  instance_create(&program->instance, arena, scratch, &program->lowered, width);
  return options->backend == BACKEND_INTERPRETER || go_native(program, options, width, report);
}

// The passes never check an allocation: an arena that runs out comes back here.
static bool compile_or_escape(Program *program, Arena *scratch, const CompileOptions *options,
                              Report *report) {
  if (setjmp(*scratch->escape)) {
    report_error(report, (Location){program->graph->path, 0}, "there is no memory to compile it");
    return false;
  }
  return compile(program, scratch, options, report);
}

Program *program_compile(Graph *graph, const CompileOptions *options, Report *report) {
  Program *program = calloc(1, sizeof *program);
  if (!program) {
    report_error(report, (Location){graph->path, 0}, "there is no memory to compile it");
    graph_destroy(graph);
    return NULL;
  }
  program->graph = graph;
  jmp_buf escape;
  Arena scratch = {.escape = program->arena.escape = &escape};
  const bool compiled = compile_or_escape(program, &scratch, options, report);
  program->arena.escape = NULL;
  arena_free(&scratch);
  if (compiled) return program;
  program_destroy(program);
  return NULL;
}

void program_destroy(Program *program) {
  if (!program) return;
  native_close(&program->native);
  arena_free(&program->arena);
  graph_destroy(program->graph);
  free(program);
}

const Graph *program_graph(const Program *program) { return program->graph; }
const Equations *program_equations(const Program *program) { return program->schedule.equations; }
bool program_is_native(const Program *program) { return program->is_native; }

uint32_t program_routines_compiled(Program *program) {
  native_wait(&program->native);
  return program->native.missing;
}

void program_dump(const Program *program, FILE *stream) {
  lowered_dump(&program->lowered, program->graph, stream);
}
